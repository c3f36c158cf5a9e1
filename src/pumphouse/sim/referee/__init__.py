"""Judges the safety rules from the plant's true state. It shares no code with the controller's logic."""

from pumphouse.sim.referee.referee import Referee
from pumphouse.sim.referee.state import Breach, Declared, RefereeState

__all__ = ["Breach", "Declared", "Referee", "RefereeState"]
