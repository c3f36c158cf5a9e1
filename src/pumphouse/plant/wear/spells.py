"""A log boiled down to spells: steady running of the same pumps, at about one lift and one time."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Pump, Station
from pumphouse.plant.wear.log import PUMP_GAUGES, Flags, Floats, Log
from pumphouse.plant.wear.model import Conditions, Model

MAX_SAMPLES = 20_000
MAX_SPELLS = 160
PERIODS = 40
LEAST_SAMPLES = 3  # of a spell, so that a median can ignore one wild reading

# What averaging cannot remove from one spell: a curve is never quite the pump's shape.
WELL_FLOOR_M = 0.005
GAUGE_FLOOR = 0.005  # of the reading at the best point


@dataclass(frozen=True, slots=True)
class Spells:
    """In order of time. Readings are medians, with NaN where a gauge has nothing to tell."""

    times_s: Floats
    hours: Floats
    conditions: Conditions
    readings: Floats
    variances: Floats

    @property
    def running_hours(self) -> float:
        return float(self.hours @ self.conditions.running.any(axis=1))


def find_spells(station: Station, model: Model, log: Log) -> Spells:
    too_little = InputError(
        f"{log.origin}: no pump runs steadily on its curve for long enough; give a longer period, "
        "and check that --station is this station's file"
    )
    times_s, hours, given, shown = _steady_samples(station, model, log)
    if not given.running.any():
        raise too_little
    given = given._replace(series=_in_series(model, given, shown))
    sound = model.expect(given).readings
    gauges = len(PUMP_GAUGES)
    well_m = np.where(np.isnan(shown[:, 0]), sound[:, 0], shown[:, 0])
    believed = given.running & model.on_curve(sound[:, 1::gauges], well_m)
    shown[:, 1:][np.repeat(~believed, gauges, axis=1)] = np.nan

    groups = _groups(given, model)
    if not any(np.isfinite(shown[rows, 1:]).sum(axis=0).max() >= LEAST_SAMPLES for rows in groups):
        raise too_little
    firsts = given.at([rows[0] for rows in groups])
    middle = firsts._replace(
        lake_m=np.array([given.lake_m[rows].mean() for rows in groups]),
        river_m=np.array([given.river_m[rows].mean() for rows in groups]),
    )
    strays, variances = zip(*(_median(shown[rows] - sound[rows]) for rows in groups), strict=True)
    floors = np.array([WELL_FLOOR_M, *(GAUGE_FLOOR * model.scales.ravel())])
    return Spells(
        times_s=np.array([np.median(times_s[rows]) for rows in groups]),
        hours=np.array([hours[rows].sum() for rows in groups]),
        conditions=middle,
        readings=model.expect(middle).readings + np.array(strays),
        variances=np.array(variances) + floors**2,
    )


def _steady_samples(station: Station, model: Model, log: Log) -> tuple[Floats, Floats, Conditions, Floats]:
    """Their times, the hours that each stands for, their conditions and their readings."""
    times_s, lake_m = log.times_s, log.column("lake.level" if log.has("lake.level") else "well.level")
    river_m = (
        log.column("river.level") if log.has("river.level") else np.full_like(lake_m, station.river.usual_m)
    )
    states = np.column_stack(
        [
            _running(pump, scales, log)
            for pump, scales in zip(station.pumps.values(), model.scales, strict=True)
        ]
    )
    steady = np.isfinite(lake_m + river_m + states.sum(axis=1)) & _settled(station, times_s, states)

    hours, kept = log.hours.copy(), np.zeros_like(steady)
    for wanted in (steady & (states.sum(axis=1) > 0), steady & (states.sum(axis=1) == 0)):
        rows = np.flatnonzero(wanted)
        stride = 1 + len(rows) // MAX_SAMPLES
        kept[rows[::stride]] = True
        hours[rows] *= stride
    running = states[kept] == 1
    shown = np.column_stack([log.column(tag)[kept] for tag in model.tags])
    if not log.has("lake.level"):
        shown[:, 0] = np.nan
    return times_s[kept], hours[kept], Conditions(lake_m[kept], river_m[kept], running, running), shown


def _running(pump: Pump, scales: Floats, log: Log) -> Floats:
    """1, 0, or NaN where it is not known, from the best sign that each sample has."""
    signs = {
        "motor.running": 0.5,
        "speed": 0.5 * pump.type.speed_rpm,
        "current": 0.2 * pump.type.motor.rated_current_a,
        "power": 0.2 * scales[3],
        "flow": 0.2 * scales[0],
    }
    if not log.shows_running(pump.name):
        return np.zeros(len(log.times_s))
    state = np.full(len(log.times_s), np.nan)
    for sign, least in reversed(signs.items()):
        values = log.column(f"{pump.name}.{sign}")
        state = np.where(np.isnan(values), state, values > least)
    return state


def _settled(station: Station, times_s: Floats, states: Floats) -> Flags:
    """Clear of every start and stop by the time that motors, valves and the well take."""
    designs = [pump.type for pump in station.pumps.values()]
    stroke_s = station.times.valve_stroke_s * any(design.valve == "hydraulic" for design in designs)
    settling_s = 10 + max(design.motor.run_up_s for design in designs) + 2 * stroke_s
    changed = (np.diff(states == 1, axis=0)).any(axis=1)
    changes_s = np.concatenate([[-np.inf], (times_s[1:] + times_s[:-1])[changed] / 2, [np.inf]])
    after = np.searchsorted(changes_s, times_s)
    return np.array(np.minimum(changes_s[after] - times_s, times_s - changes_s[after - 1]) > settling_s)


def _in_series(model: Model, given: Conditions, shown: Floats) -> Flags:
    """Where both of a pair run, the arrangement that its gauges come nearer to."""
    both = given.running[:, model.first] & given.running[:, model.last] & (model.first != model.last)
    misfits = []
    for series in (both, np.zeros_like(both)):
        strays = (shown - model.expect(given._replace(series=series)).readings)[:, 1:]
        each = np.nansum(np.abs(strays.reshape(*both.shape, len(PUMP_GAUGES))) / model.scales, axis=2)
        misfits.append(each[:, model.first] + each[:, model.last])
    return np.array(both & (misfits[0] < misfits[1]))


def _groups(given: Conditions, model: Model) -> list[list[int]]:
    """The rows of each spell. Periods hold equal shares of the running, so that a dry month costs none."""
    busy = np.cumsum(given.running.any(axis=1))
    per_period = max(4 * LEAST_SAMPLES, int(busy.max(initial=0)) // PERIODS)
    lift_band = np.floor((given.river_m - given.lake_m) / (0.2 * model.least_head_m)) * given.running.any(
        axis=1
    )
    groups = defaultdict(list)
    for row, key in enumerate(np.column_stack([busy // per_period, lift_band, given.running, given.series])):
        groups[key.tobytes()].append(row)
    largest = sorted(groups.values(), key=len, reverse=True)[:MAX_SPELLS]
    return sorted(
        (rows for rows in largest if len(rows) >= LEAST_SAMPLES), key=lambda rows: rows[len(rows) // 2]
    )


def _median(strays: Floats) -> tuple[Floats, Floats]:
    """Each column's median, and its variance by the median absolute deviation."""
    counts = np.isfinite(strays).sum(axis=0)
    enough = counts >= LEAST_SAMPLES
    median = np.nanmedian if np.isnan(strays[:, enough]).any() else np.median
    middle, variance = np.full((2, len(counts)), np.nan)
    middle[enough] = median(strays[:, enough], axis=0)
    spread = 1.4826 * median(np.abs(strays[:, enough] - middle[enough]), axis=0)
    variance[enough] = np.pi / 2 * spread**2 / counts[enough]
    return middle, variance
