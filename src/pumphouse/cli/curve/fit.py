"""`pumphouse curve fit`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.curve.common import CurveOption, NameOption, OutOption, deliver, print_rows, rows_as_json
from pumphouse.cli.engineering import (
    ColumnOption,
    DecimalOption,
    SheetOption,
    UnitOption,
    named_columns,
    notices,
    number,
)
from pumphouse.cli.options import JsonOption, print_json
from pumphouse.plant.curves.block import curve_block
from pumphouse.plant.curves.columns import Choices
from pumphouse.plant.curves.fit import Fit, fit_curve
from pumphouse.plant.curves.maker import read_performance
from pumphouse.plant.curves.similarity import pump_kind


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A maker's table, or an EPANET file.")],
    speed: Annotated[float | None, number("RPM", "The rated speed, in rpm.", 1, 1e5)] = None,
    efficiency: Annotated[
        float | None, number("SHARE", "The best efficiency, for a table of heads alone.", 0.1, 0.95)
    ] = None,
    name: NameOption = "main",
    out: OutOption = None,
    curve_id: CurveOption = None,
    column: ColumnOption = None,
    flow_unit: UnitOption = None,
    head_unit: UnitOption = None,
    power_unit: UnitOption = None,
    npsh_unit: UnitOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    as_json: JsonOption = False,
) -> None:
    """Read a pump's table, check that it agrees with itself, and write the curve for the station file."""
    units = {"flow": flow_unit, "head": head_unit, "power": power_unit, "npsh": npsh_unit}
    given = read_performance(file, Choices(named_columns(column), units, sheet, decimal), curve_id)
    given = replace(
        given, speed_rpm=speed or given.speed_rpm, design_efficiency=efficiency or given.design_efficiency
    )
    found = fit_curve(given)
    block = curve_block(name, found.curve, found.estimates)
    notices(given.notes)
    if not as_json:
        _print(found)
    deliver(block, out, as_json)
    if as_json:
        print_json(
            {
                "points": len(given.rows),
                "best_flow_m3_min": found.best.flow_m3_min,
                "best_head_m": found.best.head_m,
                "best_efficiency": found.best.efficiency,
                "speed_rpm": found.speed_rpm,
                "specific_speed": found.specific_speed,
                "surface": found.surface and asdict(found.surface),
                "table": rows_as_json(found.rows),
                "warnings": found.warnings,
                "estimates": found.estimates,
                "block": block,
            }
        )


def _print(found: Fit) -> None:
    best = found.best
    print_rows(found.rows)
    share = f"{best.efficiency:.1%} at " if best.efficiency else ""
    print(f"\nBest point: {share}{best.flow_m3_min:.4g} m³/min and {best.head_m:.4g} m.")
    if found.specific_speed:
        print(
            f"Specific speed: {found.specific_speed:.0f} (rpm, m³/min, m), {pump_kind(found.specific_speed)}."
        )
    for warning in found.warnings:
        print(f"warning: {warning}")
    for estimate in found.estimates:
        print(f"estimated: {estimate}")
