"""One simulated Modbus device: its four tables, its outputs and its watchdog."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from pumphouse.plant.iopoint import Point
from pumphouse.plant.station.io import Table
from pumphouse.sim.rack.encoding import registers_of
from pumphouse.sim.rack.watchdog import Watchdog


class SimulatedDevice:
    """Addresses outside the I/O list do not exist, except in gaps that the station file lets reads span."""

    def __init__(self, points: Sequence[Point], watchdog: Watchdog, max_gap: int) -> None:
        self.watchdog = watchdog
        self.outputs = {point.tag: False for point in points if point.role == "output"}
        self._asked = dict(self.outputs)
        self._heartbeat = 0
        self._points: dict[Table, dict[int, list[Point]]] = defaultdict(dict)
        for point in points:
            for address in point.addresses:
                self._points[point.table].setdefault(address, []).append(point)
        for table in self._points.values():
            for before, after in pairwise(sorted(table)):
                if after - before - 1 <= max_gap:
                    table.update((address, []) for address in range(before + 1, after))

    def read(self, table: Table, addresses: range, inputs: Mapping[str, float]) -> list[int] | None:
        """None if any of the addresses does not exist."""
        points = self._points[table]
        if not all(address in points for address in addresses):
            return None
        return [sum(self._word(point, address, inputs) for point in points[address]) for address in addresses]

    def write(self, table: Table, first: int, words: Sequence[int], now_s: float) -> bool:
        """Whether every address could be written. While the watchdog holds, a write is taken and ignored."""
        found = [self._points[table].get(first + index) for index in range(len(words))]
        if not all(points and points[0].role in ("output", "heartbeat") for points in found):
            return False
        has_outputs = False
        for word, points in zip(words, found, strict=True):
            for point in points or ():
                if point.role == "heartbeat":
                    self._heartbeat = word
                    self.watchdog.beat(now_s)
                else:
                    self._asked[point.tag] = bool(word if point.bit is None else word >> point.bit & 1)
                    has_outputs = True
        if has_outputs and self.watchdog.accept(self._asked, now_s):
            self.outputs = dict(self._asked)
        return True

    def check_watchdog(self, now_s: float) -> None:
        if self.watchdog.check(now_s):
            self.outputs = dict.fromkeys(self.outputs, False)
            self._asked = dict.fromkeys(
                self.outputs, True
            )  # each has to be written off, in however many requests

    def _word(self, point: Point, address: int, inputs: Mapping[str, float]) -> int:
        if point.role == "analogue":
            return registers_of(point, inputs.get(point.tag))[address - point.address]
        if point.role == "heartbeat":
            return self._heartbeat
        if point.role == "expired":
            is_on = self.watchdog.expired
        else:
            is_on = bool((self.outputs if point.role == "output" else inputs).get(point.tag))
        return (is_on != point.invert) << (point.bit or 0)
