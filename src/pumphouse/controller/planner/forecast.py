"""What the planner is told to expect."""

from dataclasses import dataclass

from pumphouse.controller.logic.phrase import Phrase
from pumphouse.plant.polyline import Polyline


@dataclass(frozen=True, slots=True)
class Forecast:
    """Its lines run against seconds from `zero_s`."""

    zero_s: float  # Unix time
    duration_s: float
    inflow_m3_s: Polyline
    river_m: Polyline | None  # without one, the river is taken to stay where it is

    @property
    def end_s(self) -> float:
        return self.zero_s + self.duration_s


class LookAheadError(Exception):
    """There can be no plan, and the operator must be told why."""

    def __init__(self, why: Phrase) -> None:
        super().__init__(why)
        self.why = why
