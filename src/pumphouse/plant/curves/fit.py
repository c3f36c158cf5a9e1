"""From a maker's points to the whole curve that a station file needs."""

from dataclasses import dataclass, replace
from itertools import pairwise

from pydantic import ValidationError

from pumphouse.plant.curves.completion import complete_curve
from pumphouse.plant.curves.performance import MAX_POINTS, Performance, Row
from pumphouse.plant.curves.similarity import HeadSurface, specific_speed
from pumphouse.plant.curves.stability import hump_warning
from pumphouse.plant.errors import InputError
from pumphouse.plant.station.curve import CurveTable

# Tests further apart in speed than this are separate curves, whose points would interleave unevenly.
ONE_SPEED_SPREAD = 1.05
_SURFACE_POINTS = 11


@dataclass(frozen=True, slots=True)
class Fit:
    rows: list[Row]  # by rising flow, at one speed
    best: Row
    speed_rpm: float | None
    surface: HeadSurface | None
    curve: CurveTable
    estimates: list[str]  # everything in `curve` that the maker did not give
    warnings: list[str]

    @property
    def specific_speed(self) -> float | None:
        return self.speed_rpm and specific_speed(self.speed_rpm, self.best.flow_m3_min, self.best.head_m)


def fit_curve(given: Performance) -> Fit:
    if not 2 <= len(given.rows) <= MAX_POINTS:
        raise InputError(
            f"{given.origin}: a curve needs 2 to {MAX_POINTS} points with both flow and head, "
            f"and this has {len(given.rows)}"
        )
    speeds_rpm = [row.speed_rpm for row in given.rows if row.speed_rpm]
    speed_rpm = given.speed_rpm or max(speeds_rpm, default=None)
    rows = [row.completed().at_speed(speed_rpm) for row in dict.fromkeys(given.rows)]
    rows.sort(key=lambda row: row.flow_m3_min)
    surface, estimates = None, []
    if speed_rpm and speeds_rpm and max(speeds_rpm) > ONE_SPEED_SPREAD * min(speeds_rpm) and len(rows) > 3:
        surface, rows = _through_one_surface(rows, speed_rpm)
        estimates.append(
            f"Tests at several speeds were fitted as one surface, and read at {speed_rpm:g} rpm."
        )
    _require_a_falling_curve(given.origin, rows)

    best = _best(rows, given)
    try:
        curve, filled = complete_curve(rows, best, speed_rpm)
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise InputError(f"{given.origin}: this is not a pump's curve: {cause}") from None
    warnings = [*given.warnings, *_doubts(rows, best)]
    return Fit(rows, best, speed_rpm, surface, curve, estimates + filled, warnings)


def _require_a_falling_curve(origin: str, rows: list[Row]) -> None:
    for before, after in pairwise(rows):
        if after.flow_m3_min == before.flow_m3_min:
            raise InputError(
                f"{origin}: two rows differ at a flow of {after.flow_m3_min:.4g} m³/min; "
                "keep one curve to a file"
            )
    if rows[-1].head_m >= min(rows[0].head_m, rows[-2].head_m):
        raise InputError(f"{origin}: head must fall toward the greatest flow; check which column is which")
    if not any(row.flow_m3_min and row.head_m for row in rows):
        raise InputError(f"{origin}: no point has both flow and head above zero; add the duty point")


def _best(rows: list[Row], given: Performance) -> Row:
    working = [row for row in rows if row.flow_m3_min and row.head_m]
    if any(row.efficiency for row in working):
        return max(working, key=lambda row: row.efficiency or 0)
    # With heads alone: makers draw a curve to about a third beyond its best point.
    flow_m3_min = given.design_flow_m3_min or 0.75 * rows[-1].flow_m3_min
    nearest = min(working, key=lambda row: abs(row.flow_m3_min - flow_m3_min))
    return replace(nearest, efficiency=given.design_efficiency)


def _doubts(rows: list[Row], best: Row) -> list[str]:
    doubts = [hump_warning([row.flow_m3_min for row in rows], [row.head_m for row in rows])]
    if not any(row.efficiency for row in rows):
        doubts.append("there is neither power nor an efficiency curve, so the best point is only assumed")
    elif best in (rows[0], rows[-1]):
        doubts.append(
            "efficiency is greatest at an end of the table, so the true best point may lie beyond it"
        )
    if best.efficiency and not 0.4 <= best.efficiency <= 0.94:
        doubts.append(f"a best efficiency of {best.efficiency:.0%} is unlikely; check the units")
    return [doubt for doubt in doubts if doubt]


def _through_one_surface(rows: list[Row], speed_rpm: float) -> tuple[HeadSurface, list[Row]]:
    """Evenly spaced points on smooth curves through rows that are already brought to one speed."""
    import numpy as np

    flows = [row.flow_m3_min for row in rows]
    surface = HeadSurface.fitted([speed_rpm] * len(rows), flows, [row.head_m for row in rows])
    even = np.linspace(flows[0], flows[-1], _SURFACE_POINTS).tolist()

    def smoothed(column: str) -> list[float | None]:
        known = {row.flow_m3_min: getattr(row, column) for row in rows if getattr(row, column)}
        if len(known) < 4:
            return [None] * len(even)
        cubic, _ = np.polynomial.Polynomial.fit(list(known), list(known.values()), 3, full=True)
        return [float(cubic(flow)) if min(known) <= flow <= max(known) else None for flow in even]

    return surface, [
        Row(flow, max(0, surface.head_m(speed_rpm, flow)), shaft_kw, None, npsh_m, speed_rpm).completed()
        for flow, shaft_kw, npsh_m in zip(
            even, smoothed("shaft_kw"), smoothed("npsh_required_m"), strict=True
        )
    ]
