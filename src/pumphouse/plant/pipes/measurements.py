"""Reading a table of a pipe's measured flows and losses."""

from pathlib import Path

from pumphouse.plant.curves.columns import FLOW, Choices, Quantity, Sheet, Values
from pumphouse.plant.errors import InputError
from pumphouse.plant.pipes.friction import area_m2
from pumphouse.plant.pipes.roughness import Measurement
from pumphouse.plant.tables.words import mentions, plain

VELOCITY = Quantity("velocity", ("velocity", "v", "流速"), ("velocity",))
GRADIENT = Quantity("gradient", ("gradient", "slope", "s", "i", "勾配"), ("percent",))
LOSS = Quantity("loss", ("loss", "head loss", "headloss", "hf", "drop", "損失"), ("length", "pressure"))
_PER_THOUSAND = ("‰", "m/km", "mm/m", "per mille", "permille", "per_mille", "m_km", "/1000")


def read_measurements(
    path: Path, choices: Choices, diameter_m: float, length_m: float | None
) -> tuple[list[Measurement], list[str]]:
    """Velocity or flow, against gradient or the head lost over the length. Also how the table was read."""
    sheet = Sheet(path, choices, (FLOW, VELOCITY, GRADIENT, LOSS))
    if "flow" in sheet.columns:
        velocities = [flow and flow / area_m2(diameter_m) for flow in sheet.values(FLOW)]
    else:
        velocities = sheet.required(VELOCITY)
    if "gradient" in sheet.columns:
        gradients = _gradients(sheet)
    else:
        losses_m = sheet.required(LOSS)
        if not length_m:
            raise InputError(f"{path}: it gives the head lost, so give --length, in metres")
        gradients = [loss_m and loss_m / length_m for loss_m in losses_m]
    measurements = []
    for row, (velocity_m_s, gradient) in enumerate(zip(velocities, gradients, strict=True)):
        if gradient and not 1e-9 < gradient < 1:
            raise InputError(
                f"{sheet.table.place(row)}: a gradient of {gradient:g} is not believable; "
                "if it is in m/km, say so in the header"
            )
        if velocity_m_s and gradient:
            measurements.append((velocity_m_s, gradient))
    if not measurements:
        raise InputError(f"{path}: no row has both a flow and a loss above zero; fill in at least one")
    return measurements, sheet.notes


def _gradients(sheet: Sheet) -> Values:
    column = sheet.columns["gradient"]
    header = plain(" ".join(column.labels)).lower()
    per_thousand = any(mark in header for mark in _PER_THOUSAND)
    per = 1000 if per_thousand else 100 if "%" in header or mentions(header, ["percent"]) else 1
    sheet.notes.append(f"took {column.title} as gradient, in metres lost over {per} m")
    return [number and number / per for number in sheet.table.numbers(column)]
