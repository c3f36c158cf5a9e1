"""Filling what makers leave out: shut-off, power and NPSH. Each gap filled is put into words."""

from pumphouse.plant.curves import typical
from pumphouse.plant.curves.performance import Row, water_kw
from pumphouse.plant.curves.similarity import specific_speed
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station.curve import CurveTable

# A table that begins above this share of the best flow says little about shut-off.
NEAR_SHUT_OFF = 0.5


def complete_curve(rows: list[Row], best: Row, speed_rpm: float | None) -> tuple[CurveTable, list[str]]:
    """The rows rise in flow. The curve begins at zero flow and ends where they do."""
    shape = specific_speed(speed_rpm, best.flow_m3_min, best.head_m) if speed_rpm else typical.SPECIFIC_SPEED
    estimates: list[str] = []
    if rows[0].flow_m3_min > 0:
        estimates.append(f"Head below {rows[0].flow_m3_min:.4g} m³/min is extrapolated to shut-off.")
        rows = [Row(0, _shut_off_head_m(rows, best, shape)), *rows]
    shaft_kw = _shaft_kw(rows, best, shape, estimates)
    npsh_m = _npsh_required_m(rows, best, shape, estimates)
    if not speed_rpm and not any(row.npsh_required_m for row in rows):
        estimates.append(
            f"With no speed given, that takes a specific speed of {shape:g}; --speed improves it."
        )
    curve = CurveTable(
        flow_m3_min=_tidy([row.flow_m3_min for row in rows]),
        head_m=_tidy([row.head_m for row in rows]),
        shaft_kw=_tidy(shaft_kw),
        npsh_required_m=_tidy(npsh_m),
    )
    return curve, estimates


def _shut_off_head_m(rows: list[Row], best: Row, shape: float) -> float:
    """A parabola, level at zero flow, through the first two points; or from far off, the typical head."""
    first, second = rows[:2]
    fall_m = max(0, first.head_m - second.head_m)
    head_m = first.head_m + fall_m / ((second.flow_m3_min / first.flow_m3_min) ** 2 - 1)
    if first.flow_m3_min <= NEAR_SHUT_OFF * best.flow_m3_min:
        return head_m
    return max(head_m, best.head_m * typical.shut_off_head_ratio(shape))


def _shaft_kw(rows: list[Row], best: Row, shape: float, estimates: list[str]) -> list[float]:
    known = {row.flow_m3_min: row.shaft_kw for row in rows if row.shaft_kw}
    if not known:
        efficiency = best.efficiency or typical.EFFICIENCY
        estimates.append(f"All power is estimated, as for a typical pump that is {efficiency:.0%} efficient.")
        best_kw = water_kw(best.flow_m3_min, best.head_m) / efficiency
        return [
            max(
                best_kw * typical.power_ratio(row.flow_m3_min / best.flow_m3_min, shape),
                water_kw(row.flow_m3_min, row.head_m) / efficiency,
            )
            for row in rows
        ]
    if len(known) < len(rows):
        estimates.append(f"Power at {_flows_without(rows, known)} m³/min is estimated.")
    if 0 not in known:
        known = {0: _shut_off_kw(known, best, shape), **known}
    line = Polyline(list(known), list(known.values()))
    return [line(row.flow_m3_min) for row in rows]


def _shut_off_kw(known: dict[float, float], best: Row, shape: float) -> float:
    (flow, shaft_kw), *others = known.items()
    if not others or flow > NEAR_SHUT_OFF * best.flow_m3_min:
        return (best.shaft_kw or shaft_kw) * typical.shut_off_power_ratio(shape)
    next_flow, next_kw = others[0]
    return max(shaft_kw / 3, shaft_kw - flow * (next_kw - shaft_kw) / (next_flow - flow))


def _npsh_required_m(rows: list[Row], best: Row, shape: float, estimates: list[str]) -> list[float]:
    usual_m = {
        row.flow_m3_min: typical.npsh_required_m(row.flow_m3_min / best.flow_m3_min, best.head_m, shape)
        for row in rows
    }
    known = {row.flow_m3_min: row.npsh_required_m for row in rows if row.npsh_required_m}
    if not known:
        estimates.append(
            "All NPSH is a rule of thumb. Get the maker's curve before trusting cavitation alarms."
        )
        return list(usual_m.values())
    if len(known) < len(rows):
        estimates.append(f"NPSH at {_flows_without(rows, known)} m³/min is estimated.")
    # Past the maker's last figure NPSH climbs as a typical pump's does; holding it level would flatter.
    line, last = Polyline(list(known), list(known.values())), max(known)
    return [line(flow) * (max(1, usual_m[flow] / usual_m[last]) if flow > last else 1) for flow in usual_m]


def _flows_without(rows: list[Row], known: dict[float, float]) -> str:
    return ", ".join(f"{row.flow_m3_min:.4g}" for row in rows if row.flow_m3_min not in known)


def _tidy(values: list[float]) -> list[float]:
    return [float(f"{value:.5g}") for value in values]
