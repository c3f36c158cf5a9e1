"""The scan loop: read, think, write. It waits for the wire and for nothing else."""

import asyncio
import logging
import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Protocol

from pumphouse.controller.logic.messages import Command, Inputs, Reply, Scan, Trouble
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.logic.view import StationView

MAX_QUEUED_COMMANDS = 256

log = logging.getLogger(__name__)


class Wire(Protocol):
    """Neither method raises when the link fails: readings turn stale instead."""

    async def read(self, now_s: float) -> Inputs: ...

    async def write(self, outputs: Mapping[str, bool]) -> None: ...


class Clock(Protocol):
    def now_s(self) -> float:
        """The logic's time: monotonic, and carried on across restarts."""

    def wall_s(self) -> float:
        """Unix time, for stamps only."""

    async def next_scan(self) -> None:
        """Wait until the next scan is due."""


@dataclass(frozen=True, slots=True)
class ScanRecord:
    now_s: float
    wall_s: float
    inputs: Inputs
    scan: Scan


@dataclass(slots=True)
class Health:
    """Measured in real time, whatever the logic's clock does."""

    scans: int = 0
    late_scans: int = 0  # those that ended more than two periods after the one before
    scan_s: float = 0.0  # the last scan's read, logic and write
    scanned_at_s: float | None = None  # on time.monotonic()


class Controller:
    """Observers are called after every scan. They must not block, and their failures stop nothing."""

    def __init__(self, logic: Logic, wire: Wire, clock: Clock, *, simulated: bool = False) -> None:
        self.logic = logic
        self.station = logic.station
        self.wire = wire
        self.clock = clock
        self.simulated = simulated
        self.health = Health()
        self.observers: list[Callable[[ScanRecord], None]] = []
        self.troubles: dict[Trouble, Phrase] = {}  # each raises an alarm for as long as it is here
        self._queue: deque[tuple[Command, asyncio.Future[Reply]]] = deque()
        self._view: StationView | None = None
        self._failed_observers: set[int] = set()

    async def submit(self, command: Command) -> Reply:
        """The one way in for commands. The next scan answers."""
        if len(self._queue) >= MAX_QUEUED_COMMANDS and command.action != "emergency_stop":
            return Reply(False, say("Too many commands are waiting; try again"))
        answer: asyncio.Future[Reply] = asyncio.get_running_loop().create_future()
        self._queue.append((command, answer))
        return await answer

    def view(self) -> StationView:
        """Built on demand, and at most once a scan."""
        if self._view is None:
            self._view = self.logic.view()
        return self._view

    async def run(self) -> None:
        while True:
            await self.scan_once()
            await self.clock.next_scan()

    async def scan_once(self) -> None:
        began_s = time.monotonic()
        inputs = await self.wire.read(self.clock.now_s())
        if self.troubles:
            inputs = replace(inputs, troubles=dict(self.troubles))
        waiting, self._queue = self._queue, deque()
        now_s = self.clock.now_s()
        scan = self.logic.scan(now_s, inputs, [command for command, _ in waiting])
        self._view = None
        await self.wire.write(scan.outputs)
        self._count_scan(began_s)
        self._publish(ScanRecord(now_s, self.clock.wall_s(), inputs, scan))
        for (_, answer), reply in zip(waiting, scan.replies, strict=True):
            if not answer.done():
                answer.set_result(reply)

    def _count_scan(self, began_s: float) -> None:
        health, ended_s = self.health, time.monotonic()
        if health.scanned_at_s and ended_s - health.scanned_at_s > 2 * self.station.control.scan_s:
            health.late_scans += 1
        health.scans += 1
        health.scan_s = ended_s - began_s
        health.scanned_at_s = ended_s

    def _publish(self, record: ScanRecord) -> None:
        for observer in self.observers:
            try:
                observer(record)
            except Exception:
                if id(observer) not in self._failed_observers:  # once, not ten times a second
                    self._failed_observers.add(id(observer))
                    log.exception("an observer of the scan failed; control goes on")
