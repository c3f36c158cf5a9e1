"""The cheapest way to keep the lake under a ceiling, by dynamic programming.

The state is the lake's level and the move last made. A move is to wait, to drain by the sluice down to the
floor, or to do that and run so many pumps; so move m is row m − 1 of the pumping table.
"""

from dataclasses import dataclass

import numpy as np

from pumphouse.controller.planner.level_rule import LevelRule, Scenario
from pumphouse.controller.planner.pumping import Floats, Pumping
from pumphouse.plant.water import GRAVITY_M_S2

WAIT, DRAIN = 0, 1
LEVELS = 240
FORBIDDEN = 1e30
# Penalties for each metre, as multiples of the most that pumping a metre off the lake can cost.
# Interpolation blurs a sharp edge and scares the plan away from it, so a gentle slope comes first.
OVER_CEILING, PAST_MARGIN = 0.1, 1.0  # for each step
OVER_AT_END = 10.0
UNDER_SEASON = 0.0005  # for each step, so that the lake is drawn down no sooner than it need be
NEEDLESS_DRAIN = 1e-7


@dataclass(frozen=True, slots=True)
class Task:
    scenario: Scenario
    prices: Floats  # for each step
    ceilings_m: Floats  # now, and at the end of each step
    margin_m: float  # how far above its ceiling the lake is really too high
    override_m: float  # above it, every pump runs
    end_m: float  # the most at which to end
    floor_m: float
    start_s: float  # a start is thought to cost as much as running for this long


