"""The plant as it physically behaves. It obeys any output, however foolish."""

from pumphouse.sim.physics.basin import LevelRates
from pumphouse.sim.physics.faults import Fault, parse_fault
from pumphouse.sim.physics.plant import Plant
from pumphouse.sim.physics.state import PlantState, Totals
from pumphouse.sim.physics.storm import Storm, built_in_storm
from pumphouse.sim.physics.weather import Weather

__all__ = [
    "Fault",
    "LevelRates",
    "Plant",
    "PlantState",
    "Storm",
    "Totals",
    "Weather",
    "built_in_storm",
    "parse_fault",
]
