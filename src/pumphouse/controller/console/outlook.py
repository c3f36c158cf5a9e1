"""What a planner expects, as the overview shows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pumphouse.controller.logic.messages import Plan
from pumphouse.controller.logic.phrase import Phrase
from pumphouse.plant.hydraulics import Arrangement


@dataclass(frozen=True, slots=True)
class Outlook:
    """The sequences run in step with `times_s`, and are empty when there is no usable forecast."""

    objective: Literal["protect", "economy"]
    acting: bool  # otherwise it only advises
    reason: Phrase
    asks: Plan | None  # what it wants now; None leaves the station to level control
    times_s: Sequence[float] = ()  # Unix time
    lake_m: Sequence[float] = ()  # if the plan is followed
    level_control_m: Sequence[float] = ()  # the lake, if it is not
    pumps: Sequence[int] = ()  # running from each time to the next
    arrangement: Sequence[Arrangement] = ()
