"""`pumphouse curve predict`."""

from dataclasses import asdict
from typing import Annotated

from pumphouse.cli.curve.common import NameOption, OutOption, deliver
from pumphouse.cli.engineering import blaming, number, print_grid
from pumphouse.cli.options import JsonOption, notice, print_json
from pumphouse.plant.curves.block import impeller_block
from pumphouse.plant.curves.impeller import USUAL_SLIP, Impeller, PredictedPoint, blade_angle_deg
from pumphouse.plant.curves.prediction import changes, geometry, geometry_of
from pumphouse.plant.curves.similarity import pump_kind
from pumphouse.plant.errors import InputError


def predict(
    speed: Annotated[float, number("RPM", "The speed, in rpm.", 1, 1e5)],
    flow: Annotated[float | None, number("M3_MIN", "The duty's flow, in m³/min.", 1e-3, 1e5)] = None,
    head: Annotated[float | None, number("M", "The duty's head, in metres.", 0.01, 1e3)] = None,
    give_up: Annotated[
        float, number("SHARE", "Efficiency to give up for a smaller impeller, such as 0.02.", 0, 0.2)
    ] = 0.0,
    radius: Annotated[float | None, number("M", "The mean exit radius, in metres.", 0.01, 5)] = None,
    area: Annotated[float | None, number("M2", "The exit area, in m².", 1e-4, 100)] = None,
    inlet_angle: Annotated[
        float | None, number("DEG", "Of the blade, from the rim's direction.", 3, 60)
    ] = None,
    exit_angle: Annotated[
        float | None, number("DEG", "Of the blade, from the rim's direction.", 5, 120)
    ] = None,
    inlet_ratio: Annotated[float, number("X", "Mean inlet radius over exit radius.", 0.3, 1)] = 0.8,
    slip: Annotated[float, number("K", "The slip factor, usually 0.15 to 0.25.", 0, 0.4)] = USUAL_SLIP,
    roughness: Annotated[float, number("X", "A factor on a smooth impeller's friction.", 0.5, 10)] = 1.0,
    name: NameOption = "main",
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Predict a mixed-flow pump's curve from its impeller, or design the impeller for a duty point."""
    with blaming("curve predict"):
        if flow and head and not (radius or area or inlet_angle or exit_angle):
            from pumphouse.plant.curves.design import impeller_for_duty

            table = geometry_of(impeller_for_duty(flow, head, speed, give_up, inlet_ratio), slip, roughness)
        elif radius and area and inlet_angle and exit_angle and not (flow or head):
            table = geometry(
                exit_radius_m=radius,
                exit_area_m2=area,
                inlet_angle_deg=inlet_angle,
                exit_angle_deg=exit_angle,
                inlet_radius_ratio=inlet_ratio,
                slip=slip,
                roughness=roughness,
            )
        else:
            raise InputError(
                "give either --flow and --head, or --radius, --area, --inlet-angle and --exit-angle"
            )
        impeller = table.at(speed)
        table.curve(speed)  # so that no block is written that a station file would refuse
    if (kind := pump_kind(impeller.specific_speed)) != "mixed flow":
        notice(
            f"a specific speed of {impeller.specific_speed:.0f} is {kind}; the model was made for mixed flow"
        )
    effects = {label: changed.best for label, changed in changes(table, speed)}
    block = impeller_block(name, table)
    if not as_json:
        _print(impeller, effects)
    deliver(block, out, as_json)
    if as_json:
        print_json(
            {
                "best": asdict(impeller.best),
                "specific_speed": impeller.specific_speed,
                "impeller": table.model_dump(),
                "diffuser_angle_deg": blade_angle_deg(impeller.model.diffuser_tangent),
                "shock_free_flow": impeller.model.shock_free_flow,
                "exit_flow_tangent": impeller.model.exit_flow_tangent,
                "table": [asdict(point) for point in impeller.curve()],
                "effects": {label: asdict(best) for label, best in effects.items()},
                "block": block,
            }
        )


def _print(impeller: Impeller, effects: dict[str, PredictedPoint]) -> None:
    def figures(point: PredictedPoint) -> tuple[float, ...]:
        return point.flow_m3_min, point.head_m, point.shaft_kw, 100 * point.hydraulic_efficiency

    header = ("Flow, m³/min", "Head, m", "Shaft, kW", "Hydraulic efficiency, %")
    rows = [(*figures(point), "yes" if point.model_holds else "no") for point in impeller.curve()]
    print_grid((*header, "Model holds"), rows)
    print()
    bests = {"as it is": impeller.best, **effects}
    print_grid(("Best point", *header), [(label, *figures(best)) for label, best in bests.items()])
    print(
        f"\nSpecific speed {impeller.specific_speed:.0f}. The impeller's mean exit diameter is "
        f"{2 * impeller.exit_radius_m:.3g} m, and the diffuser's vanes meet the flow at "
        f"{blade_angle_deg(impeller.model.diffuser_tangent):.1f}°."
    )
