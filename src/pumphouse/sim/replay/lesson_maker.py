"""A lesson from a recording's levels. No gauge measures the inflow, so it comes from the water balance."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from pumphouse.plant.errors import InputError
from pumphouse.plant.lake import Storage
from pumphouse.plant.station import Station
from pumphouse.plant.water import GRAVITY_M_S2
from pumphouse.sim.replay.recording import Recording
from pumphouse.sim.trainer.lesson import Lesson
from pumphouse.sim.trainer.operators import play
from pumphouse.sim.trainer.schema import FORMAT, LONGEST_MIN
from pumphouse.sim.trainer.session import Session

SHORTEST_MIN = 5
MOST_POINTS = 300
GAUGE_STEP_M = 0.001
NOISE_SHARE = 0.2  # of the station's capacity, that one step of the lake gauge may add to a point's inflow
_COLUMNS = [f"station.{name}" for name in ("lake_m", "river_m", "flow_m3_s", "sluice_open")]


@dataclass(frozen=True, slots=True)
class _Balance:
    time_s: float
    lake_m: float
    river_m: float
    inflow_m3: float  # since the first


def make_lesson(recording: Recording) -> tuple[str, list[str]]:
    """The lesson file's text, and what its user should know."""
    station, minutes = recording.station, (recording.to_s - recording.from_s) / 60
    if not SHORTEST_MIN <= minutes <= LONGEST_MIN:
        raise InputError(
            f"the period is {minutes:.0f} min long; with --from and --to, "
            f"choose from {SHORTEST_MIN} min to {LONGEST_MIN // 1440} days"
        )
    silences: list[tuple[float, float]] = []
    knots, peak_m = _knots(_balances(recording, silences), _knot_spacing_s(station, 60 * minutes))
    if len(knots) < 2 or knots[-1].time_s - knots[0].time_s < 60:
        raise InputError("the lake's level was not known in that period; choose another with --from and --to")
    # The model operator's own peak tells what is possible, since the lesson begins with every pump stopped.
    draft = Lesson("draft", _text(recording, knots, peak_m, peak_m), station, "the lesson made")
    model_m, idle_m = (
        play(Session(draft, 0), name).tally.measures()["peak_lake_m"] for name in ("model", "idle")
    )
    limit_m = math.ceil(1000 * (model_m + max((idle_m - model_m) / 4, 0))) / 1000
    notices = [
        f"nothing is known from {recording.stamp(from_s)} to {recording.stamp(to_s)}; "
        "the pumps count as stopped"
        for from_s, to_s in silences[:5]
    ]
    if idle_m <= limit_m:
        notices.append(
            "doing nothing also meets the objective; add a fault or an objective, or choose a wetter period"
        )
    return _text(recording, knots, peak_m, limit_m), notices


def _knot_spacing_s(station: Station, duration_s: float) -> float:
    area_m2 = Storage(station.lake).area_m2(station.control.normal_level_m)
    capacity_m3_s = sum(pump.type.allowed_m3_min[1] for pump in station.pumps.values()) / 60
    steady_s = area_m2 * GAUGE_STEP_M / (NOISE_SHARE * capacity_m3_s)
    return max(min(steady_s, duration_s / 2), duration_s / MOST_POINTS, 60)


def _balances(recording: Recording, silences: list[tuple[float, float]]) -> Iterator[_Balance]:
    """Inflow is what the lake gained, plus what the pumps and the sluice took out."""
    station, storage = recording.station, Storage(recording.station.lake)
    sluice_m2 = station.sluice.effective_area_m2 if station.sluice else 0.0
    silent_s = max(120, 5 * recording.history.spacing_s)
    last: _Balance | None = None
    out_m3_s = 0.0
    for time_s, (lake_m, river_m, pumped_m3_s, is_open) in recording.history.rows(
        _COLUMNS, recording.from_s, recording.to_s + 0.001
    ):
        if lake_m is None or (last and time_s <= last.time_s):
            continue
        if river_m is None:
            river_m = last.river_m if last else station.river.usual_m
        fall_m, before_m3_s = lake_m - river_m, out_m3_s
        gravity_m3_s = math.copysign(sluice_m2 * math.sqrt(2 * GRAVITY_M_S2 * abs(fall_m)), fall_m)
        out_m3_s, inflow_m3 = (pumped_m3_s or 0.0) + (gravity_m3_s if is_open else 0.0), 0.0
        if last:
            inflow_m3 = last.inflow_m3 + storage.volume_m3(lake_m) - storage.volume_m3(last.lake_m)
            if time_s - last.time_s > silent_s:
                silences.append((last.time_s, time_s))
            else:
                inflow_m3 += (time_s - last.time_s) * (before_m3_s + out_m3_s) / 2
        yield (last := _Balance(time_s, lake_m, river_m, inflow_m3))


def _knots(balances: Iterator[_Balance], spacing_s: float) -> tuple[list[_Balance], float]:
    """Some of them, about `spacing_s` apart and with both ends, and the highest level among all."""
    knots: list[_Balance] = []
    peak_m, balance = -math.inf, None
    for balance in balances:
        peak_m = max(peak_m, balance.lake_m)
        if not knots or balance.time_s >= knots[-1].time_s + spacing_s:
            knots.append(balance)
    if balance and len(knots) > 1:
        knots[-1] = balance
    return knots, peak_m


def _inflows(knots: list[_Balance]) -> Iterator[tuple[float, float]]:
    """Where the gauge's noise would make one negative, the shortfall is taken from those that follow."""
    counted_m3 = 0.0
    for before, after in pairwise(knots):
        came_m3 = max(0.0, after.inflow_m3 - counted_m3)
        counted_m3 += came_m3
        yield (before.time_s + after.time_s) / 2, came_m3 / (after.time_s - before.time_s)


def _text(recording: Recording, knots: list[_Balance], peak_m: float, limit_m: float) -> str:
    station, first = recording.station, knots[0]
    when, minutes = recording.stamp(first.time_s)[:16], (knots[-1].time_s - first.time_s) / 60

    def points(pairs: Iterator[tuple[float, float]]) -> str:
        written = [f"[{(time_s - first.time_s) / 60:.2f}, {value:.6g}]," for time_s, value in pairs]
        return "".join(f"\n    {' '.join(written[at : at + 5])}" for at in range(0, len(written), 5))

    def modes(mode: str) -> str:
        return json.dumps([f"mode {name} {mode}" for name in station.groups], ensure_ascii=False)

    return f"""\
# Made from a journal. Add [[faults]] and [[hints]] to bring back what went wrong.
format = {FORMAT}
duration_min = {minutes:.2f}
speed = {min(600, max(1, round(minutes / 20)))}
title.en = "The flood of {when[:10]}"
title.ja = "{when[:10]} の出水"
briefing.en = \"""
It is {when}, and the river and the inflow will do what they did then. The lake reached {peak_m:.2f} m.

Every pump is stopped, in manual. Hold the lake down.\"""
briefing.ja = \"""
{when} です。河川水位と流入量は当時のとおりに変化します。当時の最高水位は {peak_m:.2f} m でした。

すべてのポンプは手動で停止中です。水位を抑えてください。\"""

[start]
lake_m = {first.lake_m:.3f}
commands = {modes("manual")}

[weather]
river_m = [{points((knot.time_s, knot.river_m) for knot in knots)}
]
inflow_m3_s = [{points(_inflows(knots))}
]

[[objectives]]
text.en = "Hold the peak down"
text.ja = "ピーク水位を抑える"
measure = "peak_lake_m"
at_most = {limit_m:.3f}

[[model]]
do = {modes("auto")}
"""
