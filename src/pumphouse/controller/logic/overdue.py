"""What it means when a pump's step runs out of time, and which pump is to blame."""

from pumphouse.controller.logic import bars, checks
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.tick import Tick

WAITS_FOR_OTHERS = (checks.STAGES_PRIMED, checks.STAGE_ORDER, checks.AT_SPEED, checks.SPACING)


def time_out(pump: PumpControl, tick: Tick) -> None:
    group, step = pump.group, pump.step.name
    if step == "closing":
        group.latch(tick, "discharge-not-shut", pump.stages[-1:], shared=False)
    elif step == "releasing" and group.lift_in_doubt(tick):
        _yield_to_the_river(pump, tick)
    else:
        alongside = [stage for stage in reversed(pump.stages) if stage.step.name == step]
        culprit = next((stage for stage in alongside if _lacks_something(stage, tick)), pump)
        kind = "priming-failed" if step == "priming" else "start-failed"
        group.latch(tick, kind, [culprit], shared=False, detail=culprit.waiting_for(tick)[0])


def _yield_to_the_river(pump: PumpControl, tick: Tick) -> None:
    """Nothing is broken, so nothing latches."""
    group, retry_s = pump.group, pump.station.protection.curve_retry_s
    for stage in pump.stages:
        bars.bar(tick, stage.name, group.state.arrangement, "low", retry_s)
    group.drop(pump)
    if tick.lift_m is None and group.is_pair:  # with no gauge, this is the best news of the river
        tick.state.memory.advised = "series"
    tick.report("group", group.name, "shed", say("{pump} cannot make the lift: stopping it", pump=pump.name))


def _lacks_something(stage: PumpControl, tick: Tick) -> bool:
    return any(not check.met(stage, tick) for check in stage.step.until if check not in WAITS_FOR_OTHERS)
