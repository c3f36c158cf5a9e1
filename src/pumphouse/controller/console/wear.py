"""How a pump's head has drifted from its curve, as the pump page shows it."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumphouse.controller.logic.phrase import Phrase


@dataclass(frozen=True, slots=True)
class WearTrend:
    """The sequences run in step with `days`, which leaves out those on which the pump did not run."""

    verdict: Phrase
    days: Sequence[str] = ()  # such as "2026-10-12"
    head_ratio: Sequence[float] = ()  # measured head over the curve's at the same flow; 1 is as new
    uncertainty: Sequence[float] = ()  # half the width of the ratio's 95% interval
