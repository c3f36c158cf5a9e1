"""Plays a recording in the console."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path

from aiohttp import web

from pumphouse.controller.console.console import Console, Extension
from pumphouse.controller.console.routes import Route, json_response
from pumphouse.controller.console.server import serve_console
from pumphouse.controller.history.database import JournalError
from pumphouse.controller.logic.messages import Command, Reply
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.view import StationView
from pumphouse.sim.pacing import FASTEST, Order, Pace
from pumphouse.sim.replay.recording import Recording

STATIC = Path(__file__).parent / "static"
FIRST_SPEED = 10
SILENT_AFTER_SAMPLES = 5

log = logging.getLogger(__name__)


class Player:
    """To the console it stands in for the controller."""

    def __init__(self, recording: Recording) -> None:
        self.recording, self.station = recording, recording.station
        self.clock = Pace(recording.from_s, 0.0, FIRST_SPEED)
        self.health = self.clock.health
        self._moment = recording.moment_at(recording.from_s)
        self._landmarks = recording.landmarks()
        self._seeking = asyncio.Lock()
        routes = [
            Route("GET", "/api/replay", "viewer", self._period, "The period, and its events"),
            Route("POST", "/api/replay", "viewer", self._order, "Play, pause, set the speed, or seek"),
        ]
        extension = Extension(routes, STATIC, "replay.js", self._state)
        self.console = Console(self, recording.history, mark="replay", paused=True, extension=extension)

    def view(self) -> StationView:
        # Pages date an alarm by the difference between the two clocks, so both must move together.
        view = self._moment.view
        return replace(view, now_s=view.now_s + self.clock.position_s - self._moment.wall_s)

    async def submit(self, command: Command) -> Reply:
        return Reply(False, say("A replay cannot be operated"))

    async def tick(self, real_s: float) -> None:
        async with self._seeking:
            if self.console.paused:
                return
            try:
                await self._seek(min(self.clock.position_s + real_s * self.clock.speed, self.recording.to_s))
                self.console.paused |= self.clock.position_s >= self.recording.to_s
            except JournalError as error:
                log.error("%s", error)
                self.console.paused = True

    async def _seek(self, wall_s: float) -> None:
        self._moment = await asyncio.to_thread(self.recording.moment_at, wall_s)
        self.clock.position_s = wall_s

    def _state(self) -> dict[str, object]:
        age_s = self.clock.position_s - self._moment.wall_s
        is_silent = age_s > SILENT_AFTER_SAMPLES * self.recording.history.spacing_s
        return {"speed": self.clock.speed, "silent_since_s": self._moment.wall_s if is_silent else None}

    async def _period(self, request: web.Request) -> web.Response:
        recording = self.recording
        period = {
            "from_s": recording.from_s,
            "to_s": recording.to_s,
            "spacing_s": recording.history.spacing_s,
            "events": [{"wall_s": each.wall_s, "text": each.event.text} for each in self._landmarks.entries],
            "is_cut_short": self._landmarks.is_cut_short,
        }
        return json_response(request, period)

    async def _order(self, request: web.Request) -> web.Response:
        order, recording = await Order.read(request, "play", "pause", "speed", "seek", "show"), self.recording
        async with self._seeking:
            if order.action == "speed":
                self.clock.speed = order.number(1, FASTEST)
            elif order.action == "seek":
                await self._seek(order.number(recording.from_s, recording.to_s))
            elif order.action == "show":  # an event's effects are first seen in the sample after it
                wall_s = order.number(recording.from_s, recording.to_s)
                await self._seek(await asyncio.to_thread(recording.first_sample_from_s, wall_s))
                self.console.paused = True
            else:
                if order.action == "play" and self.clock.position_s >= recording.to_s:
                    await self._seek(recording.from_s)
                self.console.paused = order.action == "pause"
        return json_response(request, {"wall_s": self.clock.position_s})


@asynccontextmanager
async def serve_recording(recording: Recording, port: int) -> AsyncIterator[tuple[str, "asyncio.Task[None]"]]:
    """Yields the address, and a task that ends only by failing."""
    player = await asyncio.to_thread(Player, recording)
    async with serve_console(player.console, data=None, sign_in=False, port=port) as url:
        playing = asyncio.create_task(player.clock.run(player.tick))
        try:
            yield url, playing
        finally:
            playing.cancel()
