"""The flow along one way from well to river, through one pump or two, at any speed and valve opening."""

import math
from collections.abc import Callable
from typing import NamedTuple

from pumphouse.plant.hydraulics import Hydraulics

HEAD_LOST_TO_CAVITATION = 0.3  # with no NPSH at all
DRY_POWER = 0.15  # of the power at shut-off


class Stage(NamedTuple):
    speed: float  # of rated; a pump that turns backwards counts as still
    full: bool
    head_ratio: float  # of a new impeller's
    loss_ratio: float  # of clean pipes'


class Duty(NamedTuple):
    """What one pump is doing."""

    flow_m3_s: float
    suction_m: float  # the inlet's pressure head, above the well's level
    head_m: float
    shaft_kw: float
    cavitation: float  # the share of the required NPSH that is missing


AT_REST = Duty(0.0, 0.0, 0.0, 0.0, 0.0)
_SOUND = Stage(1.0, True, 1.0, 1.0)


class Line:
    """One pump type's curves, extended by the affinity laws to part speed, run-out and reverse flow."""

    def __init__(self, hydraulics: Hydraulics, impeller_top_m: float) -> None:
        self.hydraulics = hydraulics
        self.shut_off_m = hydraulics.head_m(0.0)
        self._crest_m = impeller_top_m
        self._last_m3_s = hydraulics.head_m.xs[-1]
        self._stalled_s2_m5 = 0.5 * self.shut_off_m / hydraulics.best_flow_m3_s**2

    def pushes(self, stages: tuple[Stage, ...], opening: float, well_m: float, river_m: float) -> bool:
        """Whether the water presses the discharge valve open."""
        if not all(stage.full for stage in stages):
            return False
        if opening >= 1:  # a curve with a hump goes on delivering above its shut-off head
            return self.duties(stages, opening, well_m, river_m)[0].flow_m3_s > 0
        return self._surplus_m(stages, 1.0, well_m, river_m, 0.0) > 0

    def back_head_m(self, stages: tuple[Stage, ...], well_m: float, river_m: float) -> float:
        """The head behind a reverse flow: a full casing is a siphon, and an empty one is a weir."""
        siphon = all(stage.full for stage in stages)
        return max(0.0, river_m - (well_m if siphon else max(well_m, self._crest_m)))

    def duties(
        self, stages: tuple[Stage, ...], opening: float, well_m: float, river_m: float
    ) -> tuple[Duty, ...]:
        if opening >= 1 and stages[0] == stages[-1] == _SOUND:
            flow = self.hydraulics.flow_m3_s(river_m - well_m, series=len(stages) == 2)
            duties = self._duties_at(stages, well_m, flow)
            if 0 < flow < self._last_m3_s and not duties[0].cavitation:
                return duties
        return self._duties_at(stages, well_m, self._flow_m3_s(stages, opening, well_m, river_m))

    def _flow_m3_s(self, stages: tuple[Stage, ...], opening: float, well_m: float, river_m: float) -> float:
        if opening <= 0:
            return 0.0
        resistance = self._resistance_s2_m5(stages, opening)
        if all(stage.full for stage in stages):
            at_rest_m = self._surplus_m(stages, opening, well_m, river_m, 0.0)
            if at_rest_m > 0:
                most = self._last_m3_s + math.sqrt(at_rest_m / (resistance + self._stalled_s2_m5))
                return _root(lambda q: self._surplus_m(stages, opening, well_m, river_m, q), at_rest_m, most)
            back_m = -at_rest_m
        else:
            back_m = self.back_head_m(stages, well_m, river_m)
        return -math.sqrt(back_m / (resistance + len(stages) * self._stalled_s2_m5))

    def _resistance_s2_m5(self, stages: tuple[Stage, ...], opening: float) -> float:
        pump = self.hydraulics
        inlet = pump.suction_s2_m5 * stages[0].loss_ratio
        outlet = pump.discharge_s2_m5 + (pump.crossover_s2_m5 if len(stages) == 2 else 0.0)
        throttle = 4 * (1 / opening - 1) ** 2 * pump.velocity_head_s2_m5  # as a sudden enlargement
        return inlet + outlet * stages[-1].loss_ratio + throttle

    def _surplus_m(
        self, stages: tuple[Stage, ...], opening: float, well_m: float, river_m: float, flow: float
    ) -> float:
        head_m = sum(duty.head_m for duty in self._duties_at(stages, well_m, flow))
        return head_m - (river_m - well_m) - self._resistance_s2_m5(stages, opening) * flow * flow

    def _duties_at(self, stages: tuple[Stage, ...], well_m: float, flow: float) -> tuple[Duty, ...]:
        pump, square = self.hydraulics, flow * abs(flow)
        velocity_m = pump.velocity_head_s2_m5 * flow * flow
        still_npsh_m = pump.npsh_available_m(well_m, 0.0)
        duties, gained_m, inlet_s2_m5 = [], 0.0, pump.suction_s2_m5
        for speed, full, head_ratio, loss_ratio in stages:
            gained_m -= inlet_s2_m5 * loss_ratio * square
            head_m, shaft_kw, cavitation = 0.0, DRY_POWER * pump.shaft_kw.ys[0] * speed**3, 0.0
            if full:
                on_curve = min(max(flow, 0.0), speed * self._last_m3_s)
                rated = on_curve / speed if speed else 0.0
                needed_m = pump.npsh_required_m(rated) * speed * speed
                if needed_m > max(0.0, still_npsh_m + gained_m):
                    cavitation = min(1.0, 1 - (still_npsh_m + gained_m) / needed_m)
                head_m = pump.head_m(rated) * speed * speed * head_ratio
                head_m *= 1 - HEAD_LOST_TO_CAVITATION * cavitation
                head_m -= self._stalled_s2_m5 * (square - on_curve * on_curve)
                shaft_kw = pump.shaft_kw(rated) * speed**3
            duties.append(Duty(flow, gained_m - velocity_m, head_m, shaft_kw, cavitation))
            gained_m += head_m
            inlet_s2_m5 = pump.crossover_s2_m5
        return tuple(duties)


def _root(surplus: Callable[[float], float], at_zero: float, high: float) -> float:
    """Where a function that is positive at 0 and negative at `high` crosses zero (the Illinois method)."""
    old, at_old, new, at_new = 0.0, at_zero, high, surplus(high)
    for _ in range(50):
        if abs(at_new) < 1e-4 or at_new == at_old:
            break
        guess = new - at_new * (new - old) / (at_new - at_old)
        at_guess = surplus(guess)
        old, at_old = (new, at_new) if at_guess * at_new < 0 else (old, at_old / 2)
        new, at_new = guess, at_guess
    return new
