"""What is done for a pump that stays outside its limits: change over if that cures it, else shed it."""

from collections.abc import Sequence

from pumphouse.controller.logic import bars
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.handles import HANDLE_WORDS, arrangement_at
from pumphouse.controller.logic.messages import Handle
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.prediction import Predictor
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.state import Limit
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.station import Station


class Relief:
    """It does not wait its turn to change over: the pumps would have to stop in any case."""

    def __init__(self, station: Station, groups: Sequence[GroupControl]) -> None:
        self._protection = station.protection
        self._groups = groups
        self._pumps = [pump for group in groups for pump in group.pumps]

    def relieve(self, pump: PumpControl, limit: Limit, tick: Tick) -> None:
        group = pump.group
        if pump not in group.pumps_at(group.memory.handle) or group.memory.changing_over:
            return
        if limit == "npsh":
            # Each pump shed raises the well for the rest, so see what one does before shedding another.
            if not tick.reached(tick.state.watch_acted_s + self._protection.curve_act_s):
                return
            tick.state.watch_acted_s = tick.now_s
        self._bar(pump, limit, tick)
        if other := self._cure(pump, limit, tick):
            group.move_handle(other)
            text = say("{pump} left its limits: changing to {to}", pump=pump.name, to=HANDLE_WORDS[other])
            tick.report("group", group.name, "forced_changeover", text)
        else:
            group.drop(pump)
            text = say("{pump} left its limits: stopping it", pump=pump.name)
            tick.report("group", group.name, "shed", text)

    def spare_the_well(self, tick: Tick) -> None:
        """A clog may come to light after the starts were begun. The one furthest from its motor goes."""
        last = min(reversed(self._waiting()), key=lambda pump: pump.step.lamp, default=None)
        if last and Predictor(self._groups, tick).would_starve(last.group):
            last.group.give_up(last, say("The well is too low"), tick)

    def _waiting(self) -> list[PumpControl]:
        return [
            pump
            for group in self._groups
            for pump in group.pumps_at(group.memory.handle)
            if not (group.blind or any(stage.motor_on for stage in pump.stages))
        ]

    def _bar(self, pump: PumpControl, limit: Limit, tick: Tick) -> None:
        arrangement, alike = pump.group.state.arrangement, pump.stages
        if limit == "npsh" and sum(each.step.phase == "running" for each in self._pumps) > len(pump.stages):
            return  # it was shed for the others' sake, and prediction will say when there is room again
        if limit != "low" or "river" in tick.estimated:
            # Wear only lowers the flow, so this is the water's doing, and every pump like it would follow.
            alike = [each for each in self._pumps if each.design is pump.design]
        for each in alike:
            bars.bar(tick, each.name, arrangement, limit, self._protection.curve_retry_s)
        why = say(
            "{pump} lately left its limits in {arrangement}",
            pump=pump.name,
            arrangement=HANDLE_WORDS[arrangement],
        )
        for each in self._waiting():
            handle = each.group.memory.handle
            if each in alike and handle != "stop" and arrangement_at(handle) == arrangement:
                each.group.give_up(each, why, tick)

    def _cure(self, pump: PumpControl, limit: Limit, tick: Tick) -> Handle | None:
        # Series raises the flow through each pump; parallel lowers it, and with it the NPSH required.
        group = pump.group
        if not group.is_pair or group.valves.in_series == (limit == "low"):
            return None
        if limit == "low" and any(each.duty and each.duty.region == "preferred" for each in group.pumps):
            return None  # its partner is doing well at this lift, so the fault is the pump's own
        cures: tuple[Handle, ...] = ("series",) if limit == "low" else ("parallel", "first", "second")
        predictor = Predictor(self._groups, tick)
        return next((handle for handle in cures if not predictor.refusals(group, handle)), None)
