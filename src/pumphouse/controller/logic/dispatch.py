"""Automatic mode: works the handles so that what is wanted is running, sharing the hours out evenly."""

from collections.abc import Iterator, Sequence

from pumphouse.controller.logic import motor_limits
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.handles import HANDLE_WORDS, PUMPS_AT, arrangement_at, parallel_handle
from pumphouse.controller.logic.messages import Handle
from pumphouse.controller.logic.prediction import Predictor
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.hydraulics import Arrangement

HOURS_STEP_S = 360.0  # pumps within this of each other count as equally worn


class Dispatcher:
    """One move a scan. Pumps in manual, and those that the panel runs, count toward what is wanted."""

    def __init__(self, groups: Sequence[GroupControl]) -> None:
        self._groups = groups

    def dispatch(self, tick: Tick, wanted: int) -> None:
        arrangement = tick.state.memory.arrangement or "parallel"
        automatic = []
        covered = promised = 0
        for group in self._groups:
            mode = group.mode(tick)
            covered += len(PUMPS_AT[group.memory.handle])
            if mode == "local":
                covered += sum(pump.memory.energised for pump in group.pumps)
            elif mode == "manual":
                promised += sum(pump.step.phase != "running" for pump in group.pumps_at(group.memory.handle))
            elif mode == "auto" and not group.blind:
                automatic.append(group)
        changing = any(group.memory.changing_over for group in automatic)
        # A surplus pump keeps the water moving until a start by hand delivers, or a changeover is done.
        surplus = covered - promised - wanted
        may_stop = surplus > 0 and (wanted == 0 or not changing)
        if (
            (may_stop and self._stop_one(automatic, surplus))
            or self._change_one_over(automatic, tick, arrangement, covered - wanted, changing)
            or (covered < wanted and self._start_one(automatic, tick, arrangement))
        ):
            tick.wake_s = tick.now_s

    def advise(self, tick: Tick) -> None:
        """The buzzer tells whoever has the decision that the level difference calls for a changeover."""
        memory = tick.state.memory
        advised = tick.state.plan.arrangement if tick.state.plan else memory.advised
        if advised is None:
            return
        if memory.arrangement != advised:
            tick.alarm("changeover-due", detail=HANDLE_WORDS[advised])
        for group in self._groups:
            if _is_arranged_otherwise(group, advised) and group.mode(tick) == "manual":
                tick.alarm("changeover-due", group.name, detail=HANDLE_WORDS[advised])

    def _stop_one(self, automatic: list[GroupControl], surplus: int) -> bool:
        pumps = [
            pump
            for group in automatic
            if group.memory.handle != "series" or surplus >= 2
            for pump in group.pumps_at(group.memory.handle)
        ]
        if not pumps:
            return False
        # First a start that has not reached its motor, then the pump with the most hours.
        pump = max(reversed(pumps), key=lambda pump: (not pump.motor_on, _wear(pump)))
        pump.group.drop(pump)
        return True

    def _change_one_over(
        self,
        automatic: list[GroupControl],
        tick: Tick,
        arrangement: Arrangement,
        surplus: int,
        changing: bool,
    ) -> bool:
        candidates = [
            group
            for group in automatic
            if _is_arranged_otherwise(group, arrangement)
            and not (changing and any(pump.motor_on for pump in group.pumps))
            and not (arrangement == "series" and surplus > 0 and group.memory.handle != "parallel")
        ]
        if not candidates:
            return False
        predictor = Predictor(self._groups, tick)
        for group in candidates:
            singles = [parallel_handle([group.pumps.index(pump)]) for pump in sorted(group.pumps, key=_wear)]
            handles: list[Handle] = singles if arrangement == "parallel" and surplus > 0 else [arrangement]
            for handle in handles:
                if not predictor.refusals(group, handle):
                    group.move_handle(handle)
                    return True
        return False

    def _start_one(self, automatic: list[GroupControl], tick: Tick, arrangement: Arrangement) -> bool:
        def preference(option: tuple[GroupControl, Handle, list[PumpControl]]) -> tuple[bool, bool, float]:
            _, handle, pumps = option
            must_wait = any(
                pump.step.phase != "stopped" or motor_limits.rested_at_s(pump) > tick.now_s for pump in pumps
            )
            return arrangement_at(handle) != arrangement, must_wait, sum(map(_wear, pumps))

        predictor = Predictor(self._groups, tick)
        refused = None
        options = [option for candidate in automatic for option in _additions(candidate)]
        for group, handle, _ in sorted(options, key=preference):
            if predictor.equipment_refusals(group, handle):
                continue
            refusals = predictor.curve_refusals(group, handle)
            if not refusals:
                group.move_handle(handle)
                return True
            refused = refused or refusals[0]
        if refused:
            tick.alarm("start-refused", detail=refused)
        return False


def _is_arranged_otherwise(group: GroupControl, arrangement: Arrangement) -> bool:
    return (
        group.is_pair and group.memory.handle != "stop" and arrangement_at(group.memory.handle) != arrangement
    )


def _additions(group: GroupControl) -> Iterator[tuple[GroupControl, Handle, list[PumpControl]]]:
    """Each position that adds to what the group is doing, with the pumps that it adds."""
    taken = PUMPS_AT[group.memory.handle]
    for index, pump in enumerate(group.pumps):
        if index not in taken:
            yield group, parallel_handle([*taken, index]), [pump]
    if group.is_pair and not taken:
        yield group, "series", group.pumps


def _wear(pump: PumpControl) -> float:
    return pump.memory.run_s // HOURS_STEP_S
