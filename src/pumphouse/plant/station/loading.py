"""Reading station files, the shipped ones included."""

from importlib.resources import files
from pathlib import Path

from pumphouse.plant.errors import InputError
from pumphouse.plant.station.station import FORMAT, Station
from pumphouse.plant.toml_file import parse_toml, read_toml_text

EXAMPLES = ("tega", "wet-well")


def load_station(path: Path | None = None) -> Station:
    """Read and validate a station file; with no path, the shipped Tega file."""
    return load_example("tega") if path is None else parse_station(read_toml_text(path), str(path))


def parse_station(text: str, origin: str = "station file") -> Station:
    return parse_toml(text, Station, origin, newest_format=FORMAT)


def load_example(name: str) -> Station:
    return parse_station(example_text(name), f"{name}.toml")


def example_text(name: str) -> str:
    if name not in EXAMPLES:
        raise InputError(f"there is no example station {name!r}; choose from {', '.join(EXAMPLES)}")
    return (files("pumphouse.plant") / "examples" / f"{name}.toml").read_text(encoding="utf-8")
