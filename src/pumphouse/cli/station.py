"""`pumphouse init` and `pumphouse check`: making and checking a station file."""

from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.engineering import write_new
from pumphouse.cli.options import JsonOption, StationOption, print_json
from pumphouse.plant.iolist import io_list
from pumphouse.plant.review import review
from pumphouse.plant.station import example_text, load_station


def init(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it does not exist.")],
    example: Annotated[str, typer.Option(metavar="NAME", help="tega or wet-well.")] = "tega",
) -> None:
    """Write DIR/station.toml, an annotated station file to start from. It never overwrites one."""
    path = directory / "station.toml"
    write_new(path, example_text(example))
    print(f"Wrote {path}. Edit it, then run: pumphouse check --station {path}")


def check(station_file: StationOption = None, as_json: JsonOption = False) -> None:
    """Validate a station file, and warn of what looks wrong in the design. Warnings still exit 0."""
    station = load_station(station_file)
    signals, concerns = len(io_list(station)), review(station)
    if as_json:
        warnings = [
            {"topic": each.topic, "pump_type": each.pump_type, "text": each.text} for each in concerns
        ]
        print_json(
            {"name": station.name, "pumps": len(station.pumps), "signals": signals, "warnings": warnings}
        )
        return
    print(f"{station.name} is valid. Pumps: {len(station.pumps)}. Signals: {signals}.")
    for concern in concerns:
        print(f"warning: {concern}")
