"""What the station should be doing: how many pumps, and in which arrangement."""

from pumphouse.controller.logic.handles import HANDLE_WORDS
from pumphouse.controller.logic.messages import Plan
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.settings import Settings
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.hydraulics import Arrangement
from pumphouse.plant.station import Station

START_CONFIRM_S = 3.0  # a spike too small to be caught as one must not start a pump


class Demand:
    def __init__(self, station: Station, settings: Settings) -> None:
        self._station = station
        self._settings = settings
        self._pump_count = len(station.pumps)

    def update(self, tick: Tick) -> None:
        state = tick.state
        if state.plan and (tick.reached(state.plan_lapses_s) or self._settings.now.planner_mode != "act"):
            state.plan = None
        if tick.lake_m is not None:  # with no level at all, the station carries on as it is
            self._stage(tick, tick.lake_m)
            if state.plan and not tick.above("lake", tick.lake_m, state.plan.floor_m):
                state.plan_floored = True
        if self._station.pairs:
            self._choose_arrangement(tick)
        elif state.plan:
            self.arrange(tick, "parallel")

    def plan_in_force(self, tick: Tick) -> Plan | None:
        """A plan is only as good as the levels that it was made from."""
        return None if tick.lake_m is None else tick.state.plan

    def pumps_wanted(self, tick: Tick) -> int:
        state = tick.state
        if state.gravity:
            return 0
        plan = self.plan_in_force(tick)
        if plan is None:
            return state.memory.level_stage
        planned = 0 if state.plan_floored else plan.pumps
        return max(planned, state.memory.level_stage) if tick.standing("lake.lake-high") else planned

    def arrange(self, tick: Tick, arrangement: Arrangement) -> None:
        memory = tick.state.memory
        if memory.arrangement not in (None, arrangement):
            text = say("The station changes over to {to}", to=HANDLE_WORDS[arrangement])
            tick.report("changeover", "station", arrangement, text)
        memory.arrangement = arrangement

    def _stage(self, tick: Tick, lake_m: float) -> None:
        settings, memory = self._settings, tick.state.memory
        stage = called = min(memory.level_stage, self._pump_count)
        while called < self._pump_count and tick.above("lake", lake_m, settings.start_level_m(called + 1)):
            called += 1
        while called > 0 and not tick.above("lake", lake_m, settings.stop_level_m(called)):
            called -= 1
        if (called > stage and tick.held("stage up", START_CONFIRM_S)) or (
            called < stage and tick.held("stage down", self._station.control.stop_hold_s)
        ):
            stage = called
        memory.level_stage = stage

    def _choose_arrangement(self, tick: Tick) -> None:
        memory, now, lift_m = tick.state.memory, self._settings.now, tick.lift_m
        if lift_m is not None:
            threshold_m = now.parallel_below_m if memory.advised == "series" else now.series_above_m
            called: Arrangement = "series" if tick.above("lift", lift_m, threshold_m) else "parallel"
            if memory.advised is None or (
                called != memory.advised
                and tick.held(f"to {called}", self._station.control.changeover_hold_s)
            ):
                memory.advised = called
        if plan := self.plan_in_force(tick):
            self.arrange(tick, plan.arrangement)
        elif memory.advised and (now.changeover == "auto" or memory.arrangement is None):
            self.arrange(tick, memory.advised)
