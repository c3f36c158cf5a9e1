"""Look-ahead beside a running controller. It only asks and relays: nothing here imports numpy or blocks."""

import asyncio
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pumphouse.controller.console.outlook import Outlook
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.loop import Controller
from pumphouse.controller.planner.forecast import Forecast, LookAheadError
from pumphouse.controller.planner.process import PlannerProcess
from pumphouse.controller.planner.protocol import MAX_FORECAST_BYTES, Briefing, Question
from pumphouse.controller.planner.requests import Requests
from pumphouse.controller.planner.scales import station_scales
from pumphouse.controller.planner.situation import Situation, situation
from pumphouse.plant.station.planner import Subject

if TYPE_CHECKING:
    from pumphouse.controller.service import Service

GLANCE_S = 1.0  # real time, and so also the fastest that anything can make it replan
SOLVING_S = 60.0
RESTART_PAUSE_S = 10.0


def add_look_ahead(service: "Service", data: Path, forecast: Forecast | None = None) -> None:
    """A `forecast` takes the place of the station file's sources. With neither, there is no look-ahead."""
    sources = service.controller.station.planner.sources
    if forecast is None and not sources:
        return
    look_ahead = LookAhead(service.controller, data, forecast)
    service.parts["look-ahead"] = look_ahead.run
    service.console.outlook = lambda: look_ahead.outlook
    for subject, source in sources.items():
        if source.topic and service.bridge and forecast is None:
            service.bridge.subscribe(source.topic, partial(look_ahead.publish, subject))


class LookAhead:
    def __init__(self, controller: Controller, data: Path, forecast: Forecast | None = None) -> None:
        station, settings = controller.station, controller.station.planner
        self.outlook: Outlook | None = None
        # A server may use its time limit up on connecting, and again on answering.
        patience_s = SOLVING_S + 2 * settings.timeout_s * len(settings.sources)
        self.process = PlannerProcess(Briefing(station, data, forecast), patience_s)
        self._controller, self._requests = controller, Requests()
        self._every_s = min(station_scales(station).look_s, math.inf if forecast else settings.poll_s)
        self._topics = 0 if forecast else sum(bool(source.topic) for source in settings.sources.values())
        self._published: dict[Subject, bytes] = {}
        self._due_s = -math.inf

    def publish(self, subject: Subject, payload: bytes) -> None:
        # One byte too many is enough for it to be refused.
        self._published[subject], self._due_s = payload[: MAX_FORECAST_BYTES + 1], -math.inf

    async def run(self) -> None:
        """Until it is cancelled. Start it after the first scan."""
        controller, last = self._controller, None
        try:
            await self._give_the_broker_time()
            while True:
                now = situation(controller.station, controller.view(), controller.clock.wall_s())
                if controller.clock.now_s() >= self._due_s or now.differs_from(last) or self.process.has_died:
                    last, self._due_s = now, controller.clock.now_s() + self._every_s
                    await self._look(now)
                await asyncio.sleep(GLANCE_S)
        except Exception:
            await self._fall_back(say("the planner has stopped"))
            raise
        finally:
            await self.process.close()

    async def _give_the_broker_time(self) -> None:
        for _ in range(math.ceil(self._controller.station.planner.timeout_s / GLANCE_S)):
            if len(self._published) == self._topics:
                return
            await asyncio.sleep(GLANCE_S)

    async def _look(self, now: Situation) -> None:
        try:
            answer = await self.process.ask(Question(now, dict(self._published)))
        except LookAheadError as error:
            await self._fall_back(error.why)
            await asyncio.sleep(RESTART_PAUSE_S)
            self._due_s = -math.inf
            return
        if answer.lost:
            await self._fall_back(answer.outlook.reason)
        else:
            self._controller.troubles.pop("forecast-lost", None)
            await self._adopt(answer.outlook)

    async def _fall_back(self, why: Phrase) -> None:
        controller = self._controller
        controller.troubles["forecast-lost"] = why
        terms = situation(controller.station, controller.view(), controller.clock.wall_s()).terms
        reason = say("Look-ahead has fallen back to level control: {detail}", detail=why)
        await self._adopt(Outlook(terms.objective, terms.acting, reason, None))

    async def _adopt(self, outlook: Outlook) -> None:
        if command := self._requests.command(outlook.asks, self._controller.view()):
            reply = await self._controller.submit(command)
            if not reply.done:
                outlook = replace(outlook, acting=False, reason=say("Refused: {why}", why=reply.text))
        if outlook != self.outlook:  # browsers fetch it again whenever it is a new object
            self.outlook = outlook
