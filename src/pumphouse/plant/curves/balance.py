"""Whether a table's flow, head, power and efficiency agree: ρgQH = η × shaft power."""

from collections.abc import Mapping
from statistics import median

from pumphouse.plant.curves.columns import Sheet
from pumphouse.plant.curves.performance import Row, water_kw
from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import Dimension, si_factor

ROUNDING = 0.03  # of figures read off a chart
CONFLICT = 0.15  # more than a motor's losses could explain

# The units that get mistaken for one another, and how the water's share of the power goes with each.
_SUSPECTS: tuple[tuple[str, Dimension, tuple[str, ...], int], ...] = (
    ("head", "length", ("m", "ft"), 1),
    ("power", "power", ("kW", "hp", "W"), -1),
    ("flow", "flow", ("m3/h", "m3/min", "m3/s", "l/s", "l/min", "gpm", "igpm", "cfs"), 1),
)


def check_balance(sheet: Sheet, rows: Mapping[int, Row]) -> list[str]:
    """Refuses a conflict, and returns warnings of smaller gaps. Rows go by their index in the table."""
    ratios = {
        index: water_kw(row.flow_m3_min, row.head_m) / (row.shaft_kw * row.efficiency)
        for index, row in rows.items()
        if row.shaft_kw and row.efficiency and row.efficiency > 0.2 and row.flow_m3_min and row.head_m
    }
    if ratios and abs((usual := median(ratios.values())) - 1) > CONFLICT:
        raise InputError(f"{sheet.table.origin}: {_conflict(sheet, usual)}")
    for index, row in rows.items():
        if abs(ratios.get(index, 1) - 1) > CONFLICT:
            raise InputError(
                f"{sheet.table.place(index)}: flow, head and power give an efficiency of "
                f"{ratios[index] * (row.efficiency or 0):.1%}, not {row.efficiency:.1%}; correct the row"
            )
        if (efficiency := row.completed().efficiency or 0) >= 1:
            raise InputError(
                f"{sheet.table.place(index)}: the efficiency comes to {efficiency:.0%}; correct the row, or "
                "give the true units with --flow-unit, --head-unit or --power-unit"
            )
    loose = [sheet.table.line(index) for index, ratio in ratios.items() if abs(ratio - 1) > ROUNDING]
    if not loose:
        return []
    worst = max(abs(ratio - 1) for ratio in ratios.values())
    return [
        f"power and efficiency disagree by up to {worst:.0%} ({', '.join(loose[:8])}); is it shaft power?"
    ]


def _conflict(sheet: Sheet, ratio: float) -> str:
    mends = [
        f"{key} is labelled {sheet.units[key]}, but power only balances with {key} in {unit}; "
        f"if that is right, give --{key}-unit {unit}"
        for key, dimension, units, exponent in _SUSPECTS
        if (stated := si_factor(sheet.units[key], dimension))
        for unit in units
        if abs(ratio * ((si_factor(unit, dimension) or 0) / stated) ** exponent - 1) <= ROUNDING
    ]
    opening = f"flow × head is {ratio:.3g} times what power × efficiency allows"
    return f"{opening}: {'. Or '.join(mends) or 'check --flow-unit, --head-unit and --power-unit'}"
