"""What the journal stores, and how scans become it."""

import resource
import sys
import time
from array import array
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pumphouse.controller.history.layout import Layout, Values, sample_values
from pumphouse.controller.logic.messages import Event, Scan
from pumphouse.controller.logic.view import StationView
from pumphouse.plant.signals import station_signals
from pumphouse.plant.station import Station

PICTURE_EVERY_S = 300


@dataclass(frozen=True, slots=True)
class Sample:
    logic_s: float
    values: "array[int]"


@dataclass(frozen=True, slots=True)
class Switched:
    tag: str
    value: bool | None


Item = Sample | Switched | Event | StationView
Record = tuple[float, Item]  # with its wall time


class Scribe:
    """Notes events and discrete changes at once, and a sample in each new `every_s` of the wall clock.

    The whole view goes with a sample after anything has happened, so that `replay` has its words too.
    """

    def __init__(self, station: Station, *, simulated: bool, every_s: float = 1) -> None:
        self.layout = Layout.of(station, simulated=simulated)
        self._every_s = every_s
        self._tags = [signal.tag for signal in station_signals(station) if signal.kind != "analogue"]
        self._states: list[float | None] | None = None
        self._slot: float | None = None
        self._pictured_s: float | None = None
        self._scans = 0
        self._longest_scan_s = 0.0
        self._clocks = (time.monotonic(), time.process_time())

    def records(
        self,
        wall_s: float,
        scan: Scan,
        scan_s: float,
        inputs: Mapping[str, float],
        look: Callable[[], tuple[StationView, Values]],
    ) -> list[Record]:
        """`look` gives the view and the caller's health figures, and is called only for a sample."""
        self._scans += 1
        self._longest_scan_s = max(self._longest_scan_s, scan_s)
        items: list[Item] = [*self._switched(inputs, scan), *scan.events]
        if scan.events:
            self._pictured_s = None
        if wall_s // self._every_s != self._slot:
            self._slot = wall_s // self._every_s
            view, health = look()
            if self._pictured_s is None or abs(wall_s - self._pictured_s) >= PICTURE_EVERY_S * self._every_s:
                self._pictured_s = wall_s
                items.append(view)
            values = sample_values(view, {**self._own_health(), **health})
            items.append(Sample(view.now_s, array("q", self.layout.whole_numbers(values))))
        return [(wall_s, item) for item in items]

    def _switched(self, inputs: Mapping[str, float], scan: Scan) -> list[Switched]:
        before, states = self._states, list(map({**inputs, **scan.outputs}.get, self._tags))
        if states == before:
            return []
        self._states = states
        return [
            Switched(self._tags[index], None if state is None else bool(state))
            for index, state in enumerate(states)
            if before is None or state != before[index]
        ]

    def _own_health(self) -> Values:
        (real_s, cpu_s), self._clocks = self._clocks, (time.monotonic(), time.process_time())
        longest_s, self._longest_scan_s = self._longest_scan_s, 0.0
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return {
            "scans": self._scans,
            "scan_ms": longest_s * 1000,
            "cpu_percent": 100 * (self._clocks[1] - cpu_s) / max(self._clocks[0] - real_s, 1e-6),
            "memory_mb": peak / (1e6 if sys.platform == "darwin" else 1e3),
        }
