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
        """Sets `state.gravity`, which stands the automatic pumps down."""
        state = tick.state
        state.gravity = self._has_fall(tick) and self._lake_should_drain(tick, plan)
        if not tick.reached(state.sluice_retry_s):
            state.gravity = False
            tick.alarm("sluice-not-open", "sluice")

    def operate(self, tick: Tick, *, powered: bool) -> None:
        state = tick.state
        pumping = state.gravity and any(
            group.memory.handle != "stop" or any(pump.memory.energised for pump in group.pumps)
            for group in self._groups
        )
        may_open = state.sluice_open or not (pumping or state.memory.emergency_stop)
        wanted_open = powered and state.gravity and may_open
        if wanted_open != state.sluice_open:
            state.sluice_open = wanted_open
            text = say("Opening the sluice") if wanted_open else say("Shutting the sluice")
            tick.report("sluice", "sluice", "open" if wanted_open else "shut", text)
        tick.sluice_shut = not wanted_open and tick.on("sluice.closed") and tick.off("sluice.opened")

        limit_s = with_slack(self._sluice.stroke_s)
        if not wanted_open and not tick.sluice_shut and tick.held("sluice shutting", limit_s):
            tick.alarm("sluice-not-shut", "sluice")
        elif wanted_open and not tick.on("sluice.opened") and tick.held("sluice opening", limit_s):
            tick.alarm("sluice-not-open", "sluice")
            if tick.on("sluice.closed"):  # it never left its seat, so let the pumps have the water
                state.sluice_retry_s = tick.now_s + RETRY_S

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
