"""`pumphouse curve plot`."""

from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.engineering import PumpOption, number
from pumphouse.cli.options import StationOption, writing
from pumphouse.plant.curves.chart import chart_page
from pumphouse.plant.errors import InputError
from pumphouse.plant.hydraulics import chosen_pump_type
from pumphouse.plant.station import load_station

MAX_LIFTS = 20


def plot(
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")] = Path("curves.html"),
    lift: Annotated[list[float] | None, number("M", "A system curve's lift. Repeatable.", -100, 1e4)] = None,
    pump: PumpOption = None,
    station_file: StationOption = None,
) -> None:
    """Draw single, parallel and series curves over the system curves, as a page that needs no network."""
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: the plot is a web page; give --out a name that ends in .html")
    if len(lift or ()) > MAX_LIFTS:
        raise InputError(f"--lift: give at most {MAX_LIFTS}")
    station = load_station(station_file)
    page = chart_page(station, chosen_pump_type(station, pump), lift or ())
    with writing(out):
        out.write_text(page, encoding="utf-8")
    print(f"Wrote {out}")
