"""`pumphouse plant`."""

from typing import Annotated

import typer

from pumphouse.cli.logs import logging_to_stderr
from pumphouse.cli.options import StationOption, finite
from pumphouse.cli.run import bare_host
from pumphouse.plant.station import load_station
from pumphouse.plant.station.io import SIMULATOR_HOST, SIMULATOR_PORT


def _level(help_text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        min=-500, max=6000, metavar="M", callback=finite, help=help_text
    )
    return option


def plant(
    station_file: StationOption = None,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", callback=bare_host, help="Where to listen.")
    ] = SIMULATOR_HOST,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="0 picks a free one.")
    ] = SIMULATOR_PORT,
    lake: Annotated[float | None, _level("The starting level; by default, one that wants a pump.")] = None,
    river: Annotated[float | None, _level("The river's level; by default, too high for the sluice.")] = None,
    inflow: Annotated[
        float | None,
        typer.Option(min=0, max=100_000, metavar="M3S", callback=finite, help="The steady inflow."),
    ] = None,
    fault: Annotated[
        list[str] | None, typer.Option(metavar="NAME[:TARGET]@SECONDS[+DURATION]", help="Repeatable.")
    ] = None,
    speed: Annotated[
        float, typer.Option(min=0.1, max=600, metavar="N", callback=finite, help="Times real time.")
    ] = 1,
) -> None:
    """Serve the simulated plant over Modbus TCP. Levels and inflow default to the built-in storm's first."""
    from pumphouse.controller.supervision import run_until_signalled
    from pumphouse.sim.live import run_plant, steady_plant
    from pumphouse.sim.physics import parse_fault

    station = load_station(station_file)
    simulated = steady_plant(
        station, lake, river, inflow, [parse_fault(text, station) for text in fault or ()]
    )
    with logging_to_stderr():
        run_until_signalled(run_plant(simulated, host, port, speed))
