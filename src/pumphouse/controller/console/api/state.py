"""The station's state: once on request, or twice a second over a WebSocket.

A WebSocket rather than an event stream, because a browser allows six HTTP connections to a host: with six
tabs streaming, the emergency stop would wait for one of them.
"""

import asyncio
import contextlib
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from socket import SO_SNDBUF, SOL_SOCKET

from aiohttp import web

from pumphouse.controller.console.access.sessions import Visitor
from pumphouse.controller.console.console import Console, Mark
from pumphouse.controller.console.outlook import Outlook
from pumphouse.controller.console.routes import Route, encode, hang_up, language, refuse
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.view import StationView

TICK_S = 0.5
MAX_WATCHERS = 200
SEND_PATIENCE_S = 10
BACKLOG_BYTES = 32_768

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class State(StationView):
    signals: Mapping[str, float | bool]
    wall_s: float  # Unix time
    scanning: bool
    paused: bool
    mark: Mark | None
    outlook_number: int | None  # changes whenever /api/outlook does
    extension: object


class Live:
    """Each tick is encoded once for each language. A slow browser skips ticks, and queues none."""

    def __init__(self, console: Console, identify: Callable[[web.Request], Visitor | None]) -> None:
        self._console = console
        self._identify = identify
        self._frames: dict[str, bytes] = {}
        self._ticked = asyncio.Event()
        self._watchers: dict[web.WebSocketResponse, web.Request] = {}
        self._outlook: Outlook | None = None
        self._outlook_number = 0
        self._hurried_at_scan = -1

    def routes(self) -> list[Route]:
        return [
            Route("GET", "/api/state", "viewer", self._once, "The whole station, now", returns=State),
            Route(
                "GET", "/api/live", "viewer", self._watch, "A WebSocket that sends the state twice a second"
            ),
        ]

    def tick(self) -> None:
        self._frames.clear()
        self._ticked.set()
        self._ticked = asyncio.Event()

    def hurry(self) -> None:
        """Show a command's effect at once, though no more often than the scans come."""
        scans = self._console.controller.health.scans
        if scans != self._hurried_at_scan:
            self._hurried_at_scan = scans
            self.tick()

    def close(self) -> None:
        for request in self._watchers.values():
            hang_up(request)

    def _frame(self, language: str) -> bytes:
        if language not in self._frames:
            self._frames[language] = encode(self._state(), language)
        return self._frames[language]

    def _state(self) -> State:
        console, outlook = self._console, self._console.outlook()
        if outlook is not self._outlook:
            self._outlook = outlook
            self._outlook_number += 1
        view = console.controller.view()
        return State(
            **{each.name: getattr(view, each.name) for each in fields(StationView)},
            wall_s=console.controller.clock.wall_s(),
            scanning=console.is_scanning,
            paused=console.paused,
            mark=console.mark,
            outlook_number=self._outlook_number if outlook else None,
            extension=console.extension.state(),
        )

    async def _once(self, request: web.Request) -> web.Response:
        return web.Response(body=self._frame(language(request)), content_type="application/json")

    async def _watch(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._watchers) >= MAX_WATCHERS:
            raise refuse(503, say("The console is busy; try again"), retry_s=5)
        socket = web.WebSocketResponse(compress=False, max_msg_size=128, timeout=1, writer_limit=1)
        await socket.prepare(request)
        _keep_backlog_short(request)
        self._watchers[socket] = request
        feeding = asyncio.create_task(self._feed(request, socket))
        try:
            await socket.receive()  # a browser has nothing to say here but goodbye
        finally:
            del self._watchers[socket]
            feeding.cancel()
        return socket

    async def _feed(self, request: web.Request, socket: web.WebSocketResponse) -> None:
        tongue = language(request)
        try:
            with contextlib.suppress(TimeoutError, ConnectionError):
                while self._identify(request):  # so that revoking a session also ends its stream
                    ticked = self._ticked
                    async with asyncio.timeout(SEND_PATIENCE_S):
                        await socket.send_frame(self._frame(tongue), web.WSMsgType.TEXT)
                    await ticked.wait()
        except Exception:
            log.exception("the console could not show the state; control goes on")
        hang_up(request)


def _keep_backlog_short(request: web.Request) -> None:
    """The kernel would queue minutes of states for a slow link, and they would arrive looking live."""
    if request.transport:
        request.transport.set_write_buffer_limits(BACKLOG_BYTES)
        request.transport.get_extra_info("socket").setsockopt(SOL_SOCKET, SO_SNDBUF, BACKLOG_BYTES)
