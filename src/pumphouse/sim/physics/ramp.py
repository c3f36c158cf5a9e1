"""How the plant moves: in straight lines, from one turning point to the next.

The plant chooses its own steps, and callers only look at points along them. So what happens does not depend
on how often anybody looks, and the end of the present step is the earliest that any switch can change.
"""

from collections.abc import Sequence
from dataclasses import dataclass

INSTANT_S = 1e-6  # times closer than this are the same time
LONGEST_STEP_S = 600.0


@dataclass(slots=True)
class Ramp:
    """A quantity as it stood when the step began, and where it is heading."""

    value: float = 0.0
    per_s: float = 0.0
    goal: float = 0.0

    def after(self, elapsed_s: float) -> float:
        if not self.per_s:
            return self.value
        value = self.value + self.per_s * elapsed_s
        return self.goal if (self.goal - value) / self.per_s <= INSTANT_S else value

    def latch(self, was_on: bool, off_at: float = 0.0, on_at: float = 1.0) -> bool:
        """A switch with hysteresis."""
        return self.value >= on_at or (was_on and self.value > off_at)


class Step:
    """The stretch of time being planned. Every part shortens it to its own next turning point."""

    __slots__ = ("claims", "length_s", "ramps", "start_s")

    def __init__(self, start_s: float) -> None:
        self.start_s = start_s
        self.length_s = LONGEST_STEP_S
        self.ramps: list[Ramp] = []
        self.claims = 0  # a part that adds none is at rest, and need not be planned again

    def limit(self, length_s: float) -> None:
        self.claims += 1
        if length_s < self.length_s:
            self.length_s = max(length_s, INSTANT_S)

    def aim(self, ramp: Ramp, goal: float, speed: float, marks: Sequence[float] = ()) -> None:
        """Head for the goal, and end the step there or at the first of the marks on the way."""
        value = ramp.value
        for mark in marks:
            if value < mark < goal or goal < mark < value:
                goal = mark
        self.glide(ramp, goal, speed)
        if ramp.per_s:
            self.limit((goal - value) / ramp.per_s)

    def glide(self, ramp: Ramp, goal: float, speed: float) -> None:
        """Head for a goal whose arrival changes nothing else."""
        if goal == ramp.value or speed <= 0:
            ramp.per_s = 0.0
            return
        ramp.goal = goal
        ramp.per_s = speed if goal > ramp.value else -speed
        self.ramps.append(ramp)

    def prove(self, ramp: Ramp, fed: bool, delay_s: float) -> bool:
        """A flow or pressure switch: made once it has been fed for the delay, and broken at once."""
        if not fed:
            ramp.value = 0.0
        self.aim(ramp, float(fed), 1 / delay_s)
        return ramp.value >= 1
