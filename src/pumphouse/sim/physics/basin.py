"""The lake, the well behind its screen, and the sluice to the river."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.lake import Storage
from pumphouse.plant.station import Station
from pumphouse.plant.water import GRAVITY_M_S2
from pumphouse.sim.physics.panel import Panel
from pumphouse.sim.physics.ramp import INSTANT_S, LONGEST_STEP_S, Step
from pumphouse.sim.physics.state import PlantState, Totals
from pumphouse.sim.physics.valve import Valve
from pumphouse.sim.physics.weather import Weather, corners, slope

LAKE_STEP_M, RIVER_STEP_M = 0.05, 0.1  # the most that each may move in one step
SLUICE_STEP_M = 0.01  # of the river, while a few centimetres of fall decide the sluice's flow
BEND_M = 0.001  # how far a corner in the weather may take a level off its course within a step
WELL_M_PER_S, WELL_SETTLED_M, WELL_SETTLING_S = 0.02, 0.02, 5.0


class LevelRates(NamedTuple):
    lake_m_s: float
    well_m_s: float
    river_m_s: float


class Basin:
    def __init__(
        self, station: Station, pumps: Sequence[Hydraulics], weather: Weather, state: PlantState, panel: Panel
    ) -> None:
        self._storage, self._state, self._panel = Storage(station.lake), state, panel
        self.sluice, self._sluice_m2 = None, 0.0
        if station.sluice:
            self.sluice = Valve("sluice", "open", station.sluice.stroke_s, None, state, panel)
            self._sluice_m2 = station.sluice.effective_area_m2
        self._screen_s2_m5 = station.intake.resistance_s2_m5
        self._capacity_m3_s = sum(pump.best_flow_m3_s for pump in pumps)
        self._head_m = min(pump.head_m(pump.best_flow_m3_s) for pump in pumps)
        self._least_area_m2 = min(station.lake.area_m2)
        self._bottom_m, self._top_m = station.lake.level_m[0], station.lake.level_m[-1]
        self._pumped_m3_s = self._pumped_m3_s2 = self._gravity_m3_s = self._inflow_before_m3 = 0.0
        self.forecast(weather)

    def forecast(self, weather: Weather) -> None:
        self.weather = weather
        river = corners(weather.river_m, BEND_M / LONGEST_STEP_S)
        inflow = corners(weather.inflow_m3_s, 2 * BEND_M * self._least_area_m2 / LONGEST_STEP_S**2)
        self._corners_s = sorted([*river, *inflow, math.inf])

    def levels_m(self, elapsed_s: float) -> tuple[float, float, float]:
        """Lake, well and river."""
        state = self._state
        lake_m3 = state.lake_m3
        if elapsed_s:
            inflow_m3, pumped_m3, gravity_m3 = self._moved_m3(elapsed_s)
            lake_m3 += inflow_m3 - pumped_m3 - gravity_m3
        lake_m = self._storage.level_m(lake_m3)
        return (
            lake_m,
            lake_m - state.drawdown_m.after(elapsed_s),
            self.weather.river_m(state.step_s + elapsed_s),
        )

    def rates(self, elapsed_s: float) -> LevelRates:
        time_s, drawdown = self._state.step_s + elapsed_s, self._state.drawdown_m
        out_m3_s = self._pumped_m3_s + self._pumped_m3_s2 * elapsed_s + self._gravity_m3_s
        area_m2 = self._storage.area_m2(self.levels_m(elapsed_s)[0])
        lake_m_s = (self.weather.inflow_m3_s(time_s) - out_m3_s) / area_m2
        return LevelRates(
            lake_m_s, lake_m_s - drawdown.per_s, slope(self.weather.river_m, time_s + INSTANT_S)
        )

    def count(self, elapsed_s: float, totals: Totals) -> float:
        """Add this much of the step to the totals, and return what the lake then holds."""
        inflow_m3, pumped_m3, gravity_m3 = self._moved_m3(elapsed_s)
        totals.inflow_m3 += inflow_m3
        totals.pumped_m3 += pumped_m3
        totals.gravity_m3 += gravity_m3
        lake_m3 = self._state.lake_m3 + inflow_m3 - pumped_m3 - gravity_m3
        totals.peak_lake_m = max(totals.peak_lake_m, self._storage.level_m(lake_m3))
        return lake_m3

    def begin(self, step: Step, lake_m: float, pumped_m3_s: float) -> tuple[float, float]:
        """Settle the step's length, and return the well and river levels expected at its end."""
        weather, start_s, drawdown_m = self.weather, step.start_s, self._state.drawdown_m.value
        self._pumped_m3_s, self._inflow_before_m3 = pumped_m3_s, weather.inflow_m3(start_s)
        if self.sluice:
            self.sluice.drive(step)
        step.limit(self._corners_s[bisect_right(self._corners_s, start_s + INSTANT_S)] - start_s)
        if river_m_s := slope(weather.river_m, start_s + INSTANT_S):
            draining = self.sluice and not self.sluice.facts.shut
            step.limit((SLUICE_STEP_M if draining else RIVER_STEP_M) / abs(river_m_s))
        if abs(self._loss_m(pumped_m3_s) - drawdown_m) > WELL_SETTLED_M:
            step.limit(WELL_SETTLING_S)
        area_m2 = self._storage.area_m2(lake_m)
        if inflow_m3_s2 := slope(
            weather.inflow_m3_s, start_s + INSTANT_S
        ):  # or a crest could hide in the step
            step.limit(math.sqrt(8 * BEND_M * area_m2 / abs(inflow_m3_s2)))
        rise_m = self._rise_m(step, lake_m, area_m2)
        # Far beyond its table the lake has drowned everything, and small steps would never end.
        most_m = LAKE_STEP_M * max(1.0, lake_m - self._top_m, self._bottom_m - lake_m)
        while abs(rise_m) > most_m and step.length_s > INSTANT_S:
            step.limit(0.9 * step.length_s * most_m / abs(rise_m))
            rise_m = self._rise_m(step, lake_m, area_m2)
        return lake_m + rise_m - drawdown_m, weather.river_m(start_s + step.length_s)

    def end(self, step: Step, pumped_m3_s: float) -> None:
        self._pumped_m3_s2 = (pumped_m3_s - self._pumped_m3_s) / step.length_s
        drawdown, loss_m = self._state.drawdown_m, self._loss_m(pumped_m3_s)
        # A lower well means less flow and so less loss. Allowing for that stops the level ringing.
        change_m = (loss_m - drawdown.value) / (1 + 2 * abs(loss_m) / self._head_m)
        step.glide(drawdown, drawdown.value + change_m, min(abs(change_m) / step.length_s, WELL_M_PER_S))

    def _loss_m(self, flow_m3_s: float) -> float:
        clog_s2_m5 = self._panel.faults.get(("screen-clog", ""), 0.0) / self._capacity_m3_s**2
        return (self._screen_s2_m5 + clog_s2_m5) * flow_m3_s * abs(flow_m3_s)

    def _moved_m3(self, elapsed_s: float) -> tuple[float, float, float]:
        return (
            self.weather.inflow_m3(self._state.step_s + elapsed_s) - self._inflow_before_m3,
            (self._pumped_m3_s + self._pumped_m3_s2 * elapsed_s / 2) * elapsed_s,
            self._gravity_m3_s * elapsed_s,
        )

    def _rise_m(self, step: Step, lake_m: float, area_m2: float) -> float:
        """Of the lake. The sluice's Q = A·√(2g·Δh) is taken at the step's end, so it cannot overshoot."""
        length_s, end_s = step.length_s, step.start_s + step.length_s
        inflow_m3 = self.weather.inflow_m3(end_s) - self._inflow_before_m3
        rise_m = (inflow_m3 - self._pumped_m3_s * length_s) / area_m2
        self._gravity_m3_s = 0.0
        if self.sluice and not self.sluice.facts.shut:
            conveyance = 2 * GRAVITY_M_S2 * (self._sluice_m2 * self.sluice.opening.after(length_s / 2)) ** 2
            fall_m = lake_m + rise_m - self.weather.river_m(end_s)
            relief_m3_s = conveyance * length_s / area_m2 / 2
            flow_m3_s = math.sqrt(relief_m3_s**2 + conveyance * abs(fall_m)) - relief_m3_s
            self._gravity_m3_s = math.copysign(flow_m3_s, fall_m)
        return rise_m - self._gravity_m3_s * length_s / area_m2
