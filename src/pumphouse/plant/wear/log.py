"""A station's readings over time, wherever they were kept."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

LEVELS = ("lake.level", "well.level", "river.level")
PUMP_GAUGES = ("flow", "suction.pressure", "discharge.pressure", "power")
SIGNS_OF_RUNNING = ("motor.running", "speed", "current")


@dataclass(frozen=True, slots=True)
class Log:
    """Values go by tag, in the I/O list's units, with NaN where there is none. Times are Unix, and rise."""

    origin: str
    times_s: Floats
    hours: Floats  # that each sample stands for
    values: Mapping[str, Floats]

    def column(self, tag: str) -> Floats:
        return self.values.get(tag, np.full(len(self.times_s), np.nan))

    def between(self, from_s: float, to_s: float) -> "Log":
        kept = (from_s <= self.times_s) & (self.times_s < to_s)
        values = {tag: column[kept] for tag, column in self.values.items()}
        return Log(self.origin, self.times_s[kept], self.hours[kept], values)

    def has(self, tag: str) -> bool:
        return bool(np.isfinite(self.column(tag)).any())

    def shows_running(self, pump: str) -> bool:
        return any(self.has(f"{pump}.{sign}") for sign in (*SIGNS_OF_RUNNING, "power", "flow"))


def allowing_for_unlogged_pumps(station: Station, log: Log) -> Log:
    """Their flow through the screen is not known, so work from the well alone where that can be done."""
    unlogged = {pump for pump in station.pumps if not log.shows_running(pump)}
    for group in station.groups.values():
        if len(missing := unlogged.intersection(group.pumps)) == len(group.pumps) - 1 == 1:
            raise InputError(
                f"{log.origin}: it is not known when pair {group.name} ran in series; add a column "
                f"{missing.pop()}.motor.running of 1 and 0, or that pump's power or flow"
            )
    if not unlogged or not log.has("well.level"):
        return log
    return replace(log, values={tag: column for tag, column in log.values.items() if tag != "lake.level"})


def useful_tags(station: Station) -> list[str]:
    return [*LEVELS, *(f"{pump}.{kind}" for pump in station.pumps for kind in PUMP_GAUGES + SIGNS_OF_RUNNING)]
