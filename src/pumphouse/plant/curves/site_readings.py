"""From a table of gauge readings taken on site to points on the pump's curve."""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi
from pathlib import Path
from typing import Literal

from pumphouse.plant.curves import metering
from pumphouse.plant.curves.columns import FLOW, HEAD, POWER, SPEED, Choices, Quantity, Sheet, Values
from pumphouse.plant.curves.performance import KPA_PER_M, Performance, Row
from pumphouse.plant.errors import InputError
from pumphouse.plant.pipes.friction import area_m2
from pumphouse.plant.tables import Dimension
from pumphouse.plant.tables.words import mentions
from pumphouse.plant.water import STANDARD_AIR_PA

Device = Literal["meter", "weir", "notch", "venturi", "orifice", "nozzle", "pitot"]
USUAL_COEFFICIENT = {"venturi": 0.98, "orifice": 0.61, "nozzle": 0.97, "pitot": 1.0}

_GAUGE: tuple[Dimension, ...] = ("length", "pressure")
_DEVICES = ("weir", "notch", "venturi", "orifice", "nozzle", "pitot", "differential", "manometer")
READING = Quantity(
    "reading", (*_DEVICES, "reading", "dp", "dh", "δh", "δp", "せき", "堰", "越流", "差圧"), _GAUGE
)
SUCTION = Quantity(
    "suction", ("suction", "inlet", "vacuum", "ps", "吸込", "真空"), _GAUGE, "pressure", signed=True
)
DISCHARGE = Quantity(
    "discharge", ("discharge", "delivery", "outlet", "pd", "吐出"), _GAUGE, "pressure", signed=True
)
TORQUE = Quantity("torque", ("torque", "トルク"), ("torque",))
_SHAFT_WORDS = ("shaft", "brake", "bhp", "p2", "軸動力")
_ELECTRIC_WORDS = ("electric", "electrical", "input", "motor", "p1", "電力", "入力")


@dataclass(frozen=True, slots=True)
class FlowDevice:
    kind: Device = "meter"
    width_m: float | None = None
    contractions: int = 0
    pipe_m: float | None = None
    throat_m: float | None = None
    coefficient: float | None = None

    def formula(self) -> Callable[[float], float]:
        """From the device's reading in metres of water to m³/s."""
        width_m, pipe_m, throat_m = self.width_m, self.pipe_m, self.throat_m
        coefficient = self.coefficient or USUAL_COEFFICIENT.get(self.kind, 1)
        if self.kind == "notch":
            return metering.notch_flow
        if self.kind == "weir" and width_m:
            return lambda head_m: metering.weir_flow(head_m, width_m, self.contractions)
        if self.kind == "pitot" and pipe_m:
            return lambda head_m: metering.pitot_flow(head_m, pipe_m, coefficient)
        if self.kind != "weir" and pipe_m and throat_m and throat_m < pipe_m:
            return lambda head_m: metering.throat_flow(head_m, pipe_m, throat_m, coefficient)
        needs = {"weir": "--weir-width", "pitot": "--pipe-bore"}.get(
            self.kind, "--pipe-bore and a smaller --throat"
        )
        raise InputError(f"--flow-by {self.kind} needs {needs}, in metres")


@dataclass(frozen=True, slots=True)
class Rig:
    """How the readings were taken."""

    device: FlowDevice
    gauge_height_m: float = 0.0  # of the discharge gauge above the suction gauge
    bores_m: tuple[float, float] | None = None  # at the suction and discharge gauges; None if alike
    drive_efficiency: float | None = None  # shaft power over the power read, if the user gave it
    motor_efficiency: float | None = None  # with the gear's, from the station file