class Programme:
    def __init__(self, task: Task, pumping: Pumping, rule: LevelRule, lake_m: float) -> None:
        """`rule` is level control's, which has the sluice while the plan waits."""
        self._task, self._pumping, self._rule = task, pumping, rule
        lowest_m, highest_m = min(task.floor_m, lake_m), max(float(task.ceilings_m.max()), lake_m)
        self._levels_m = np.linspace(lowest_m, highest_m + max(0.05 * (highest_m - lowest_m), 0.01), LEVELS)
        self._lowest_m, self._cell_m = lowest_m, float(self._levels_m[1] - lowest_m)
        self._rises_m, self._shaft_kwh, allowed = self._effects()
        self._outlay, self._switching = self._solve(allowed)

    def best_move(self, step: int, lake_m: float, last_move: int) -> int:
        return int((self._outlay[step, :, self._cell(lake_m)] + self._switching[last_move]).argmin())

    def outcome(self, step: int, lake_m: float, move: int) -> tuple[float, float]:
        """The level after the step, and the energy that it takes."""
        at = step, move, self._cell(lake_m)
        return lake_m + float(self._rises_m[at]), float(self._shaft_kwh[at])

    def _cell(self, lake_m: float) -> int:
        return min(max(round((lake_m - self._lowest_m) / self._cell_m), 0), LEVELS - 1)

    def _effects(self) -> tuple[Floats, Floats, np.typing.NDArray[np.bool_]]:
        """By step, move and level: the lake's rise, the energy used, and whether the move may be made."""
        task, pumping, storage, levels_m = self._task, self._pumping, self._rule.storage, self._levels_m
        step_s = task.scenario.step_s
        rivers_m = np.array(task.scenario.river_m)[:, None]
        inflow_m3 = np.array(task.scenario.inflow_m3_s)[:, None] * step_s
        volumes_m3 = np.array([storage.volume_m3(level_m) for level_m in levels_m.tolist()])
        areas_m2 = np.array([storage.area_m2(level_m) for level_m in levels_m.tolist()])
        # The level is taken from the table within the grid, and from the area at its ends beyond it.
        far_m3 = [volumes_m3[0] - 1e3 * areas_m2[0], *volumes_m3, volumes_m3[-1] + 1e3 * areas_m2[-1]]
        far_m = [levels_m[0] - 1e3, *levels_m, levels_m[-1] + 1e3]

        def drained_m3(open_above_m: float, shut_below_m: float) -> Floats:
            if not (sluice := self._rule.sluice):
                return np.zeros((len(rivers_m), LEVELS))
            fall_m = np.maximum(levels_m - rivers_m, 0)
            most_m3 = sluice.effective_area_m2 * np.sqrt(2 * GRAVITY_M_S2 * fall_m) * step_s
            lowest_m = np.maximum(shut_below_m, rivers_m + (sluice.open_fall_m + sluice.shut_fall_m) / 2)
            spare_m3 = volumes_m3 + inflow_m3 - np.interp(lowest_m, far_m, far_m3)
            opens = (fall_m > sluice.open_fall_m) & (levels_m > open_above_m)
            return np.where(opens, np.clip(spare_m3, 0, most_m3), 0.0)

        columns = pumping.columns(rivers_m - levels_m)

        def looked_up(table: Floats) -> Floats:
            return table[[0, *range(len(table))]][:, columns].transpose(1, 0, 2)

        by_sluice_m3 = drained_m3(task.floor_m, task.floor_m)[:, None]
        pumps_run = (by_sluice_m3 == 0) & (levels_m >= looked_up(pumping.lowest_lake_m))
        out_m3 = by_sluice_m3 + pumps_run * looked_up(pumping.flow_m3_s) * step_s
        usual_m = (self._rule.open_above_m + self._rule.shut_below_m) / 2
        out_m3[:, WAIT] = drained_m3(usual_m, usual_m) if self._rule.sluice else 0.0
        after_m = np.interp(volumes_m3 + inflow_m3[:, None] - out_m3, far_m3, far_m)

        as_asked = pumping.running == np.array(pumping.counts)[:, None]  # in series, pumps run two by two
        as_asked[-1] = pumping.running[-1] > 0
        allowed = (by_sluice_m3 > 0) | (pumps_run & (looked_up(as_asked) > 0) & (after_m >= task.floor_m))
        allowed[:, : DRAIN + 1] = True
        allowed[:, :-1] &= ~(allowed[:, -1:] & (levels_m > task.override_m))
        return after_m - levels_m, pumps_run * looked_up(pumping.shaft_kw) * (step_s / 3600), allowed

    def _solve(self, allowed: np.typing.NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """The cost of each move and all that follows it, and that of going from one move to another."""
        task, pumping, levels_m = self._task, self._pumping, self._levels_m
        kwh_m3 = float((pumping.shaft_kw / np.maximum(pumping.flow_m3_s, 1e-9)).max()) / 3600
        price = float(task.prices.max()) or 1.0
        metre_cost = price * max(kwh_m3, 1e-3) * self._rule.storage.area_m2(self._rule.starts_m[0])

        after_m = levels_m + self._rises_m
        over_m = np.maximum(after_m - task.ceilings_m[1:, None, None], 0)
        under_m = np.maximum(self._rule.stops_m[0] - after_m, 0)
        past_m = np.maximum(over_m - task.margin_m, 0)
        outlay = metre_cost * (OVER_CEILING * over_m + PAST_MARGIN * past_m + UNDER_SEASON * under_m)
        outlay += self._shaft_kwh * task.prices[:, None, None]
        outlay[:, DRAIN:] += metre_cost * NEEDLESS_DRAIN
        outlay[-1] += metre_cost * OVER_AT_END * np.maximum(after_m[-1] - task.end_m, 0)
        outlay[~allowed] = FORBIDDEN

        counts = np.array([0, *pumping.counts])
        pump_kw = float(pumping.shaft_kw[-1].max()) / max(counts[-1], 1)
        start_cost = float(task.prices.mean()) * pump_kw * task.start_s / 3600
        switching = start_cost * np.maximum(counts - counts[:, None], 0)

        places = np.maximum(after_m - self._lowest_m, 0) / self._cell_m
        cells = np.minimum(places.astype(np.intp), LEVELS - 2)
        shares = places - cells  # above 1 beyond the grid, so that the cost goes on rising there
        cells += LEVELS * np.arange(len(counts))[:, None]
        for step in reversed(range(len(outlay) - 1)):
            to_come = (outlay[step + 1] + switching[:, :, None]).min(axis=1).ravel()
            below = to_come.take(cells[step])
            outlay[step] += below + shares[step] * (to_come[1:].take(cells[step]) - below)
        return outlay, switching
