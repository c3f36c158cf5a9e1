"""`pumphouse point`: one operating point."""

from typing import Annotated

import typer

from pumphouse.cli.engineering import PumpOption, number
from pumphouse.cli.options import JsonOption, StationOption, notice, print_json
from pumphouse.plant.errors import InputError
from pumphouse.plant.hydraulics import Hydraulics, chosen_pump_type
from pumphouse.plant.station import load_station

_REGIONS = {
    "preferred": "in the preferred region",
    "allowed": "allowed, but outside the preferred region",
    "low": "below the allowed region",
    "high": "above the allowed region",
}


def point(
    suction: Annotated[float, number("M", "The level in the well, in metres.", -500, 6000)],
    discharge: Annotated[float, number("M", "The level in the river, in metres.", -500, 6000)],
    series: Annotated[bool, typer.Option("--series", help="A pair in series, not one pump.")] = False,
    pump: PumpOption = None,
    station_file: StationOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find where a pump works between two levels. In parallel, each pump works at the single pump's point."""
    station = load_station(station_file)
    type_name = chosen_pump_type(station, pump)
    if series and not any(pair.type == type_name for pair in station.pairs):
        raise InputError(f"{station.name} has no pair of type {type_name!r} to run in series; drop --series")
    curves = Hydraulics(station.pump_types[type_name], station.water)
    found, lift_m = curves.point(suction, discharge, series), discharge - suction
    outside = curves.outside_curve(lift_m, series)
    if outside == "shut_off":
        notice(f"a lift of {lift_m:.2f} m is beyond shut-off, so no water is delivered")
    elif outside == "run_out":
        notice(
            f"a lift of {lift_m:.2f} m is beyond the curve's end, which is shown; the true flow is greater"
        )
    if found.npsh_margin_m < -0.005:
        notice(f"the pump cavitates: it needs {-found.npsh_margin_m:.2f} m more NPSH to give this point")

    efficiency, region = curves.efficiency(found.flow_m3_s), curves.region(found.flow_m3_s)
    if as_json:
        print_json(
            {
                "flow_m3_min": 60 * found.flow_m3_s,
                "head_m": found.head_m,
                "shaft_kw": found.shaft_kw,
                "npsh_available_m": found.npsh_available_m,
                "npsh_required_m": found.npsh_required_m,
                "efficiency": efficiency,
                "region": region,
                "beyond_curve": outside,
            }
        )
        return
    print(f"Flow         {60 * found.flow_m3_s:.1f} m³/min, {_REGIONS[region]}")
    print(f"Head         {found.head_m:.2f} m{' from each pump' if series else ''}")
    print(f"Shaft power  {found.shaft_kw:.1f} kW{' for both' if series else ''}, {efficiency:.1%} efficient")
    print(f"NPSH         {found.npsh_available_m:.2f} m available, {found.npsh_required_m:.2f} m required")