def read_site_test(path: Path, choices: Choices, rig: Rig) -> Performance:
    """The points are at the speeds at which they were taken."""
    metered = rig.device.kind == "meter"
    formula = None if metered else rig.device.formula()
    sheet = Sheet(
        path, choices, (SUCTION, DISCHARGE, FLOW if metered else READING, TORQUE, POWER, SPEED, HEAD)
    )
    if formula:
        flows_m3_s = [reading and formula(reading) for reading in sheet.required(READING)]
    elif "flow" not in sheet.columns and sheet.table.matching(READING.names):
        raise InputError(f"{sheet.table.origin}: it has no flow column; say what measured it with --flow-by")
    else:
        flows_m3_s = sheet.required(FLOW)
    heads_m, speeds_rpm = _heads_m(sheet, flows_m3_s, rig), sheet.values(SPEED)
    columns = zip(flows_m3_s, heads_m, _shaft_w(sheet, speeds_rpm, rig), speeds_rpm, strict=True)
    rows = []
    for index, (flow_m3_s, head_m, shaft_w, speed_rpm) in enumerate(columns):
        if flow_m3_s is None or head_m is None or ("speed" in sheet.columns and not speed_rpm):
            sheet.notes.append(f"left out {sheet.table.line(index)}, which lacks a reading")
            continue
        row = Row(60 * flow_m3_s, head_m, shaft_w and shaft_w / 1000, speed_rpm=speed_rpm).completed()
        if head_m < 0 or flow_m3_s < 0 or (row.efficiency or 0) >= 1:
            raise InputError(
                f"{sheet.table.place(index)}: no pump gives {row.flow_m3_min:.4g} m³/min at {head_m:.3g} m"
                f"{f' from {row.shaft_kw:.4g} kW' if row.shaft_kw else ''}; check the units and the signs"
            )
        rows.append(row)
    if not rows:
        raise InputError(f"{sheet.table.origin}: no row has every reading; fill in at least one")
    return Performance(sheet.table.origin, rows, notes=sheet.notes)


def _heads_m(sheet: Sheet, flows_m3_s: Values, rig: Rig) -> Values:
    if "head" in sheet.columns and not {"suction", "discharge"} <= sheet.columns.keys():
        return sheet.values(HEAD)
    per_m2 = [1 / area_m2(bore_m) for bore_m in rig.bores_m] if rig.bores_m else [0, 0]
    readings = zip(flows_m3_s, _gauge_m(sheet, SUCTION), _gauge_m(sheet, DISCHARGE), strict=True)
    return [
        None
        if flow is None or suction is None or discharge is None
        else metering.total_head_m(
            rig.gauge_height_m, discharge - suction, flow * per_m2[0], flow * per_m2[1]
        )
        for flow, suction, discharge in readings
    ]


def _gauge_m(sheet: Sheet, gauge: Quantity) -> Values:
    """Above the atmosphere, whichever way the gauge is marked."""
    values, header = sheet.required(gauge), " ".join(sheet.columns[gauge.key].labels)
    if mentions(header, ("abs", "absolute", "絶対")):
        sheet.notes.append(f"took the {gauge.key} pressure as absolute, under a standard atmosphere")
        return [None if value is None else value - STANDARD_AIR_PA / 1000 / KPA_PER_M for value in values]
    if mentions(header, ("vacuum", "真空")) and all((value or 0) >= 0 for value in values):
        sheet.notes.append(f"took the {gauge.key} gauge as showing vacuum, and so as below the atmosphere")
        return [value and -value for value in values]
    return values


def _shaft_w(sheet: Sheet, speeds_rpm: Values, rig: Rig) -> Values:
    if "torque" in sheet.columns and "speed" in sheet.columns:
        turning = zip(sheet.values(TORQUE), speeds_rpm, strict=True)
        return [torque and speed and torque * speed * pi / 30 for torque, speed in turning]
    watts, share = sheet.values(POWER), rig.drive_efficiency
    if (column := sheet.columns.get("power")) is None:
        return watts
    if mentions(column.name, _SHAFT_WORDS):
        share = share or 1.0
    elif mentions(column.name, _ELECTRIC_WORDS):
        share = share or rig.motor_efficiency
    if share is None:
        raise InputError(
            f"{sheet.table.origin}: it is not known how much of {column} reaches the shaft; give "
            "--drive-efficiency, such as 0.9 for electrical power, or 1 for shaft power"
        )
    sheet.notes.append(f"took {share:.1%} of that power to reach the shaft")
    return [value and value * share for value in watts]
