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
    return port_or_any((station.console.port + 1) % 65536) if given is None else given


def port_or_any(port: int) -> int:
    """The port if it is free, and otherwise 0, which picks any."""
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return 0
    return port


def open_browser(url: str) -> None:
    """Not without a screen, where `webbrowser` would start a text browser on top of the log."""
    if sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
