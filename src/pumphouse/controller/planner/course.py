"""One solution: from the forecast and the station as it stands, to a move for every step and level ahead."""

from dataclasses import dataclass

import numpy as np

from pumphouse.controller.logic.levels import LEVEL_DEADBAND_M
from pumphouse.controller.planner.hindsight import Hindsight
from pumphouse.controller.planner.level_rule import Lake, LevelRule
from pumphouse.controller.planner.objectives import (
    economy_ceilings_m,
    is_a_flood,
    levels_m,
    protect_ceilings_m,
)
from pumphouse.controller.planner.programme import DRAIN, WAIT, Programme, Task
from pumphouse.controller.planner.pumping import Pumping
from pumphouse.controller.planner.scales import Scales
from pumphouse.controller.planner.scenarios import Prospect
from pumphouse.controller.planner.situation import Terms
from pumphouse.plant.station import Station

LEAST_SAVING = 0.01  # below this, economy is not worth leaving level control for


@dataclass(frozen=True, slots=True)
class Means:
    """What there is to work with."""

    station: Station
    scales: Scales
    terms: Terms
    rule: LevelRule  # level control
    pumping: Pumping  # with the pairs kept in parallel as long as the curves allow


class Course:
    """With no `programme`, level control does as well as a plan would."""

    def __init__(self, means: Means, prospect: Prospect, past: Hindsight, lake: Lake, move: int) -> None:
        self._means = means
        self.times_s: list[float] = prospect.times_s.tolist()
        self.rivers_m = prospect.expected.river_m
        self._prices = prospect.prices(means.station.planner.tariff, means.station.zone)
        usual = means.rule.run(past.shadow, prospect.expected)
        self.level_control_m = levels_m(usual)
        self.level_control_cost = float(np.dot([each.shaft_kwh for each in usual[1:]], self._prices))

        task = self._task(prospect, past.shadow, lake)
        self.programme = task and Programme(task, means.pumping, means.rule, lake.level_m)
        if self.programme:
            self.lake_m, self.pumps, self.cost = self._follow(self.programme, lake, move)
            same_lake = abs(lake.level_m - past.shadow.level_m) < means.scales.margin_m / 4
            saves = self.cost < (1 - LEAST_SAVING) * self.level_control_cost
            if means.terms.objective == "economy" and same_lake and not saves:
                self.programme = None
        if not self.programme:
            lakes = means.rule.run(lake, prospect.expected)
            self.lake_m, self.cost = levels_m(lakes), self.level_control_cost
            self.pumps = [
                min(each.stage, len(means.terms.pumps)) * (each.shaft_kwh > 0) for each in lakes[1:]
            ]

    def step_at(self, time_s: float) -> int:
        """A look that comes a moment early belongs to the step that it was meant for."""
        step = int((time_s - self.times_s[0]) / (self.times_s[1] - self.times_s[0]) + 0.05)
        return min(step, len(self.times_s) - 2)

    def _task(self, prospect: Prospect, shadow: Lake, lake: Lake) -> Task | None:
        means = self._means
        station, scales, terms, rule = means.station, means.scales, means.terms, means.rule
        feared = prospect.feared(station.catchment.base_flow_m3_s)
        if terms.objective == "economy":
            ceilings_m = economy_ceilings_m(rule, shadow, self.level_control_m, feared, scales)
            end_m, prices = max(terms.seasonal_level_m, self.level_control_m[-1]), self._prices
        elif is_a_flood(rule, max(lake, shadow), [*feared, prospect.expected], scales):
            flat_out = rule.flat_out(means.pumping, scales.floor_m)
            scenarios = [prospect.expected, *feared]
            ceilings_m = protect_ceilings_m(flat_out, lake, scenarios, terms.first_start_m, scales)
            end_m, prices = float(ceilings_m[-1]), np.ones_like(self._prices)
        else:
            return None
        starts_per_hour = min(pump.type.motor.starts_per_hour for pump in station.pumps.values())
        return Task(
            scenario=prospect.expected,
            prices=prices,
            ceilings_m=ceilings_m,
            margin_m=scales.margin_m if terms.objective == "economy" else 0.0,
            override_m=terms.override_m - LEVEL_DEADBAND_M / 2,
            end_m=end_m,
            floor_m=scales.floor_m,
            start_s=3600 / starts_per_hour,
        )

    def _follow(self, programme: Programme, lake: Lake, move: int) -> tuple[list[float], list[int], float]:
        rule, counts = self._means.rule, self._means.pumping.counts
        lakes_m, pumps, cost, stage = [lake.level_m], [], 0.0, lake.stage
        for step, price in enumerate(self._prices.tolist()):
            move = programme.best_move(step, lakes_m[-1], move)
            if self._means.terms.objective == "protect":
                stage = rule.stage(stage, lakes_m[-1])
                move = max(move, DRAIN + rule.rows[stage] if stage else WAIT)
            level_m, shaft_kwh = programme.outcome(step, lakes_m[-1], move)
            lakes_m.append(level_m)
            pumps.append(counts[move - DRAIN] if shaft_kwh else 0)
            cost += price * shaft_kwh
        return lakes_m, pumps, cost
