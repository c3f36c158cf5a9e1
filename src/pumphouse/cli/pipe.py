"""`pumphouse pipe`: friction, fittings, surge, and roughness from measurements."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.engineering import (
    ColumnOption,
    DecimalOption,
    SheetOption,
    UnitOption,
    blaming,
    named_columns,
    notices,
    number,
    print_grid,
)
from pumphouse.cli.options import JsonOption, notice, print_json
from pumphouse.plant.errors import InputError
from pumphouse.plant.pipes.fittings import SPELLINGS, coefficient
from pumphouse.plant.pipes.formulas import DEFAULT_FORMULA, FORMULAS, Formula, formula_named
from pumphouse.plant.pipes.friction import area_m2, friction_factor, velocity_head_m
from pumphouse.plant.pipes.surge import Material, surge_m, wave_speed_m_s

_ROUGHNESS_HELP = " ".join(f"For {name}: {each.meaning}." for name, each in FORMULAS.items())
_LABELS = {
    "velocity_m_s": "Velocity, m/s",
    "flow_m3_min": "Flow, m³/min",
    "gradient": "Gradient, m/m",
    "friction_factor": "Darcy–Weisbach f",
    "friction_loss_m": "Friction loss, m",
    "fittings_k": "Fittings' K",
    "fittings_loss_m": "Fittings' loss, m",
    "total_loss_m": "Total loss, m",
    "wave_speed_m_s": "Wave speed, m/s",
    "round_trip_s": "Wave's round trip, s",
    "surge_m": "Surge, m",
}


def pipe(
    diameter: Annotated[float, number("M", "The bore, in metres.", 0.005, 20)],
    formula: Annotated[str, typer.Option(metavar="NAME", help=f"{', '.join(FORMULAS)}.")] = DEFAULT_FORMULA,
    roughness: Annotated[str | None, typer.Option(metavar="X", help=_ROUGHNESS_HELP)] = None,
    gradient: Annotated[float | None, number("S", "Head lost to friction, in m per m.", 1e-9, 1)] = None,
    flow: Annotated[float | None, number("M3_MIN", "The flow, in m³/min.", 1e-5, 1e5)] = None,
    velocity: Annotated[float | None, number("M_S", "The mean velocity, in m/s.", 1e-4, 50)] = None,
    length: Annotated[float | None, number("M", "The length, in metres.", 0.01, 1e6)] = None,
    fitting: Annotated[
        list[str] | None, typer.Option(metavar="KIND", help=f"Repeatable: {SPELLINGS}.")
    ] = None,
    closure: Annotated[float | None, number("S", "Seconds in which the flow is stopped.", 0, 1e5)] = None,
    wall: Annotated[float | None, number("M", "The wall's thickness in metres, for surge.", 5e-4, 1)] = None,
    material: Annotated[Material, typer.Option(help="Of the wall, for surge.")] = "steel",
    measurements: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Velocity or flow against gradient or head lost.")
    ] = None,
    column: ColumnOption = None,
    flow_unit: UnitOption = None,
    velocity_unit: UnitOption = None,
    loss_unit: UnitOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    as_json: JsonOption = False,
) -> None:
    """Work out a full pipe, in metres and seconds whatever the formula.

    Give two of roughness, gradient, and flow or velocity, and get the third. Or fit the roughness to
    a table of measurements.
    """
    with blaming("--formula"):
        chosen = formula_named(formula)
    if measurements:
        from pumphouse.plant.curves.columns import Choices
        from pumphouse.plant.pipes.measurements import read_measurements

        units = {"flow": flow_unit, "velocity": velocity_unit, "loss": loss_unit}
        choices = Choices(named_columns(column), units, sheet, decimal)
        measured, notes = read_measurements(measurements, choices, diameter, length)
        notices(notes)
        return _print_fits(chosen, diameter, measured, as_json)
    if sum(given is not None for given in (roughness, gradient, flow, velocity)) != 2 or (flow and velocity):
        raise InputError("give two of --roughness, --gradient, and --flow or --velocity; or --measurements")
    velocity = flow / 60 / area_m2(diameter) if flow else velocity
    if velocity and gradient:
        return _print_fits(chosen, diameter, [(velocity, gradient)], as_json)

    with blaming("--roughness"):
        rough = chosen.roughness(roughness or "", diameter)
    if chosen.name == DEFAULT_FORMULA and rough > 0.01:
        notice(f"--roughness is in metres, so this is {1000 * rough:g} mm; write {rough:g}mm for millimetres")
    velocity = velocity or chosen.velocity_m_s(diameter, gradient or 0, rough)
    gradient = gradient or chosen.gradient(diameter, velocity, rough)
    result = {
        "velocity_m_s": velocity,
        "flow_m3_min": 60 * velocity * area_m2(diameter),
        "gradient": gradient,
        "friction_factor": friction_factor(diameter, gradient, velocity),
        **_losses(diameter, velocity, gradient, length, fitting or []),
    }
    if closure is not None:
        result |= _surge(velocity, length, closure, wave_speed_m_s(diameter, wall, material))
    if as_json:
        return print_json({"formula": chosen.name, "roughness": rough, **result})
    return print_grid(("Formula", chosen.name), [(_LABELS[key], value) for key, value in result.items()])


def _losses(
    diameter_m: float, velocity_m_s: float, gradient: float, length_m: float | None, fittings: list[str]
) -> dict[str, float]:
    if not length_m and not fittings:
        return {}
    with blaming("--fitting"):
        k = sum(coefficient(fitting, diameter_m) for fitting in fittings)
    friction_m, fittings_m = gradient * (length_m or 0), k * velocity_head_m(velocity_m_s)
    return {
        "friction_loss_m": friction_m,
        "fittings_k": k,
        "fittings_loss_m": fittings_m,
        "total_loss_m": friction_m + fittings_m,
    }


def _surge(
    velocity_m_s: float, length_m: float | None, closure_s: float, wave_m_s: float
) -> dict[str, float]:
    if not length_m:
        raise InputError("--closure needs the pipe's --length, in metres")
    return {
        "wave_speed_m_s": wave_m_s,
        "round_trip_s": 2 * length_m / wave_m_s,
        "surge_m": surge_m(velocity_m_s, length_m, closure_s, wave_m_s),
    }


def _print_fits(
    chosen: Formula, diameter_m: float, measured: Sequence[tuple[float, float]], as_json: bool
) -> None:
    from pumphouse.plant.pipes.roughness import fit_roughness, mean_friction_factor

    fits = {name: fit_roughness(each, diameter_m, measured) for name, each in FORMULAS.items()}
    if (own := fits[chosen.name]) is None:
        raise InputError(
            f"no real pipe of {diameter_m:g} m gives these figures by {chosen.name}; "
            "check the bore and the units"
        )
    factor = mean_friction_factor(diameter_m, measured)
    if as_json:
        every = {
            name: fit and {"roughness": fit.roughness, "scatter": fit.scatter} for name, fit in fits.items()
        }
        summary = {"formula": chosen.name, "roughness": own.roughness, "friction_factor": factor}
        print_json({**summary, "points": len(measured), "fits": every})
        return
    rows = [
        (name, fit.roughness, f"{fit.scatter:.2%}") if fit else (name, None, None)
        for name, fit in fits.items()
    ]
    print_grid(("Formula", "Roughness", "Scatter in velocity"), rows)
    print(f"Darcy–Weisbach f: {factor:.4f}. Measurements: {len(measured)}.")
