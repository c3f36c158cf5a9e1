"""`pumphouse curve scale`."""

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
from pumphouse.plant.curves.fit import fit_curve
from pumphouse.plant.curves.maker import read_performance
from pumphouse.plant.curves.performance import Performance, Row
from pumphouse.plant.curves.scaling import step_up
from pumphouse.plant.curves.similarity import Ratios, thoma_suction_head_m
from pumphouse.plant.errors import InputError


def scale(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A table, as for `curve fit`.")
    ] = None,
    flow: Annotated[float | None, number("M3_MIN", "One point's flow, in m³/min.", 1e-4, 1e5)] = None,
    head: Annotated[float | None, number("M", "Its head, in metres.", 0.01, 1e4)] = None,
    efficiency: Annotated[float | None, number("SHARE", "Its efficiency, such as 0.8.", 0.1, 0.95)] = None,
    speed: Annotated[float | None, number("RPM", "The speed of the test, in rpm.", 1, 1e5)] = None,
    to_speed: Annotated[float | None, number("RPM", "The new speed, in rpm.", 1, 1e5)] = None,
    size_ratio: Annotated[float, number("X", "The new diameter over the tested one.", 0.01, 100)] = 1.0,
    moody: Annotated[bool, typer.Option("--step-up", help="Apply Moody's step-up from a model.")] = False,
    suction_head: Annotated[
        float | None, number("M", "The test's suction head in metres; a lift is negative.", -10, 1000)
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
    """Carry a table, or one point, to another speed or size by the similarity laws."""
    if file and not flow and not head:
        units = {"flow": flow_unit, "head": head_unit, "power": power_unit, "npsh": npsh_unit}
        given = read_performance(file, Choices(named_columns(column), units, sheet, decimal), curve_id)
        notices(given.notes)
        efficiency = efficiency or given.design_efficiency
        tested = fit_curve(replace(given, speed_rpm=speed or given.speed_rpm, design_efficiency=efficiency))
        notices(tested.warnings)
        rows, best, speed = tested.rows, tested.best, tested.speed_rpm
    elif flow and head and not file and not out:
        best = Row(flow, head, efficiency=efficiency).completed()
        rows = [best]
    else:
        raise InputError("give either a table, or one point as --flow and --head; --out needs a table")
    if to_speed and not speed:
        raise InputError("--to-speed needs the speed of the test; give --speed")

    ratios = Ratios(to_speed / speed if to_speed and speed else 1, size_ratio)
    gain = step_up(best, ratios) if moody else 1
    rows, best = [row.scaled(ratios, gain) for row in rows], best.scaled(ratios, gain)
    suction_m = None if suction_head is None else thoma_suction_head_m(suction_head, ratios.head)
    if not as_json:
        print_rows(rows)
        if suction_m is not None:
            print(f"\nThe suction head for the same cavitation (Thoma's σ) is {suction_m:.2f} m.")
    block = None
    if file:
        scaled = Performance(str(file), rows, to_speed or speed, [], [], best.flow_m3_min, best.efficiency)
        found = fit_curve(scaled)
        block = curve_block(name, found.curve, found.estimates)
        deliver(block, out, as_json)
    if as_json:
        point = asdict(best) | {"speed_rpm": to_speed or speed, "suction_head_m": suction_m}
        print_json({**point, "table": rows_as_json(rows), "block": block})
