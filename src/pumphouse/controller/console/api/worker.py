"""One thread for all that is slow. More would only take turns with the scan for the interpreter."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, TypeVarTuple

from aiohttp import web

from pumphouse.controller.console.routes import encode, language, refuse
from pumphouse.controller.logic.phrase import say

MAX_WAITING = 64

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


class Worker:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="console")
        self._waiting = 0

    async def run(self, job: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        if self._waiting >= MAX_WAITING:
            raise refuse(503, say("The console is busy; try again"), retry_s=1)
        self._waiting += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, job, *arguments)
        finally:
            self._waiting -= 1

    async def json(
        self, request: web.Request, job: Callable[[*Arguments], object], *arguments: *Arguments
    ) -> web.Response:
        tongue = language(request)
        body = await self.run(lambda: encode(job(*arguments), tongue))
        return web.Response(body=body, content_type="application/json")

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
