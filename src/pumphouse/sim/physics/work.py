"""What the pumps take from their shafts, and how many cavitate, over one step."""

from collections.abc import Iterable
from typing import NamedTuple

from pumphouse.sim.physics.pump import MainPump
from pumphouse.sim.physics.state import Totals


class Work(NamedTuple):
    shaft_kw: float = 0.0
    shaft_kw_per_s: float = 0.0
    cavitating: int = 0

    def add_to(self, totals: Totals, elapsed_s: float) -> None:
        totals.shaft_kwh += (self.shaft_kw + self.shaft_kw_per_s * elapsed_s / 2) * elapsed_s / 3600
        totals.cavitation_s += self.cavitating * elapsed_s


def work_of(pumps: Iterable[MainPump], length_s: float) -> Work:
    first_kw, last_kw, cavitating = 0.0, 0.0, 0
    for pump in pumps:
        if pump.state.energised:
            first, last, drag_kw = pump.first, pump.last, pump.motor.drag_kw
            first_kw += first.shaft_kw + drag_kw
            last_kw += last.shaft_kw + drag_kw
            if first.flow_m3_s > 0 and last.cavitation and first.cavitation:
                cavitating += 1
    return Work(first_kw, (last_kw - first_kw) / length_s, cavitating)
