"""The lake under a rule of fixed levels: level control itself, or everything that the station has."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pumphouse.controller.planner.pumping import Pumping
from pumphouse.controller.planner.situation import Terms
from pumphouse.plant.lake import Storage
from pumphouse.plant.station import Station
from pumphouse.plant.station.site import Sluice
from pumphouse.plant.water import GRAVITY_M_S2

ROUNDING_M = 1e-6


class Scenario(NamedTuple):
    """One way that the weather may go: the mean of each step."""

    step_s: float
    inflow_m3_s: Sequence[float]
    river_m: Sequence[float]


class Lake(NamedTuple):
    level_m: float
    stage: int = 0  # the pumps that the rule calls for
    draining: bool = False  # through the sluice
    in_series: bool = False
    shaft_kwh: float = 0.0  # in the step that led here


def sluice_m3_s(sluice: Sluice, fall_m: float) -> float:
    return sluice.effective_area_m2 * math.sqrt(2 * GRAVITY_M_S2 * max(fall_m, 0.0))


@dataclass(frozen=True, slots=True)
class LevelRule:
    storage: Storage
    pumping: tuple[Pumping, Pumping]  # when last in parallel, and when last in series
    starts_m: Sequence[float]
    stops_m: Sequence[float]
    rows: Sequence[int]  # of `pumping`, for each stage from 0
    sluice: Sluice | None
    open_above_m: float
    shut_below_m: float

    @classmethod
    def level_control(cls, station: Station, terms: Terms, pumping: tuple[Pumping, Pumping]) -> "LevelRule":
        control, sluice, count = station.control, station.sluice, len(station.pumps)
        shift_m = terms.seasonal_level_m - control.normal_level_m
        return cls(
            Storage(station.lake),
            pumping,
            [terms.first_start_m + n * control.start_step_m for n in range(count)],
            [terms.first_stop_m + n * control.stop_step_m for n in range(count)],
            [pumping[0].row(stage) for stage in range(count + 1)],
            sluice if terms.sluice else None,
            sluice.open_above_m + shift_m if sluice else math.inf,
            sluice.shut_below_m + shift_m if sluice else math.inf,
        )

    def flat_out(self, pumping: Pumping, floor_m: float) -> "LevelRule":
        rows = [0, len(pumping.counts) - 1]
        return LevelRule(
            self.storage, (pumping, pumping), [floor_m], [floor_m], rows, self.sluice, floor_m, floor_m
        )

    def stage(self, stage: int, level_m: float) -> int:
        stage = min(stage, len(self.starts_m))
        while stage < len(self.starts_m) and level_m > self.starts_m[stage]:
            stage += 1
        while stage and level_m <= self.stops_m[stage - 1] + ROUNDING_M:
            stage -= 1
        return stage

    def step(self, lake: Lake, inflow_m3: float, river_m: float, step_s: float) -> Lake:
        storage, sluice, level_m = self.storage, self.sluice, lake.level_m
        volume_m3 = storage.volume_m3(level_m) + inflow_m3
        midway_m = storage.level_m(volume_m3 - inflow_m3 / 2)
        stage = self.stage(self.stage(lake.stage, level_m), midway_m)
        pumping, draining, shaft_kw = self.pumping[lake.in_series], False, 0.0
        in_series = river_m - level_m > pumping.series_above_m
        if sluice:
            lowest_m = max(self.shut_below_m, river_m + sluice.shut_fall_m)
            opens_m = max(self.open_above_m, river_m + sluice.open_fall_m)
            draining = level_m > lowest_m + ROUNDING_M if lake.draining else midway_m > opens_m
        if sluice and draining:
            flow_m3_s = sluice_m3_s(sluice, midway_m - river_m)
        elif stage:
            flow_m3_s, shaft_kw = pumping.output(self.rows[stage], level_m, river_m)
            lowest_m = self.stops_m[0]
        else:
            flow_m3_s = 0.0
        running_s = 0.0
        if flow_m3_s:
            running_s = min(step_s, max(0.0, volume_m3 - storage.volume_m3(lowest_m)) / flow_m3_s)
        level_m = storage.level_m(max(0.0, volume_m3 - flow_m3_s * running_s))
        return Lake(level_m, stage, draining, in_series, shaft_kw * running_s / 3600)

    def run(self, lake: Lake, scenario: Scenario) -> list[Lake]:
        """Now, and at the end of each step."""
        lakes, step_s = [lake], scenario.step_s
        for inflow_m3_s, river_m in zip(scenario.inflow_m3_s, scenario.river_m, strict=True):
            lakes.append(self.step(lakes[-1], inflow_m3_s * step_s, river_m, step_s))
        return lakes

    def last_chances_m(self, limits_m: Sequence[float], scenario: Scenario) -> list[float]:
        """At each time, the highest level from which pumping flat out still keeps within the limits."""
        storage, sluice, levels_m = self.storage, self.sluice, [limits_m[-1]]
        for step in reversed(range(len(scenario.river_m))):
            level_m, river_m = levels_m[-1], scenario.river_m[step]
            if sluice and level_m - river_m > sluice.open_fall_m:
                out_m3_s = sluice_m3_s(sluice, level_m - river_m)
            else:
                out_m3_s = self.pumping[True].output(self.rows[-1], level_m, river_m)[0]
            gained_m3 = (scenario.inflow_m3_s[step] - out_m3_s) * scenario.step_s
            before_m = storage.level_m(storage.volume_m3(level_m) - gained_m3)
            levels_m.append(min(before_m, limits_m[step]))
        return levels_m[::-1]
