"""The station file: one validated TOML file that describes everything."""

from pumphouse.plant.station.loading import example_text, load_example, load_station, parse_station
from pumphouse.plant.station.station import Group, Pump, Station

__all__ = ["Group", "Pump", "Station", "example_text", "load_example", "load_station", "parse_station"]
