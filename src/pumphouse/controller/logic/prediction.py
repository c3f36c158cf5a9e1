"""Whether a position of the handle can be taken now, and if not, why."""

from collections.abc import Sequence

from pumphouse.controller.logic.bars import is_barred
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.handles import HANDLE_WORDS, PUMPS_AT, arrangement_at
from pumphouse.controller.logic.messages import Handle
from pumphouse.controller.logic.permissives import missing_permissives, motor_obstacles
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.tick import Tick

FLOW_MARGIN = 0.005  # so that a pump does not start on the very edge at which it would be stopped
WELL_MARGIN_M = 0.05


class Predictor:
    """Made afresh for each question, since it adds up what every handle now asks for."""

    def __init__(self, groups: Sequence[GroupControl], tick: Tick) -> None:
        self._tick = tick
        self._flows_m3_s = {group.name: self._flow_m3_s(group, group.memory.handle, 0.0) for group in groups}
        self._total_m3_s = sum(self._flows_m3_s.values())

    def refusals(self, group: GroupControl, handle: Handle) -> list[Phrase]:
        return self.equipment_refusals(group, handle) or self.curve_refusals(group, handle)

    def equipment_refusals(self, group: GroupControl, handle: Handle) -> list[Phrase]:
        starting = _to_be_started(group, handle)
        if starting and group.blind:
            return [say("The I/O of {group} is not answering", group=group.name)]
        refusals: dict[str, Phrase] = {}
        for pump in starting:
            for refusal in missing_permissives(pump, self._tick) + motor_obstacles(pump, self._tick):
                refusals.setdefault(str(refusal), refusal)
        return list(refusals.values())

    def curve_refusals(self, group: GroupControl, handle: Handle) -> list[Phrase]:
        arrangement = arrangement_at(handle)
        starting = _to_be_started(group, handle)
        if not starting:
            return []
        if refusal := self._outside_limits(group, handle):
            return [refusal]
        may_retry = group.memory.handle == "stop" or arrangement_at(group.memory.handle) == arrangement
        return [
            say(
                "{pump} lately left its limits in {arrangement}",
                pump=pump.name,
                arrangement=HANDLE_WORDS[arrangement],
            )
            for pump in starting
            if is_barred(self._tick, pump.name, arrangement, may_retry=may_retry)
        ]

    def would_starve(self, group: GroupControl) -> bool:
        """Whether, with every pump that is on its way, the watch would have to shed one of this group's."""
        tick, protection, handle = self._tick, group.station.protection, group.memory.handle
        if tick.lake_m is None or tick.river_m is None:
            return False
        well_m = self._well_m(group, handle, tick.lake_m)
        margin_m = group.hydraulics.point(well_m, tick.river_m, handle == "series").npsh_margin_m
        return well_m < protection.well_alarm_m or margin_m < protection.npsh_act_m

    def _flow_m3_s(self, group: GroupControl, handle: Handle, intake_loss_m: float) -> float:
        lift_m = self._tick.lift_m
        if lift_m is None or handle == "stop":
            return 0.0
        paths = 1 if handle == "series" else len(PUMPS_AT[handle])
        return paths * group.hydraulics.flow_m3_s(lift_m + intake_loss_m, handle == "series")

    def _outside_limits(self, group: GroupControl, handle: Handle) -> Phrase | None:
        """With a level unknown nothing can be predicted, and the watch judges the pump once it runs."""
        tick, hydraulics, protection = self._tick, group.hydraulics, group.station.protection
        if tick.lake_m is None or tick.river_m is None:
            return None
        well_m = self._well_m(group, handle, tick.lake_m)
        point = hydraulics.point(well_m, tick.river_m, handle == "series")
        least, most = hydraulics.allowed_m3_s
        if not least * (1 + FLOW_MARGIN) <= point.flow_m3_s <= most * (1 - FLOW_MARGIN):
            return say(
                "In {arrangement} it would give {flow:.0f} m³/min, outside {least:.0f} to {most:.0f}",
                arrangement=HANDLE_WORDS[arrangement_at(handle)],
                flow=point.flow_m3_s * 60,
                least=least * 60,
                most=most * 60,
            )
        if well_m < protection.well_alarm_m + WELL_MARGIN_M:
            return say("It would draw the well down to {level_m:.2f} m", level_m=well_m)
        if point.npsh_margin_m < protection.npsh_warn_m:
            return say("It would have an NPSH margin of only {margin_m:.2f} m", margin_m=point.npsh_margin_m)
        return None

    def _well_m(self, group: GroupControl, handle: Handle, lake_m: float) -> float:
        return lake_m - self._tick.lake_doubt_m - self._intake_loss_m(group, handle)

    def _intake_loss_m(self, group: GroupControl, handle: Handle) -> float:
        others_m3_s = self._total_m3_s - self._flows_m3_s[group.name]
        unhindered_m3_s = self._flow_m3_s(group, handle, 0.0)
        if unhindered_m3_s == 0:
            return 0.0
        # The loss lowers every flow, which lowers the loss; half steps keep this from swinging.
        loss_m = 0.0
        for _ in range(6):
            share = self._flow_m3_s(group, handle, loss_m) / unhindered_m3_s
            loss_m = (loss_m + self._tick.intake_s2_m5 * (share * (others_m3_s + unhindered_m3_s)) ** 2) / 2
        return loss_m


def _to_be_started(group: GroupControl, handle: Handle) -> list[PumpControl]:
    now = group.memory.handle
    staying = group.pumps_at(now) if arrangement_at(now) == arrangement_at(handle) else []
    return [pump for pump in group.pumps_at(handle) if pump not in staying]
