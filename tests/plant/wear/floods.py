"""Seeded floods through the real controller and the simulator's physics, logged as a site would log them."""

import random
from dataclasses import dataclass

import numpy as np

from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.wear.log import Log, useful_tags
from pumphouse.sim.physics import Fault, Weather
from pumphouse.sim.rig import Rig

HOURS, EVERY_S = 48, 600
CRESTS_M = (5, 9.5)  # of the river: floods that take the pumps at least to their best point

# Standard deviations, on top of the simulator's own noise: of each gauge's lasting error, and of its scatter.
LEVEL_ERROR_M, WAVES_M = 0.005, 0.01
GAUGE_ERROR = {"flow": 0.0025, "pressure": 0.0015, "power": 0.005}
GAUGE_SCATTER = 0.01


@dataclass(frozen=True)
class Case:
    faults: list
    answer: tuple | None  # the cause and its subject


def case(kind, station, seed):
    """One fault on a random pump or gauge, from the start or from some time in the first quarter."""
    draws = random.Random(f"{kind}{seed}")
    pump, start_s = draws.choice(list(station.pumps)), draws.choice([0, draws.uniform(0, HOURS * 900)])
    gauges = {f"{name}.level": 0.2 for name in ("lake", "well", "river")}
    gauges |= {f"{pump}.{name}": 0.1 for name in ("flow", "suction.pressure", "discharge.pressure", "power")}
    tag = draws.choice(list(gauges))
    return {
        "healthy": Case([], None),
        "wear": Case([Fault("wear", pump, start_s, None, 0.05)], ("wear", pump)),
        "pipe": Case([Fault("pipe-rough", pump, start_s, None, 0.3)], ("pipe", pump)),
        "screen": Case([Fault("screen-clog", "", start_s, None, 0.3)], ("screen", "screen")),
        "gauge": Case([Fault("sensor-drift", tag, start_s, None, gauges[tag])], ("gauge", tag)),
    }[kind]


def tega_flood(seed, crests_m=CRESTS_M):
    """The lake starts high enough to want every pump, and is pumped down as the river rises and falls."""
    draws, end_s = random.Random(seed), HOURS * 3600
    low_m = draws.uniform(2.8, 4)
    river = Polyline([0, 0.2 * end_s, 0.6 * end_s], [low_m, draws.uniform(*crests_m), low_m])
    inflow = Polyline([0, 0.4 * end_s], [draws.uniform(20, 50), 4])
    return Weather(river, inflow), draws.uniform(2.12, 2.25)


def simulated_log(station, weather, lake_m, faults=(), seed=0, hours=HOURS, every_s=EVERY_S):
    rig = Rig(station, weather, lake_m=lake_m, seed=seed, faults=faults)
    times_s, rows = np.arange(every_s, hours * 3600, every_s, dtype=float), []
    for time_s in times_s:
        rig.run_until(time_s)
        rows.append(rig.plant.read())
    tags = [tag for tag in useful_tags(station) if tag in rows[0]]
    values = {tag: np.array([row.get(tag, np.nan) for row in rows], dtype=float) for tag in tags}
    return Log("simulated", times_s, np.full(len(times_s), every_s / 3600), values)


def as_on_site(station, log, seed, poorness=1):
    """The simulator's gauges are true on average, which real ones never are."""
    draws, values = np.random.default_rng(seed), dict(log.values)
    for tag, column in log.values.items():
        owner, kind = tag.partition(".")[0], tag.rpartition(".")[2]
        lasting, scatter = poorness * draws.normal(), draws.normal(size=len(column))
        if kind == "level":
            values[tag] = column + LEVEL_ERROR_M * lasting + WAVES_M * scatter
        elif kind == "pressure":
            curves = station_hydraulics(station)[station.pumps[owner].group.type_name]
            head_kpa = curves.head_m(curves.best_flow_m3_s) * curves.kpa_per_m
            values[tag] = column + head_kpa * (GAUGE_ERROR[kind] * lasting + GAUGE_SCATTER * scatter)
        elif kind in GAUGE_ERROR:
            values[tag] = column * (1 + GAUGE_ERROR[kind] * lasting + GAUGE_SCATTER * scatter)
    return Log(log.origin, log.times_s, log.hours, values)


def site_log(station, faults, seed):
    return as_on_site(station, simulated_log(station, *tega_flood(seed), faults, seed), seed)


def named(diagnosis):
    """Each finding's cause and subject, or "unsure" for one that has rivals."""
    return [
        "unsure" if finding.rivals else (finding.estimate.cause.kind, finding.estimate.cause.subject)
        for finding in diagnosis.findings
    ]
