"""Look-ahead against level control, over seeded floods whose rain forecast is wrong.

python -m tests.benchmarks.lookahead [FLOODS]
"""

import math
import sys
from dataclasses import dataclass
from itertools import accumulate
from random import Random
from statistics import median

from pumphouse.plant.polyline import Polyline
from pumphouse.plant.runoff import runoff
from pumphouse.plant.station import load_station
from pumphouse.sim.batch.flood import Flood
from pumphouse.sim.batch.lookahead import look_ahead
from pumphouse.sim.batch.run import BatchRun
from pumphouse.sim.physics import Weather
from pumphouse.sim.rig import Rig

HOUR_S = 3600.0
FLOODS, HOURS = 50, 168
RAIN_ERROR, TIMING_ERROR_H = 0.4, 6
CAP_M = 2.5


@dataclass(frozen=True)
class Storm:
    middle_h: float
    spread_h: float
    rain_mm: float
    river_rise_m: float
    river_lag_h: float = 20
    river_fall_h: float = 50

    def rain_mm_h(self, hour):
        return self.rain_mm * _bell(hour - self.middle_h, self.spread_h) / (self.spread_h * math.tau**0.5)

    def river_m(self, hour):
        from_crest_h = hour - self.middle_h - self.river_lag_h
        return self.river_rise_m * _bell(from_crest_h, 10 if from_crest_h < 0 else self.river_fall_h)


def _bell(x, spread):
    return math.exp(-((x / spread) ** 2) / 2)


def weather(station, storms, low_river_m, hours=HOURS, rain_factor=1.0, late_h=0.0):
    times_s = [hour * HOUR_S for hour in range(hours + 1)]
    rain = [rain_factor * sum(s.rain_mm_h(hour + 0.5 - late_h) for s in storms) for hour in range(hours)]
    river = [low_river_m + sum(storm.river_m(hour) for storm in storms) for hour in range(hours + 1)]
    inflow = runoff(station.catchment, Polyline(times_s, list(accumulate(rain, initial=0.0))), times_s[-1])
    return Weather(Polyline(times_s, [min(level_m, 10.0) for level_m in river]), inflow)


def seeded_flood(station, seed):
    """A flood and its forecast. Half of the forecasts are as wrong as is allowed, in both amount and time."""
    draw = Random(seed).uniform

    def storm(middle_h, size):
        rain_mm, rise_m = size * draw(40, 260), size * draw(1, 8)
        return Storm(middle_h, draw(2, 9), rain_mm, rise_m, draw(5, 30), draw(20, 60))

    storms = [storm(draw(20, 50), 1.0)]
    if draw(0, 1) < 0.3:
        storms.append(storm(storms[0].middle_h + draw(24, 60), 0.6))
    low_river_m, lake_m, errors = draw(0.8, 2.6), draw(1.7, 2.0), (draw(-1, 1), draw(-1, 1))
    if seed % 2:
        errors = [math.copysign(1, error) for error in errors]
    factor, late_h = 1 + RAIN_ERROR * errors[0], TIMING_ERROR_H * errors[1]
    flood = Flood(weather(station, storms, low_river_m), HOURS * HOUR_S, lake_m)
    return flood, weather(station, storms, low_river_m, rain_factor=factor, late_h=late_h)


def play(station, flood, strategy, forecast=None, faults=()):
    """The run's summary, with the lake's level against time as `lake_m`."""
    rig = Rig(station, flood.weather, lake_m=flood.lake_m, faults=faults)
    run, levels_m = BatchRun(rig, flood), {}
    rig.observers.append(lambda scan: levels_m.update({rig.time_s: rig.plant.levels_m()[0]}))
    if strategy != "level":
        look_ahead(run, strategy, forecast)
    run.finish()
    return run.summary() | {"lake_m": Polyline(list(levels_m), list(levels_m.values()))}


def over_cap_m(economy, level, cap_m=CAP_M):
    """The most by which the lake was ever above both the cap and level control's lake at that moment."""
    lake = economy["lake_m"]
    return max(m - max(cap_m, level["lake_m"](time_s)) for time_s, m in zip(lake.xs, lake.ys, strict=True))


def compare(station, seed):
    flood, forecast = seeded_flood(station, seed)
    level, protect, economy = (play(station, flood, s, forecast) for s in ("level", "protect", "economy"))
    return {
        "level control's peak, m": level["peak_lake_m"],
        "protect's peak over it, cm": 100 * (protect["peak_lake_m"] - level["peak_lake_m"]),
        "economy over its cap, cm": 100 * over_cap_m(economy, level),
        "economy's energy less level control's, MWh": (economy["shaft_kwh"] - level["shaft_kwh"]) / 1000,
        "economy's end over level control's, cm": 100 * (economy["final_lake_m"] - level["final_lake_m"]),
        "lowest lake, m": min(*protect["lake_m"].ys, *economy["lake_m"].ys),
        "starts, level control": level["starts"],
        "starts, protect": protect["starts"],
        "starts, economy": economy["starts"],
        "most changeovers beyond level control's": max(protect["changeovers"], economy["changeovers"])
        - level["changeovers"],
        "violations and trips": sum(len(run["violations"] + run["trips"]) for run in (protect, economy)),
    }


TARGETS = {"protect's peak over it, cm": 2, "economy over its cap, cm": 5, "violations and trips": 0}


def main(floods=FLOODS):
    station = load_station()
    results = [compare(station, seed) for seed in range(floods)]
    print(f"{f'{floods} floods':<44}{'least':>8}{'median':>8}{'most':>8}  target")
    for name in results[0]:
        values = [result[name] for result in results]
        target = f"  at most {TARGETS[name]}" if name in TARGETS else ""
        print(f"{name:<44}{min(values):>8.2f}{median(values):>8.2f}{max(values):>8.2f}{target}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
