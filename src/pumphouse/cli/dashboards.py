"""`pumphouse dashboards`."""

from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.options import JsonOption, StationOption, print_json, writing
from pumphouse.plant.station import load_station


def dashboards(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="Grafana's provisioning folder.")],
    station_file: StationOption = None,
    influx_url: Annotated[
        str | None, typer.Option(metavar="URL", help="InfluxDB, as Grafana reaches it.")
    ] = None,
    simulated: Annotated[
        bool, typer.Option("--simulated", help="Alert on the station's simulated data, not its real data.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Write Grafana's dashboards, alert rules and data sources, over those that it wrote before."""
    from pumphouse.dashboards.provisioning import provisioning_files

    station = load_station(station_file)
    influx = station.influx.with_url(influx_url, "--influx-url")
    files = provisioning_files(station, influx.url, simulated=simulated)
    for name, text in files.items():
        path = directory / name
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
    if as_json:
        print_json({"files": list(files)})
    else:
        print(f"Wrote {len(files)} files for {station.name} under {directory}. Restart Grafana to load them.")
