"""Connections that have not shown who they are. Left unbounded, they could use up the process's files."""

import time

from aiohttp import web

MAX_STRANGERS = 256
PATIENCE_S = 30


class Doorway:
    def __init__(self) -> None:
        self._strangers: dict[web.RequestHandler, float] = {}  # oldest first

    def arrive(self, connection: web.RequestHandler) -> None:
        """Also called on each request of a stranger, to renew its patience."""
        self.recognise(connection)
        self._strangers[connection] = time.monotonic()
        if len(self._strangers) > MAX_STRANGERS:
            self._turn_away(next(iter(self._strangers)))

    def recognise(self, connection: web.RequestHandler) -> None:
        self._strangers.pop(connection, None)

    def sweep(self) -> None:
        overdue_s = time.monotonic() - PATIENCE_S
        for connection in [each for each, since_s in self._strangers.items() if since_s < overdue_s]:
            self._turn_away(connection)

    def _turn_away(self, connection: web.RequestHandler) -> None:
        del self._strangers[connection]
        if connection.transport:
            connection.transport.abort()
