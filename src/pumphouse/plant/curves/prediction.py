"""What `curve predict` adds to the model: geometry for a duty, and what a change to it would do."""

from collections.abc import Iterator

from pydantic import ValidationError

from pumphouse.plant.curves.impeller import Impeller, blade_angle_deg
from pumphouse.plant.station.curve import ImpellerTable

BLADE_STEP_DEG = 5


def geometry(**given: float) -> ImpellerTable:
    try:
        return ImpellerTable.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(
            f"the impeller's {first['loc'][0]} comes to {first['input']:.3g}, which the model does not cover"
        ) from None


def geometry_of(impeller: Impeller, slip: float, roughness: float) -> ImpellerTable:
    return geometry(
        exit_radius_m=impeller.exit_radius_m,
        exit_area_m2=impeller.exit_area_m2,
        inlet_angle_deg=blade_angle_deg(impeller.model.inlet_tangent),
        exit_angle_deg=blade_angle_deg(impeller.model.exit_tangent(slip)),
        inlet_radius_ratio=impeller.model.inlet_radius_ratio,
        slip=slip,
        roughness=roughness,
    )


def changes(table: ImpellerTable, speed_rpm: float) -> Iterator[tuple[str, Impeller]]:
    """The same impeller with its blades turned each way, and roughened."""
    updates = {
        f"exit angle {step:+}°": {"exit_angle_deg": table.exit_angle_deg + step}
        for step in (-BLADE_STEP_DEG, BLADE_STEP_DEG)
    }
    for label, update in (updates | {"twice as rough": {"roughness": 2 * table.roughness}}).items():
        try:
            yield label, table.model_copy(update=update).at(speed_rpm)
        except ValueError:
            continue  # blades turned so far give no head
