"""`pumphouse curve test`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.curve.common import print_rows, rows_as_json
from pumphouse.cli.engineering import (
    ColumnOption,
    DecimalOption,
    PumpOption,
    SheetOption,
    UnitOption,
    named_columns,
    notices,
    number,
)
from pumphouse.cli.options import JsonOption, StationOption, notice, print_json
from pumphouse.plant.curves.acceptance import Tolerances, Verdict, at_rated_speed, guarantee_of, judge
from pumphouse.plant.curves.columns import Choices
from pumphouse.plant.curves.performance import Row
from pumphouse.plant.curves.site_readings import Device, FlowDevice, Rig, read_site_test
from pumphouse.plant.errors import InputError
from pumphouse.plant.hydraulics import chosen_pump_type
from pumphouse.plant.station import load_station

_USUAL = Tolerances()


def judge_readings(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of readings, a row to each point.")],
    flow: Annotated[float | None, number("M3_MIN", "The guaranteed flow, in m³/min.", 1e-4, 1e5)] = None,
    head: Annotated[float | None, number("M", "The guaranteed head, in metres.", 0.01, 1e4)] = None,
    efficiency: Annotated[
        float | None, number("SHARE", "The guaranteed one, such as 0.8.", 0.1, 0.99)
    ] = None,
    speed: Annotated[float | None, number("RPM", "The rated speed, in rpm.", 1, 1e5)] = None,
    flow_tolerance: Annotated[float, number("SHARE", "To either side; 0.08 is 8%.", 1e-3, 0.5)] = _USUAL.flow,
    head_tolerance: Annotated[float, number("SHARE", "To either side; 0.05 is 5%.", 1e-3, 0.5)] = _USUAL.head,
    efficiency_tolerance: Annotated[float, number("SHARE", "Downward only.", 0, 0.5)] = _USUAL.efficiency,
    flow_by: Annotated[Device, typer.Option(help="What measured the flow.")] = "meter",
    weir_width: Annotated[float | None, number("M", "The crest's width, in metres.", 0.01, 100)] = None,
    contractions: Annotated[int, typer.Option(min=0, max=2, help="The weir's end contractions.")] = 0,
    pipe_bore: Annotated[float | None, number("M", "At the flow device, in metres.", 0.005, 20)] = None,
    throat: Annotated[float | None, number("M", "The device's bore, in metres.", 0.001, 20)] = None,
    coefficient: Annotated[
        float | None, number("C", "The device's; a usual one by default.", 0.3, 1.2)
    ] = None,
    gauge_height: Annotated[
        float, number("M", "Metres from suction gauge up to discharge.", -100, 100)
    ] = 0.0,
    suction_bore: Annotated[float | None, number("M", "At the suction gauge, in metres.", 0.005, 100)] = None,
    discharge_bore: Annotated[float | None, number("M", "At the other gauge, in metres.", 0.005, 20)] = None,
    drive_efficiency: Annotated[float | None, number("SHARE", "Shaft power over power read.", 0.1, 1)] = None,
    pump: PumpOption = None,
    station_file: StationOption = None,
    column: ColumnOption = None,
    flow_unit: UnitOption = None,
    reading_unit: UnitOption = None,
    head_unit: UnitOption = None,
    pressure_unit: UnitOption = None,
    power_unit: UnitOption = None,
    torque_unit: UnitOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    as_json: JsonOption = False,
) -> None:
    """Turn site readings into points at rated speed, and judge them against the guarantee.

    Without --flow and --head, the guarantee is the best point of the station file's curve. The exit
    status is 0 whatever the verdict.
    """
    if bool(flow) != bool(head) or bool(suction_bore) != bool(discharge_bore):
        raise InputError("give --flow with --head, and --suction-bore with --discharge-bore, or neither")
    guarantee, motor_efficiency = Row(flow or 0, head or 0), None
    if station_file or not flow:
        station = load_station(station_file)
        design = station.pump_types[chosen_pump_type(station, pump)]
        guarantee = guarantee if flow else guarantee_of(design)
        speed, motor_efficiency = (
            speed or design.speed_rpm,
            design.motor.efficiency * design.motor.gear_efficiency,
        )
        notice(f"what is not given comes from the station {station.name}")
    guarantee = Row(
        guarantee.flow_m3_min, guarantee.head_m, None, efficiency or guarantee.efficiency, None, speed
    )

    device = FlowDevice(flow_by, weir_width, contractions, pipe_bore, throat, coefficient)
    bores_m = (suction_bore, discharge_bore) if suction_bore and discharge_bore else None
    rig = Rig(device, gauge_height, bores_m, drive_efficiency, motor_efficiency)
    units = {"flow": flow_unit, "reading": reading_unit, "head": head_unit, "pressure": pressure_unit}
    units |= {"power": power_unit, "torque": torque_unit}
    tested = read_site_test(file, Choices(named_columns(column), units, sheet, decimal), rig)
    rows, notes = at_rated_speed(tested, speed)
    notices(tested.notes + notes)
    verdict = judge(rows, guarantee, Tolerances(flow_tolerance, head_tolerance, efficiency_tolerance))
    if as_json:
        figures = {"points": len(rows), "guarantee": asdict(guarantee), "table": rows_as_json(rows)}
        print_json(asdict(verdict) | figures)
    else:
        print_rows(rows)
        _print(verdict, guarantee)


def _print(verdict: Verdict, guarantee: Row) -> None:
    share = f", {guarantee.efficiency:.1%} efficient" if guarantee.efficiency else ""
    print(f"\nGuarantee: {guarantee.flow_m3_min:.4g} m³/min at {guarantee.head_m:.4g} m{share}.")
    for label, deviation in (
        ("Head at the guaranteed flow", verdict.head_deviation),
        ("Flow at the guaranteed head", verdict.flow_deviation),
        ("Efficiency", verdict.efficiency_deviation),
    ):
        print(f"{label}: {'not known' if deviation is None else f'{deviation:+.1%}'}")
    outcome = {True: "Passed", False: "Failed", None: "Not settled"}[verdict.passed]
    print(f"{outcome}: {'; '.join(verdict.reasons)}." if verdict.reasons else f"{outcome}.")
