"""The sluice: open while gravity can drain the lake, and never to a higher river."""

from collections.abc import Sequence

from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.messages import Plan
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.settings import Settings
from pumphouse.controller.logic.steps import with_slack
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.station import Station
from pumphouse.plant.station.site import Sluice

RETRY_S = 1800.0
PLAN_BAND_SHARE = 0.25  # a plan holds the lake close to its floor, ready for the flood


class SluiceControl:
    def __init__(
        self, station: Station, sluice: Sluice, settings: Settings, groups: Sequence[GroupControl]
    ) -> None:
        self._sluice = sluice
        self._lowest_m = station.protection.well_alarm_m
        self._settings = settings
        self._groups = groups

    def decide(self, tick: Tick, plan: Plan | None) -> None:
        """Sets `state.gravity`, which stands the automatic pumps down, only if the sluice can open."""
        state = tick.state
        could_drain = self._has_fall(tick) and self._lake_should_drain(tick, plan)
        if not could_drain:
            state.gravity, state.sluice_jammed_s = False, None
        elif not state.sluice_open:
            state.gravity = self._may_stand_pumps_down(tick)
        if state.sluice_jammed_s is not None:
            tick.alarm("sluice-not-open", "sluice")

    def operate(self, tick: Tick, *, powered: bool) -> None:
        state = tick.state
        pumping = state.gravity and any(map(_is_pumping, self._groups))
        may_open = state.sluice_open or not (pumping or state.memory.emergency_stop)
        wanted_open = powered and state.gravity and may_open
        if wanted_open != state.sluice_open:
            state.sluice_open = wanted_open
            state.sluice_shut_s = state.sluice_shut_s if wanted_open else tick.now_s
            text = say("Opening the sluice") if wanted_open else say("Shutting the sluice")
            tick.report("sluice", "sluice", "open" if wanted_open else "shut", text)
        tick.sluice_shut = not wanted_open and tick.on("sluice.closed") and tick.off("sluice.opened")
        self._supervise_travel(tick)

    def _supervise_travel(self, tick: Tick) -> None:
        state, limit_s = tick.state, with_slack(self._sluice.stroke_s)
        if not state.sluice_open:
            if not tick.sluice_shut and tick.held("sluice shutting", limit_s):
                tick.alarm("sluice-not-shut", "sluice")
        elif tick.on("sluice.opened"):
            state.sluice_jammed_s = None
        elif tick.held("sluice opening", limit_s):
            tick.alarm("sluice-not-open", "sluice")
            if tick.on("sluice.closed"):  # it never left its seat, so let the pumps have the water
                state.sluice_jammed_s, state.gravity = tick.now_s, False

    def _may_stand_pumps_down(self, tick: Tick) -> bool:
        state = tick.state
        for group in self._groups:
            mode = group.mode(tick)
            by_panel = mode == "local" and any(pump.memory.energised for pump in group.pumps)
            if by_panel or (mode == "manual" and group.memory.handle != "stop"):
                tick.alarm("sluice-held", "sluice", detail=group.name)
                return False
        if state.gravity:
            return True
        pumping = any(map(_is_pumping, self._groups))
        if state.sluice_jammed_s is not None:
            return not pumping and tick.reached(state.sluice_jammed_s + RETRY_S)
        # A wave's trough must not stop the pumps, nor reopen the sluice before they can start.
        hasty = pumping or tick.now_s < state.sluice_shut_s + RETRY_S
        return not hasty or tick.held("sluice fall", self._sluice.open_hold_s)

    def _has_fall(self, tick: Tick) -> bool:
        lift_m = tick.lift_m
        if lift_m is None or "river" in tick.estimated or tick.standing("river.level.gauges-disagree"):
            return False
        fall_m = self._sluice.shut_fall_m if tick.state.gravity else self._sluice.open_fall_m
        return not tick.above("lift", lift_m + tick.lake_doubt_m, -fall_m)

    def _lake_should_drain(self, tick: Tick, plan: Plan | None) -> bool:
        state, sluice = tick.state, self._sluice
        if tick.lake_m is None or state.memory.sluice_mode == "shut":
            return False
        band_m = 0.0 if state.gravity else sluice.open_above_m - sluice.shut_below_m
        if state.memory.sluice_mode == "open":
            shut_below_m = self._lowest_m
        elif plan and plan.sluice and not state.plan_floored:
            shut_below_m, band_m = plan.floor_m, band_m * PLAN_BAND_SHARE
        else:
            shut_below_m = sluice.shut_below_m + self._settings.shift_m
        return tick.above("lake", tick.lake_m, shut_below_m + band_m)


def _is_pumping(group: GroupControl) -> bool:
    return group.memory.handle != "stop" or any(pump.motor_on for pump in group.pumps)
