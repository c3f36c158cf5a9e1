"""Serves the console for as long as its context is open."""

import asyncio
import logging
import os
import shlex
import ssl
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from functools import cache
from pathlib import Path

from aiohttp import web
from aiohttp.http import HttpProcessingError

from pumphouse.controller.console.access.doorway import Doorway
from pumphouse.controller.console.access.sessions import Sessions
from pumphouse.controller.console.api.commands import CommandApi
from pumphouse.controller.console.api.history import HistoryApi
from pumphouse.controller.console.api.state import TICK_S, Live
from pumphouse.controller.console.api.station import StationApi
from pumphouse.controller.console.api.worker import Worker
from pumphouse.controller.console.assets import Assets
from pumphouse.controller.console.console import Console
from pumphouse.controller.console.guard import LOOPBACK_NAMES, Guard, add_safe_headers
from pumphouse.controller.console.language import LANGUAGES, catalogue
from pumphouse.controller.console.openapi import openapi_document
from pumphouse.controller.console.routes import CONSOLE, MAX_BODY_BYTES, Route
from pumphouse.controller.console.sign_in import SESSIONS, SignIn
from pumphouse.plant.errors import InputError
from pumphouse.plant.station.console import ConsoleSettings

log = logging.getLogger(__name__)


def _is_our_fault(record: logging.LogRecord) -> bool:
    """Garbled HTTP gets its 400. Its traceback would let any stranger fill the log, and may quote a token."""
    return not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))


logging.getLogger("aiohttp.server").addFilter(_is_our_fault)


class Site:
    """The application, before it is bound to a port. Building it reads files, so do that in a thread."""

    def __init__(self, console: Console, sessions: Sessions | None, names: list[str]) -> None:
        self.guard = Guard(sessions, names)
        self.live = Live(console, self.guard.identify)
        self.worker = Worker()
        self.routes: list[Route] = [
            *Assets(console.extension.static).routes(),
            *self.live.routes(),
            *CommandApi(self.live).routes(),
            *StationApi(self.worker).routes(),
            *HistoryApi(self.worker).routes(),
            *(SignIn(sessions).routes() if sessions else ()),
            *console.extension.routes,
            Route(
                "GET", "/api/openapi.json", "viewer", self._describe, "This API", returns="application/json"
            ),
        ]
        self._document = cache(lambda: openapi_document(self.routes))
        declared: dict[object, Route] = {}
        self.app = web.Application(
            middlewares=[self.guard.middleware(declared)], client_max_size=MAX_BODY_BYTES
        )
        self.app[CONSOLE] = console
        if sessions:
            self.app[SESSIONS] = sessions
        self.app.on_response_prepare.append(add_safe_headers)
        for route in self.routes:
            declared[self.app.router.add_route(route.method, route.path, route.handler)] = route
        for language in LANGUAGES:
            catalogue(language)

    async def keep_time(self) -> None:
        while True:
            await asyncio.sleep(TICK_S)
            self.live.tick()
            self.guard.doorway.sweep()

    async def _describe(self, request: web.Request) -> web.Response:
        return await self.worker.json(request, self._document)


@asynccontextmanager
async def serve_console(
    console: Console, *, data: Path | None, sign_in: bool, host: str | None = None, port: int | None = None
) -> AsyncIterator[str]:
    """Yields the console's address. Without sign-in it is plain HTTP on loopback, whatever the file says."""
    settings = console.controller.station.console
    port = settings.port if port is None else port
    host = (host or settings.host) if sign_in else "127.0.0.1"
    sessions, tls = None, None
    if sign_in:
        if data is None:
            raise ValueError("sign-in needs a data folder")
        tls = await asyncio.to_thread(_tls_context, settings, data)
        sessions = Sessions(data, settings.session_s)
        await sessions.load()
    site = await asyncio.to_thread(Site, console, sessions, [host, *settings.names] if sign_in else [])

    async with AsyncExitStack() as stack:
        stack.callback(site.worker.close)
        runner = web.AppRunner(site.app, access_log=None, shutdown_timeout=0.5, auto_decompress=False)
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        stack.callback(site.live.close)
        listener = await _listen(runner, site.guard.doorway, host, port, tls)
        stack.callback(listener.close)
        stack.callback(asyncio.create_task(site.keep_time()).cancel)
        if sessions:
            _say_how_to_get_in(sessions)
            stack.callback(asyncio.create_task(_follow_accounts(sessions)).cancel)
        if host not in LOOPBACK_NAMES and not tls:
            log.warning("the console is on the network without TLS, so passwords cross it unencrypted")
        shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
        yield f"{'https' if tls else 'http'}://{shown}:{listener.sockets[0].getsockname()[1]}/"


def _say_how_to_get_in(sessions: Sessions) -> None:
    if not sessions.accounts.users:
        log.warning(
            "the console has no accounts yet, and control runs meanwhile. Make one with: "
            "pumphouse user add NAME --data %s",
            shlex.quote(str(sessions.data)),
        )


async def _follow_accounts(sessions: Sessions) -> None:
    while True:
        await asyncio.sleep(TICK_S)
        await sessions.reread_accounts()


async def _listen(
    runner: web.AppRunner, doorway: Doorway, host: str, port: int, tls: ssl.SSLContext | None
) -> asyncio.Server:
    def accept() -> asyncio.Protocol:
        assert runner.server
        connection = runner.server()
        doorway.arrive(connection)
        return connection

    try:
        return await asyncio.get_running_loop().create_server(
            accept, host, port, ssl=tls, ssl_handshake_timeout=10 if tls else None
        )
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise InputError(
            f"the console cannot listen on {host} port {port} ({cause}); "
            "choose another with --port, or in the station file's [console]"
        ) from None


def _tls_context(settings: ConsoleSettings, data: Path) -> ssl.SSLContext | None:
    if settings.tls_certificate is None or settings.tls_key is None:
        return None
    certificate, key = data / settings.tls_certificate, data / settings.tls_key
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(certificate, key, password="")  # never stop to ask for a passphrase
    except (OSError, ValueError) as error:
        raise InputError(
            f"console.tls_certificate: cannot use {certificate} with {key} ({error}); "
            "give a PEM certificate and its key, without a passphrase"
        ) from None
    return context
