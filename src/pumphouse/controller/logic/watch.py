"""The curve and cavitation watch: it warns, then changes over, then sheds a pump."""

from collections.abc import Sequence

from pumphouse.controller.logic.duty import DutyEstimator
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.handles import HANDLE_WORDS
from pumphouse.controller.logic.messages import Handle
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.prediction import Predictor
from pumphouse.controller.logic.pump import PumpControl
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
        self._groups = groups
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
        if overdue:
            self._act(overdue, tick)
        elif tick.intake_s2_m5 > self._clean_intake_s2_m5:
            self._call_off_a_start(tick)

    def _call_off_a_start(self, tick: Tick) -> None:
        """A clog may come to light after the starts were begun. The one furthest from its motor goes."""
        waiting = [
            pump
            for group in self._groups
            for pump in group.pumps_at(group.memory.handle)
            if not (group.blind or any(stage.motor_on for stage in pump.stages))
        ]
        last = min(reversed(waiting), key=lambda pump: pump.step.lamp, default=None)
        if last and Predictor(self._groups, tick).would_starve(last.group):
            last.group.drop(last)
            text = say("{pump}'s start was given up. {why}", pump=last.name, why=say("The well is too low"))
            tick.report("group", last.group.name, "given_up", text)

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

    def _act(self, overdue: list[tuple[PumpControl, Limit]], tick: Tick) -> None:
        for pump, limit in overdue:
            group = pump.group
            if pump not in group.pumps_at(group.memory.handle) or group.memory.changing_over:
                continue
            if limit == "npsh":
                # Each pump shed raises the well for the rest, so see what one does before shedding another.
                if not tick.reached(tick.state.watch_acted_s + self._protection.curve_act_s):
                    continue
                tick.state.watch_acted_s = tick.now_s
            if limit != "npsh" or len(self._delivering()) == len(pump.stages):
                group.bar(pump, limit, tick)
            if other := self._remedy(group, limit, tick):
                group.move_handle(other)
                text = say("{pump} left its limits: changing to {to}", pump=pump.name, to=HANDLE_WORDS[other])
                tick.report("group", group.name, "forced_changeover", text)
            else:
                group.drop(pump)
                tick.report(
                    "group", group.name, "shed", say("{pump} left its limits: stopping it", pump=pump.name)
                )

    def _delivering(self) -> list[PumpControl]:
        return [pump for pump in self._pumps if pump.step.phase == "running"]

    def _remedy(self, group: GroupControl, limit: Limit, tick: Tick) -> Handle | None:
        """The other arrangement, if it would cure this and can be taken."""
        if not group.is_pair:
            return None
        # Series raises the flow through each pump; parallel lowers it, and with it the NPSH required.
        cures: tuple[Handle, ...] = ("series",) if limit == "low" else ("parallel", "first", "second")
        if group.valves.in_series == (limit == "low"):
            return None
        predictor = Predictor(self._groups, tick)
        return next((handle for handle in cures if not predictor.refusals(group, handle)), None)
