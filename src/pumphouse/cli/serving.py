"""What the commands that show a console on loopback have in common."""

import os
import socket
import sys
import webbrowser
from threading import Thread
from typing import Annotated

import typer

from pumphouse.plant.station import Station

NoBrowserOption = Annotated[bool, typer.Option("--no-browser", help="Do not open the console.")]


def console_port(given: int | None, station: Station) -> int:
    """The one after the station's own, which a real controller may need. If that is taken, any."""
    if given is not None:
        return given
    try:
        with socket.create_server(("127.0.0.1", (station.console.port + 1) % 65536)) as probe:
            return int(probe.getsockname()[1])
    except OSError:
        return 0


def open_browser(url: str) -> None:
    """Not without a screen, where `webbrowser` would start a text browser on top of the log."""
    if sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
