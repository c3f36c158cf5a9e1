"""Moves the seasonal level with the calendar."""

import asyncio
import logging
from contextlib import suppress
from datetime import datetime

from pumphouse.controller.history.queries import History
from pumphouse.controller.logic.messages import Command
from pumphouse.controller.loop import Controller
from pumphouse.plant.errors import InputError

SETTING = "seasonal_level_m"
LOOK_EVERY_S = 1.0

log = logging.getLogger(__name__)


class Calendar:
    """It acts only when a season turns, so a level that an operator has set stands until the next turn."""

    def __init__(self, controller: Controller, history: History) -> None:
        self._controller, self._history = controller, history
        self._level_m: float | None = None  # the calendar's, when the setting was last looked at

    async def run(self) -> None:
        while True:
            await self.look()
            await asyncio.sleep(LOOK_EVERY_S)

    async def look(self) -> None:
        if self._level_m is None:
            self._level_m = await self._level_when_last_set()
        level_m = self._level_at(self._controller.clock.wall_s())
        if level_m != self._level_m:
            reply = await self._controller.submit(Command("set", SETTING, level_m, source="calendar"))
            self._level_m = level_m
            if not reply.done:
                log.warning("the calendar's level of %.2f m was refused: %s", level_m, reply.text)

    async def _level_when_last_set(self) -> float:
        """A season may have turned since, while the controller was down."""
        with suppress(InputError):  # an unreadable journal has its own alarm
            for entry in await asyncio.to_thread(self._history.events, kinds=["command"], subject=SETTING):
                if entry.event.data.get("done"):
                    return self._level_at(entry.wall_s)
        if SETTING in self._controller.logic.memory().settings:
            return self._level_at(self._controller.clock.wall_s())
        return self._controller.station.control.normal_level_m

    def _level_at(self, wall_s: float) -> float:
        station = self._controller.station
        return station.control.seasonal_level_m(datetime.fromtimestamp(wall_s, station.zone).date())
