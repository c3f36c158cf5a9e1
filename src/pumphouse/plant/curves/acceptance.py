"""Judging a tested curve against the guarantee, by the tolerance cross."""

from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import fmean

from pumphouse.plant.curves.performance import Performance, Row
from pumphouse.plant.errors import InputError
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station.pump_type import PumpType

# Further from the rated speed than this, efficiency and cavitation no longer scale.
SPEED_SPREAD = 0.2


@dataclass(frozen=True, slots=True)
class Tolerances:
    """Shares of the guaranteed figures: flow and head to either side, efficiency downward only."""

    flow: float = 0.08
    head: float = 0.05
    efficiency: float = 0.05


@dataclass(frozen=True, slots=True)
class Verdict:
    """Deviations are shares of the guarantee, and None where the readings do not reach."""

    passed: bool | None  # None: the readings cannot settle it
    reasons: list[str]
    head_deviation: float | None  # at the guaranteed flow
    flow_deviation: float | None  # at the guaranteed head
    efficiency_deviation: float | None  # where the line from the origin through the guarantee meets the curve


def guarantee_of(design: PumpType) -> Row:
    """The best point of the station file's curve."""
    curve = design.curve
    best = curve.flow_m3_min.index(curve.best_flow_m3_min)
    return Row(curve.flow_m3_min[best], curve.head_m[best], curve.shaft_kw[best]).completed()


def at_rated_speed(tested: Performance, speed_rpm: float | None) -> tuple[list[Row], list[str]]:
    """The points by rising flow, and what the user should know of their correction."""
    speeds_rpm, notes = [row.speed_rpm for row in tested.rows if row.speed_rpm], []
    if not speeds_rpm:
        notes.append("there is no speed column, so the readings are taken to be at rated speed")
    elif not speed_rpm:
        raise InputError(f"{tested.origin}: to correct its readings, give the rated speed with --speed")
    elif any(abs(speed / speed_rpm - 1) > SPEED_SPREAD for speed in speeds_rpm):
        notes.append(f"some speeds are far from the rated {speed_rpm:g} rpm, so their correction is rough")
    return sorted((row.at_speed(speed_rpm) for row in tested.rows), key=lambda row: row.flow_m3_min), notes


def judge(rows: list[Row], guarantee: Row, tolerances: Tolerances) -> Verdict:
    """The curve must touch the upright or the level bar of a cross on the guarantee, and be efficient enough.

    >>> tested = [Row(90, 10.2, efficiency=0.79), Row(110, 9.2, efficiency=0.79)]
    >>> verdict = judge(tested, Row(100, 10, efficiency=0.80), Tolerances())
    >>> verdict.passed, round(verdict.head_deviation, 3), round(verdict.flow_deviation, 3)
    (True, -0.03, -0.06)
    """
    # In shares of the guarantee, which so lies at (1, 1).
    heads = _curve([(row.flow_m3_min / guarantee.flow_m3_min, row.head_m / guarantee.head_m) for row in rows])
    head_deviation = heads(1) - 1 if heads.xs[0] <= 1 <= heads.xs[-1] else None
    level_at = _crossing(heads, slope=0)
    flow_deviation = None if level_at is None else level_at - 1
    touches = (
        (head_deviation is not None and abs(head_deviation) <= tolerances.head)
        or (flow_deviation is not None and abs(flow_deviation) <= tolerances.flow)
        # A reading inside the cross's diamond lies on a curve that must touch it, if that curve falls.
        or any(
            abs(x - 1) / tolerances.flow + abs(y - 1) / tolerances.head <= 1
            for x, y in zip(heads.xs, heads.ys, strict=True)
        )
    )
    efficiency_deviation = _efficiency_deviation(rows, guarantee, heads)

    failures, unknowns = [], []
    if not touches and head_deviation is not None:
        failures.append(
            f"head is {head_deviation:+.1%} at the guaranteed flow, and flow is out of tolerance too"
        )
    elif not touches:
        unknowns.append("the readings do not reach the guaranteed flow; take some to each side of it")
    if efficiency_deviation is None and guarantee.efficiency:
        unknowns.append("efficiency is not judged, for want of power readings near the guarantee")
    elif efficiency_deviation is not None and efficiency_deviation < -tolerances.efficiency:
        failures.append(f"efficiency is {efficiency_deviation:+.1%} of the guarantee")
    passed = False if failures else None if unknowns else True
    return Verdict(passed, failures + unknowns, head_deviation, flow_deviation, efficiency_deviation)


def _efficiency_deviation(rows: list[Row], guarantee: Row, heads: Polyline) -> float | None:
    known = [(row.flow_m3_min / guarantee.flow_m3_min, row.efficiency) for row in rows if row.efficiency]
    flow = _crossing(heads, slope=1) or 1
    if not guarantee.efficiency or not known:
        return None
    efficiencies = _curve(known)
    # Efficiency is flat near its best, so a reading a few percent away in flow stands for the point.
    if not efficiencies.xs[0] - 0.05 <= flow <= efficiencies.xs[-1] + 0.05:
        return None
    return efficiencies(flow) / guarantee.efficiency - 1


def _curve(points: list[tuple[float, float]]) -> Polyline:
    """A smooth line through the points, with repeated readings at one flow averaged."""
    means = {x: fmean(y for _, y in same) for x, same in groupby(sorted(points), key=lambda point: point[0])}
    line = Polyline(list(means), list(means.values()))
    return line.smoothed() if len(means) > 1 else line


def _crossing(curve: Polyline, slope: float) -> float | None:
    """The flow, nearest the guarantee, at which the curve meets a line of this slope through (1, 1)."""
    gaps = [(x, y - 1 - slope * (x - 1)) for x, y in zip(curve.xs, curve.ys, strict=True)]
    flows = [
        x0 + (x1 - x0) * gap0 / (gap0 - gap1)
        for (x0, gap0), (x1, gap1) in pairwise(gaps)
        if gap0 * gap1 <= 0 and gap0 != gap1
    ]
    return min(flows, key=lambda flow: abs(flow - 1), default=None)
