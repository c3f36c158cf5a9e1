"""The three levels that control works to, from their gauges or, failing those, from each other."""

from collections.abc import Sequence
from statistics import median

from pumphouse.controller.logic.gauges import believed_level_m
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.state import IntakeState
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.station import Station

RIVER_ESTIMATE_LASTS_S = 900
FASTEST_RIVER_M_S = 0.01
RIVER_DISAGREES_M = 0.6  # wide, since it rests on the pipe's loss as well as on a pressure gauge
LEVEL_DEADBAND_M = 0.05


class Levels:
    def __init__(self, station: Station, pumps: Sequence[PumpControl]) -> None:
        self._station = station
        self._protection = station.protection
        self._clean_s2_m5 = station.intake.resistance_s2_m5
        self._pumps = pumps
        self._full_flow_m3_s = sum(pump.group.hydraulics.best_flow_m3_s for pump in pumps)

    def read_gauges(self, tick: Tick) -> None:
        tick.lake_m = believed_level_m(tick, "lake", self._protection)
        tick.well_m = believed_level_m(tick, "well", self._protection)
        tick.river_m = believed_level_m(tick, "river", self._protection)

    def reconcile(self, tick: Tick) -> None:
        """Needs `tick.flow_m3_s`, for the loss between lake and well."""
        self._reconcile_intake(tick)
        self._reconcile_river(tick)

    def watch(self, tick: Tick, high_lake_m: float) -> None:
        lake_m, well_m, protection = tick.lake_m, tick.well_m, self._protection
        if lake_m is not None:
            deadband_m = LEVEL_DEADBAND_M * tick.standing("lake.lake-high")
            if tick.above("lake", lake_m, high_lake_m - deadband_m):
                tick.alarm("lake-high", "lake", level_m=lake_m)
        if well_m is not None:
            low = not tick.above("well", well_m, protection.well_alarm_m)
            if not low:
                tick.state.well_tripped = False
            elif not tick.above("well", well_m, protection.well_trip_m) and tick.held("well trip", 2):
                tick.state.well_tripped = True
        if tick.state.well_tripped:
            tick.alarm("well-trip")
        deadband_m = LEVEL_DEADBAND_M * tick.standing("well.well-low")
        if well_m is not None and well_m <= protection.well_alarm_m + deadband_m:
            tick.alarm("well-low", "well", level_m=well_m)

    def _reconcile_intake(self, tick: Tick) -> None:
        lake_m, well_m, state = tick.lake_m, tick.well_m, tick.state
        if tick.frozen & {"lake.level", "well.level"}:
            state.intake = IntakeState()  # what it measured lately was the gauge, not the screen
        elif lake_m is not None and well_m is not None and not tick.estimated:
            self._compare_lake_and_well(tick, lake_m, well_m)
        intake = state.intake
        if intake.resistance_s2_m5 is not None and tick.reached(
            intake.measured_s + self._protection.curve_retry_s
        ):
            intake = state.intake = IntakeState()  # somebody may have raked the screen since
        tick.intake_s2_m5 = intake.resistance_s2_m5 or self._clean_s2_m5
        if intake.clog_loss_m is not None:
            tick.alarm("screen-clogged", "screen", loss_m=intake.clog_loss_m)

        loss_m = tick.intake_s2_m5 * tick.flow_m3_s**2
        if lake_m is None and well_m is not None:
            tick.lake_m = well_m + loss_m
            tick.estimated.add("lake")
        elif well_m is None and lake_m is not None:
            tick.well_m = lake_m - loss_m
            tick.estimated.add("well")

    def _compare_lake_and_well(self, tick: Tick, lake_m: float, well_m: float) -> None:
        flow_m3_s, protection = tick.flow_m3_s, self._protection
        excess_m = lake_m - well_m - self._clean_s2_m5 * flow_m3_s**2
        # A screen can only lower the well, and only while water flows. Anything else is a gauge.
        if excess_m < -protection.gauge_disagree_m or (
            flow_m3_s == 0 and excess_m > protection.gauge_disagree_m
        ):
            tick.alarm("gauges-disagree", "lake.level", difference_m=abs(excess_m))
            tick.lake_doubt_m = abs(excess_m)
            if excess_m < 0 and tick.standing("lake.level.gauges-disagree"):
                # The higher gauge keeps the station draining, and the lower one keeps the pumps safe.
                tick.lake_m, tick.well_m = lake_m - excess_m, well_m + excess_m
                tick.estimated |= {"lake", "well"}
        elif flow_m3_s > 0 and self._flow_is_steady(flow_m3_s):
            self._measure_screen(tick, excess_m)

    def _measure_screen(self, tick: Tick, excess_m: float) -> None:
        intake, flow_m3_s, clogged_m = tick.state.intake, tick.flow_m3_s, self._protection.screen_loss_m
        known_s2_m5 = (intake.resistance_s2_m5 or self._clean_s2_m5) - self._clean_s2_m5
        extra_s2_m5 = excess_m / flow_m3_s**2 if excess_m > LEVEL_DEADBAND_M else 0.0
        if extra_s2_m5 < known_s2_m5:
            # A small flow hardly feels a clog, and the well lags behind a pump that has just started.
            too_small = known_s2_m5 * flow_m3_s**2 < 2 * LEVEL_DEADBAND_M
            if too_small or any(pump.motor_on and not pump.settled(tick) for pump in self._pumps):
                return
        intake.resistance_s2_m5, intake.measured_s = self._clean_s2_m5 + extra_s2_m5, tick.now_s
        at_full_flow_m = extra_s2_m5 * max(flow_m3_s, self._full_flow_m3_s) ** 2
        if at_full_flow_m > clogged_m and excess_m > min(clogged_m, 2 * LEVEL_DEADBAND_M):
            intake.clog_loss_m = excess_m
        elif at_full_flow_m < clogged_m / 2:
            intake.clog_loss_m = None

    def _flow_is_steady(self, flow_m3_s: float) -> bool:
        busy = [pump for pump in self._pumps if pump.step.phase != "stopped"]
        return not any(pump.step.phase == "stopping" for pump in busy) and any(
            flow_m3_s > pump.group.hydraulics.allowed_m3_s[0] / 2 for pump in busy
        )

    def _reconcile_river(self, tick: Tick) -> None:
        state = tick.state
        if seen_m := [level for pump in self._pumps if (level := _river_behind(pump, tick)) is not None]:
            _follow_river(tick, median(seen_m))
        if tick.river_m is not None:
            # One pump alone may have a fouled pipe or a wrong gauge of its own.
            difference_m = min(abs(level - tick.river_m) for level in seen_m) if len(seen_m) > 1 else 0.0
            if difference_m > RIVER_DISAGREES_M:
                tick.alarm("gauges-disagree", "river.level", difference_m=difference_m)
            return
        tick.estimated.add("river")
        if not tick.reached(state.river_estimate_s + RIVER_ESTIMATE_LASTS_S):
            tick.river_m = state.river_estimate_m
        elif not self._station.has("river_level"):
            tick.river_m = self._station.river.usual_m


def _follow_river(tick: Tick, seen_m: float) -> None:
    """No faster than a river can move, since the pressure also collapses in the seconds before a trip."""
    state = tick.state
    if state.river_estimate_m is not None:
        reach_m = FASTEST_RIVER_M_S * (tick.now_s - state.river_estimate_s)
        seen_m = min(max(seen_m, state.river_estimate_m - reach_m), state.river_estimate_m + reach_m)
    state.river_estimate_m, state.river_estimate_s = seen_m, tick.now_s


def _river_behind(pump: PumpControl, tick: Tick) -> float | None:
    """The river's level, worked back from a delivering pump's discharge gauge."""
    duty, tag, hydraulics = pump.duty, pump.tags.discharge_pressure, pump.group.hydraulics
    if duty is None or tag not in tick.values or tag in tick.frozen or duty.region == "low":
        return None
    if pump.stages[-1] is not pump or not pump.settled(tick):
        return None
    beyond_gauge_m = (hydraulics.discharge_s2_m5 - hydraulics.velocity_head_s2_m5) * duty.flow_m3_s**2
    return pump.design.centre_m + tick.values[tag] / hydraulics.kpa_per_m - beyond_gauge_m
