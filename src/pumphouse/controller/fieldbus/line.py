"""The devices that share one connection, and take turns on it apart from the scan."""

import asyncio
import time
from collections import deque
from collections.abc import Coroutine, Mapping

from pumphouse.controller.fieldbus.link import Link
from pumphouse.controller.fieldbus.unit import Unit

RECENT_READS = 5
RETRY_S = 0.2
SHARED_RETRY_S = 1.0  # each try at a dead device keeps its neighbours waiting for one timeout


class Line:
    """Reads and writes alternate, so whatever is written was decided on the device's latest reading."""

    def __init__(self, units: list[Unit]) -> None:
        self.units = units
        self.job: asyncio.Task[None] | None = None
        self._reads_s: deque[float] = deque(maxlen=RECENT_READS)
        self._link = Link(units[0].device)
        self._has_outputs = any(unit.outputs for unit in units)
        self._is_unseen = False  # a reading is waiting for a scan
        self._may_write = False

    @property
    def is_answering(self) -> bool:
        return any(unit.values is not None for unit in self.units)

    def answers_within(self, limit_s: float) -> bool:
        """One slow read may be this computer's own fault, so the best of the last few counts."""
        return self.is_answering and min(self._reads_s, default=0) < limit_s

    def start_read(self) -> bool:
        if self.job or self._is_unseen:
            return False
        now_s, retry_s = time.monotonic(), SHARED_RETRY_S if self.is_answering else RETRY_S
        due = [unit for unit in self.units if unit.failed_at_s is None or now_s - unit.failed_at_s >= retry_s]
        if due:
            self._may_write = False
            self._start(self._read(due))
        return bool(due)

    def mark_seen(self) -> None:
        if not self.job:
            self._may_write, self._is_unseen = self._is_unseen and self._has_outputs, False

    def start_write(self, outputs: Mapping[str, bool]) -> bool:
        may_write, self._may_write = self._may_write, False
        if may_write:
            self._start(self._write(outputs))
        return may_write

    async def close(self) -> None:
        while job := self.job:  # pymodbus can swallow a cancellation that meets a reply
            job.cancel()
            await asyncio.wait([job], timeout=0.05)
        self._link.close()

    def _start(self, work: Coroutine[None, None, None]) -> None:
        self.job = asyncio.create_task(work)
        self.job.add_done_callback(self._finish)

    def _finish(self, job: asyncio.Task[None]) -> None:
        self.job = None
        if not job.cancelled() and (error := job.exception()):
            self._link.close()
            for unit in self.units:
                unit.fail(error)

    async def _read(self, units: list[Unit]) -> None:
        began_s = time.monotonic()
        for unit in sorted(units, key=lambda unit: unit.values is not None):  # live readings last, so fresh
            await unit.read(self._link)
        self._reads_s.append(time.monotonic() - began_s)
        self._is_unseen = True

    async def _write(self, outputs: Mapping[str, bool]) -> None:
        for unit in self.units:
            if unit.outputs:
                await unit.write(self._link, outputs)
