"""`pumphouse run`."""

from pathlib import Path
from typing import Annotated

import typer
from pydantic import TypeAdapter, ValidationError

from pumphouse.cli.logs import logging_to_stderr
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station, load_station
from pumphouse.plant.station.console import Host

PortOption = Annotated[
    int | None, typer.Option(min=0, max=65535, metavar="N", help="The console's port; 0 picks a free one.")
]
InfluxOption = Annotated[str | None, typer.Option(metavar="URL", help="Send history to this InfluxDB.")]
MqttOption = Annotated[str | None, typer.Option(metavar="URL", help="Publish to this MQTT broker.")]


def bare_host(text: str | None) -> str | None:
    """A callback that holds `--host` to the station file's rule."""
    try:
        return None if text is None else TypeAdapter(Host).validate_python(text)
    except ValidationError:
        raise InputError(f"--host: {text!r} is not a name or an address; write it like 127.0.0.1") from None


def run(
    station_file: Annotated[Path, typer.Option("--station", metavar="FILE", help="The station file.")],
    data: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the journal and accounts.")],
    plant: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Drive the `pumphouse plant` at this address.")
    ] = None,
    host: Annotated[
        str | None, typer.Option(metavar="ADDRESS", callback=bare_host, help="Where the console listens.")
    ] = None,
    port: PortOption = None,
    influx_url: InfluxOption = None,
    mqtt_url: MqttOption = None,
    watch_only: Annotated[
        bool, typer.Option("--watch-only", help="Read the plant and write nothing.")
    ] = False,
) -> None:
    """Run the controller. The options override the station file."""
    from pumphouse.controller.field import run_station
    from pumphouse.controller.supervision import run_until_signalled

    simulator = None if plant is None else _host_and_port(plant)
    station = overridden(load_station(station_file), host, port, influx_url, mqtt_url)
    with logging_to_stderr():
        run_until_signalled(run_station(station, data, simulator=simulator, watch_only=watch_only))


def overridden(
    station: Station, host: str | None, port: int | None, influx_url: str | None, mqtt_url: str | None
) -> Station:
    place = {key: value for key, value in (("host", host), ("port", port)) if value is not None}
    return station.model_copy(
        update={
            "console": station.console.model_copy(update=place),
            "influx": station.influx.with_url(influx_url, "--influx-url"),
            "mqtt": station.mqtt.with_url(mqtt_url, "--mqtt-url"),
        }
    )


def _host_and_port(text: str) -> tuple[str, int]:
    """
    >>> _host_and_port("localhost:5020"), _host_and_port("[::1]:502")
    (('localhost', 5020), ('::1', 502))
    """
    host, _, port = text.strip().rpartition(":")
    if not (host and "/" not in host and port.isdecimal() and len(port) <= 5 and 1 <= int(port) <= 65535):
        raise InputError(f"--plant: {text!r} is not a host and port; write it like 127.0.0.1:5020")
    return host.strip("[]"), int(port)
