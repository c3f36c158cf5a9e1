"""The curve and cavitation watch: measures each running pump, warns, and calls for relief."""

from collections.abc import Sequence

from pumphouse.controller.logic.duty import DutyEstimator
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.relief import Relief
from pumphouse.controller.logic.state import Limit
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.totals import add_to_totals, count_time_outside_limits
from pumphouse.controller.logic.view import Duty
from pumphouse.plant.station import Station

LOW_WELL_ACT_S = 10.0
NPSH_DEADBAND_M = 0.1
FLOW_DEADBAND = 0.02
BEARING_DEADBAND_C = 3.0
VIBRATION_DEADBAND = 0.1


class Watch:
    def __init__(self, station: Station, groups: Sequence[GroupControl]) -> None:
        self._protection = station.protection
        self._clean_intake_s2_m5 = station.intake.resistance_s2_m5
        self._relief = Relief(station, groups)
        self._pumps = [pump for group in groups for pump in group.pumps]
        self._estimators = {
            hydraulics: DutyEstimator(hydraulics) for hydraulics in {group.hydraulics for group in groups}
        }

    def measure(self, tick: Tick) -> None:
        """Sets each pump's duty, and the station's flow."""
        for pump in self._pumps:
            if not pump.memory.energised or pump.group.blind:
                pump.duty = None
                continue
            delivering = pump.step.name in ("running", "closing") and tick.on(pump.tags.running)
            pump.duty = self._estimators[pump.group.hydraulics].estimate(pump, tick) if delivering else None
            if pump.duty and pump.stages[-1] is pump:
                tick.flow_m3_s += pump.duty.flow_m3_s
            add_to_totals(pump, tick)

    def judge(self, tick: Tick) -> None:
        overdue: list[tuple[PumpControl, Limit]] = []
        for pump in self._pumps:
            if not pump.memory.energised or pump.group.blind:
                continue
            self._warn_of_wear(pump, tick)
            if pump.duty and pump.settled(tick):
                count_time_outside_limits(pump, pump.duty, tick)
                self._warn_of_limits(pump, pump.duty, tick)
                limit = self._limit_lost(pump.duty, tick)
                patience_s = LOW_WELL_ACT_S if self._well_is_low(tick) else self._protection.curve_act_s
                if limit and tick.held(f"{pump.name} off limits", patience_s):
                    overdue.append((pump, limit))
        for pump, limit in overdue:
            self._relief.relieve(pump, limit, tick)
        if not overdue and tick.intake_s2_m5 > self._clean_intake_s2_m5:
            self._relief.spare_the_well(tick)

    def _warn_of_limits(self, pump: PumpControl, duty: Duty, tick: Tick) -> None:
        if duty.region != "preferred":
            least, most = pump.group.hydraulics.allowed_m3_s
            band = FLOW_DEADBAND * tick.standing(f"{pump.name}.off-curve")
            if not least * (1 + band) <= duty.flow_m3_s <= most * (1 - band):
                tick.alarm("off-curve", pump.name, flow_m3_min=duty.flow_m3_s * 60)
        margin_m, warn_m = duty.npsh_margin_m, self._protection.npsh_warn_m
        if margin_m is None or margin_m >= warn_m + NPSH_DEADBAND_M:
            return
        if margin_m < warn_m or tick.standing(f"{pump.name}.npsh-low"):
            tick.alarm("npsh-low", pump.name, margin_m=margin_m)

    def _warn_of_wear(self, pump: PumpControl, tick: Tick) -> None:
        temperature_c, warn_c = tick.values.get(pump.tags.bearing, 0.0), self._protection.bearing_warn_c
        if temperature_c >= warn_c - BEARING_DEADBAND_C and (
            temperature_c >= warn_c or tick.standing(f"{pump.name}.bearing-warm")
        ):
            tick.alarm("bearing-warm", pump.name, temperature_c=temperature_c)
        velocity, warn = tick.values.get(pump.tags.vibration, 0.0), self._protection.vibration_warn_mm_s
        if (
            velocity >= warn * (1 - VIBRATION_DEADBAND)
            and pump.settled(tick)
            and (velocity >= warn or tick.standing(f"{pump.name}.vibration-raised"))
        ):
            tick.alarm("vibration-raised", pump.name, velocity_mm_s=velocity)

    def _well_is_low(self, tick: Tick) -> bool:
        return tick.well_m is not None and tick.well_m < self._protection.well_alarm_m

    def _limit_lost(self, duty: Duty, tick: Tick) -> Limit | None:
        protection = self._protection
        short_of_npsh = duty.npsh_margin_m is not None and duty.npsh_margin_m < protection.npsh_act_m
        if short_of_npsh and duty.region != "low":
            return "npsh"
        if self._well_is_low(tick):
            return "npsh"  # shedding one pump now saves all of them from the well's trip
        return duty.region if duty.region == "low" or duty.region == "high" else None
