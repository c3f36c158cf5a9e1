"""What pages need besides the live state: the station's layout, pump curves, the outlook and wear."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass

from aiohttp import web

from pumphouse.controller.console.access.sessions import Visitor
from pumphouse.controller.console.api.worker import Worker
from pumphouse.controller.console.curves import PumpCurves, pump_curves
from pumphouse.controller.console.language import catalogue
from pumphouse.controller.console.layout import Layout, station_layout
from pumphouse.controller.console.outlook import Outlook
from pumphouse.controller.console.routes import (
    CONSOLE,
    Handler,
    Route,
    json_response,
    language,
    refuse,
    visitor,
)
from pumphouse.controller.console.wear import WearTrend
from pumphouse.controller.logic.phrase import say


@dataclass(frozen=True, slots=True)
class Words:
    language: str
    words: Mapping[str, str]  # by English template


class StationApi:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._diagnosing = asyncio.Lock()

    def routes(self) -> list[Route]:
        def get(path: str, handler: Handler, summary: str, returns: object) -> Route:
            return Route("GET", f"/api/{path}", "viewer", handler, summary, returns=returns)

        return [
            Route("GET", "/healthz", "anyone", _health, "200 while scans complete, otherwise 503"),
            get("me", _me, "Who is asking", Visitor),
            get("words", _words, "The translations of the pages", Words),
            get("station", self._layout, "The equipment and its limits", Layout),
            get("outlook", _outlook, "The planner's outlook, if there is one", Outlook | None),
            get("pumps/{name}/curves", self._curves, "A pump's curves and regions", PumpCurves),
            get("pumps/{name}/wear", self._wear_trend, "A pump's wear trend, if known", WearTrend | None),
        ]

    async def _layout(self, request: web.Request) -> web.Response:
        console = request.app[CONSOLE]
        station, script = console.controller.station, console.extension.script
        return await self._worker.json(request, station_layout, station, script)

    async def _curves(self, request: web.Request) -> web.Response:
        station = request.app[CONSOLE].controller.station
        return await self._worker.json(request, pump_curves, station, _pump_name(request))

    async def _wear_trend(self, request: web.Request) -> web.Response:
        name = _pump_name(request)
        async with self._diagnosing:
            return json_response(request, await asyncio.to_thread(request.app[CONSOLE].wear, name))


def _pump_name(request: web.Request) -> str:
    name = request.match_info["name"]
    if name not in request.app[CONSOLE].controller.station.pumps:
        raise refuse(404, say("The station has no such pump"))
    return name


async def _health(request: web.Request) -> web.Response:
    scanning = request.app[CONSOLE].is_scanning
    return json_response(request, {"scanning": scanning}, 200 if scanning else 503)


async def _me(request: web.Request) -> web.Response:
    return json_response(request, visitor(request))


async def _words(request: web.Request) -> web.Response:
    return json_response(request, Words(language(request), catalogue(language(request))))


async def _outlook(request: web.Request) -> web.Response:
    return json_response(request, request.app[CONSOLE].outlook())
