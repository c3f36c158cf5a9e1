"""One scan's working papers: the time, the readings, what has been concluded, and what must be said."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pumphouse.controller.logic.messages import Event, EventKind
from pumphouse.controller.logic.phrase import Phrase
from pumphouse.controller.logic.state import LogicState

Level = Literal["lake", "well", "lift"]

ROUNDING_S = 1e-6


@dataclass(slots=True)
class Tick:
    now_s: float
    elapsed_s: float
    values: Mapping[str, float]
    state: LogicState

    lake_m: float | None = None
    well_m: float | None = None
    river_m: float | None = None
    estimated: set[str] = field(default_factory=set)  # which of the three no gauge vouches for
    lake_doubt_m: float = 0.0  # how much lower the lake may be, while its gauges disagree
    frozen: set[str] = field(default_factory=set)
    flow_m3_s: float = 0.0
    intake_s2_m5: float = 0.0
    oil_ok: bool = False
    vacuum_running: bool = False
    sluice_shut: bool = True
    lacking: set[str] = field(default_factory=set)  # services that have failed: oil, supply, vacuum

    events: list[Event] = field(default_factory=list)
    conditions: dict[str, tuple[str, str, Mapping[str, str | float | Phrase]]] = field(default_factory=dict)
    stopped_by: list[tuple[str, str]] = field(default_factory=list)  # (alarm id, pump)
    timers: dict[str, float] = field(default_factory=dict)

    # With unchanged switches nothing happens before this time, or before a level has moved by its gap.
    wake_s: float = math.inf
    gaps_m: list[tuple[Level, float]] = field(default_factory=list)

    @property
    def lift_m(self) -> float | None:
        """The level difference, river over lake."""
        return None if self.lake_m is None or self.river_m is None else self.river_m - self.lake_m

    def on(self, tag: str) -> bool:
        """A reading that is not good is neither on nor off."""
        return bool(self.values.get(tag, False))

    def off(self, tag: str) -> bool:
        return not self.values.get(tag, True)

    def reached(self, time_s: float) -> bool:
        if self.now_s >= time_s - ROUNDING_S:
            return True
        if time_s < self.wake_s:
            self.wake_s = time_s
        return False

    def held(self, timer: str, duration_s: float) -> bool:
        """Ask on every scan on which a condition holds; a scan without asking restarts the timer."""
        since_s = self.timers[timer] = self.state.timers.get(timer, self.now_s)
        return self.reached(since_s + duration_s)

    def above(self, level: Level, value_m: float, threshold_m: float) -> bool:
        self.gaps_m.append((level, threshold_m - value_m))
        return value_m > threshold_m

    def alarm(self, kind: str, subject: str = "station", /, **values: str | float | Phrase) -> None:
        """Say on every scan on which the alarm's condition holds."""
        self.conditions[f"{subject}.{kind}"] = (kind, subject, values)

    def standing(self, alarm_id: str) -> bool:
        alarm = self.state.alarms.get(alarm_id)
        return alarm is not None and alarm.active

    def report(
        self, kind: EventKind, subject: str, code: str, text: Phrase, /, **data: str | float | bool
    ) -> None:
        self.events.append(Event(self.now_s, kind, subject, code, text, data))
