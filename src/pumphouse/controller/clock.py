"""The clock of a station in the field."""

import asyncio
import math
import time


class RealClock:
    """Scans fall due on a fixed grid. One that overruns skips its missed turns, with no burst to catch up."""

    def __init__(self, scan_s: float, start_s: float = 0.0) -> None:
        self._scan_s = scan_s
        self._due_s = time.monotonic()
        self._offset_s = start_s - self._due_s

    def now_s(self) -> float:
        return time.monotonic() + self._offset_s

    def wall_s(self) -> float:
        return time.time()

    async def next_scan(self) -> None:
        turns = max(1, math.ceil((time.monotonic() - self._due_s) / self._scan_s))
        self._due_s += turns * self._scan_s
        await asyncio.sleep(self._due_s - time.monotonic())
