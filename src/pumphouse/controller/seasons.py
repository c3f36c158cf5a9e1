"""Moves the seasonal level with the calendar."""

import asyncio
import logging
from datetime import datetime

from pumphouse.controller.logic.messages import Command
from pumphouse.controller.loop import Controller

LOOK_EVERY_S = 1.0

log = logging.getLogger(__name__)


class Calendar:
    """It acts only when a season turns, so a level that an operator has set stands until the next turn."""

    def __init__(self, controller: Controller, last_ran_s: float | None) -> None:
        """`last_ran_s` is the Unix time at which the settings in force were stored, if any were."""
        self._controller = controller
        self._level_m = controller.station.control.normal_level_m
        # With no level ever set, seasons that have just been added to the station file apply at once.
        if last_ran_s is not None and "seasonal_level_m" in controller.logic.memory().settings:
            self._level_m = self._level_at(last_ran_s)

    async def run(self) -> None:
        while True:
            await self.look()
            await asyncio.sleep(LOOK_EVERY_S)

    async def look(self) -> None:
        level_m = self._level_at(self._controller.clock.wall_s())
        if level_m != self._level_m:
            reply = await self._controller.submit(
                Command("set", "seasonal_level_m", level_m, source="calendar")
            )
            self._level_m = level_m
            if not reply.done:
                log.warning("the calendar's level of %.2f m was refused: %s", level_m, reply.text)

    def _level_at(self, wall_s: float) -> float:
        station = self._controller.station
        return station.control.seasonal_level_m(datetime.fromtimestamp(wall_s, station.zone).date())
