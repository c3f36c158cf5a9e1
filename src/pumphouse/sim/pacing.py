"""Time that can be paused, hurried and moved, for the trainer and for replay."""

import asyncio
import time
from collections.abc import Awaitable, Callable

from aiohttp import web

from pumphouse.controller.console.routes import read_json, refuse
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.loop import Health
from pumphouse.controller.wire_format import MAX_WORD_LENGTH, text_field

FASTEST = 600
TICK_S = 0.2
LONGEST_TICK_S = 1.0  # a computer that cannot keep up plays slower, and stays responsive


class Pace:
    """The console's `Clock`. `position_s` is the played time, which is `offset_s` behind Unix time."""

    def __init__(self, position_s: float, offset_s: float, speed: float) -> None:
        self.position_s, self.offset_s, self.speed = position_s, offset_s, speed
        self.health = Health()

    def now_s(self) -> float:
        return self.position_s

    def wall_s(self) -> float:
        return self.position_s + self.offset_s

    async def next_scan(self) -> None:
        await asyncio.sleep(TICK_S)

    async def run(self, tick: Callable[[float], Awaitable[None]]) -> None:
        """`tick` is given the real seconds that have passed."""
        ticked_s = time.monotonic()
        while True:
            before_s, ticked_s = ticked_s, time.monotonic()
            await tick(min(ticked_s - before_s, LONGEST_TICK_S))
            self.health.scans += 1
            self.health.scanned_at_s = time.monotonic()
            await self.next_scan()


class Order:
    """A request such as `{"action": "speed", "value": 60}`."""

    def __init__(self, body: object, actions: list[str]) -> None:
        if not isinstance(body, dict) or body.get("action") not in actions:
            raise refuse(
                400, say("{key} must be one of: {choices}", key="action", choices=", ".join(actions))
            )
        self.action: str = body["action"]
        self.target = text_field(body, "target", 2 * MAX_WORD_LENGTH)
        self._value = body.get("value")

    @classmethod
    async def read(cls, request: web.Request, *actions: str) -> "Order":
        return cls(await read_json(request), list(actions))

    def number(self, low: float, high: float) -> float:
        value = self._value
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            raise refuse(400, say("Give a number from {low:.10g} to {high:.10g}", low=low, high=high))
        return float(value)
