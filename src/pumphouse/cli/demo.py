"""`pumphouse demo`."""

from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from pumphouse.cli.logs import logging_to_stderr
from pumphouse.cli.options import StationOption, finite
from pumphouse.cli.run import InfluxOption, MqttOption, PortOption, overridden
from pumphouse.cli.serving import NoBrowserOption, open_browser, port_or_any
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station, load_station


def demo(
    station_file: StationOption = None,
    port: PortOption = None,
    speed: Annotated[
        float, typer.Option(min=0.1, max=10_000, metavar="N", callback=finite, help="Times real time.")
    ] = 30,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the journal here; by default it is thrown away.")
    ] = None,
    no_browser: NoBrowserOption = False,
    influx_url: InfluxOption = None,
    mqtt_url: MqttOption = None,
) -> None:
    """Run the controller and its console against the simulated plant, in a built-in storm."""
    from pumphouse.controller.supervision import run_until_signalled
    from pumphouse.sim.demo import run_demo

    def announce(url: str) -> None:
        print(f"{station.name} in a storm, at {speed:g} times real time: {url} (Ctrl-C ends it)", flush=True)
        if not no_browser:
            open_browser(url)

    station = _without_servers(load_station(station_file))
    if port is None:
        port = port_or_any(station.console.port)
    elif port_or_any(port) != port:
        raise InputError(f"--port: {port} is taken or not allowed; choose another, or 0 for any free one")
    station = overridden(station, None, port, influx_url, mqtt_url)
    with (
        nullcontext(data) if data else TemporaryDirectory(prefix="pumphouse-") as folder,
        logging_to_stderr(),
    ):
        run_until_signalled(run_demo(station, Path(folder), speed, announce))


def _without_servers(station: Station) -> Station:
    """A demo sends nothing to the real station's database and broker."""
    nowhere = {"url": None}
    return station.model_copy(
        update={
            "influx": station.influx.model_copy(update=nowhere),
            "mqtt": station.mqtt.model_copy(update=nowhere),
        }
    )
