"""Taking over a plant that is already running, from its outputs as the racks still hold them."""

from dataclasses import replace

from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.handles import PUMPS_AT, parallel_handle
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.tick import Tick


def take_over(group: GroupControl, tick: Tick, *, outputs_dropped: bool) -> None:
    """One rack may show the outputs before another shows the switches. Till then they stay as found."""
    state = group.state
    if outputs_dropped:  # they may have held a start that the record was a moment too old to know of
        for pump in group.pumps:
            pump.memory.stopped_s = tick.now_s
    state.found_on = sorted(tag for tag in group.outputs if tick.values.get(tag, tag in state.found_on))
    if not group.blind:
        _adopt(group, replace(tick, values={**tick.values, **dict.fromkeys(state.found_on, True)}))
        state.found_on = []


def _adopt(group: GroupControl, tick: Tick) -> None:
    """Motors that are on stay on, and so does priming. Any other half-done start is begun again."""
    group.state.adopted = True
    memory = group.memory
    for pump in group.pumps:
        # The record may be missing, or be a moment behind a start that has since dropped out.
        if tick.state.history_lost or pump in group.pumps_at(memory.handle):
            pump.memory.stopped_s = tick.now_s
    if not any(map(tick.on, group.outputs)):
        group.move_handle("stop")  # nobody expects a manual pump to start by itself after an outage
        return

    _resume_machines(group, tick)
    _set_handle(group, tick)


def _resume_machines(group: GroupControl, tick: Tick) -> None:
    valves = group.valves
    driven = [pump for pump in group.pumps if tick.on(pump.tags.motor) and tick.on(pump.tags.running)]
    valves.arrange("series" if tick.on(valves.crossover.drive) else "parallel")
    sealed = [pump for pump in group.pumps if _is_priming(pump, tick)]
    sealed = [pump for pump in sealed if all(stage in sealed for stage in pump.stages)]
    if group.is_pair and tick.on(valves.open_valve.drive):
        valves.jump_to("set" if driven else "sealing" if sealed else "shutting", tick)
    for pump in group.pumps:
        if all(stage in driven for stage in pump.stages):
            _resume(pump, tick)
        elif pump in sealed:
            pump.jump_to("priming" if tick.on(pump.tags.air) else "seals", tick)
        elif any(map(tick.on, (pump.tags.motor, pump.tags.lube, pump.tags.air, pump.tags.vent))):
            pump.jump_to("motor_off", tick)
    for pump in group.pumps:
        if pump.motor_on and not all(stage.motor_on for stage in pump.stages):
            pump.fire("trip", tick)  # neither stage may run on alone


def _set_handle(group: GroupControl, tick: Tick) -> None:
    memory, station = group.memory, tick.state.memory
    going_on = [index for index, pump in enumerate(group.pumps) if pump.step.phase in ("starting", "running")]
    if not any(pump.motor_on for pump in group.pumps) or not going_on:
        return
    remembered = () if memory.handle == "series" else PUMPS_AT[memory.handle]
    memory.handle = "series" if group.valves.in_series else parallel_handle([*going_on, *remembered])
    if tick.state.history_lost:
        energised = sum(pump.energised for pump in station.pumps.values())
        station.level_stage = max(station.level_stage, energised)
        if group.is_pair:
            station.advised = station.arrangement = group.state.arrangement


def _resume(pump: PumpControl, tick: Tick) -> None:
    design, outlet = pump.design, pump.outlet
    if design.motor.resistor_steps and not tick.on(pump.tags.short):
        pump.jump_to("run_up", tick)
        sections_done = 1 + sum(map(tick.on, pump.tags.resistor))  # the restart used up the current one
        pump.sequencer.progress.entered_s -= (
            sections_done * design.motor.run_up_s / design.motor.resistor_steps
        )
    elif design.valve == "flap":
        pump.jump_to("running", tick)
    elif tick.on(outlet.drive):
        pump.jump_to("releasing" if tick.on(outlet.closed) else "running", tick)
    elif tick.off(outlet.closed):
        pump.jump_to("closing", tick)
    else:  # against a shut valve, only the record can tell the end of a start from the end of a stop
        pump.jump_to("speeding" if _was_starting(pump) else "motor_off", tick)


def _is_priming(pump: PumpControl, tick: Tick) -> bool:
    tags = pump.tags
    under_way = tick.on(tags.air) or tick.on(tags.discharge.seal)
    return under_way and not tick.on(tags.motor) and _was_starting(pump)


def _was_starting(pump: PumpControl) -> bool:
    handle = pump.group.memory.handle
    return pump in pump.group.pumps_at(handle) and (handle == "series") == pump.valves.in_series
