"""Starts an hour, rest, and the spacing between starts."""

from typing import TYPE_CHECKING

from pumphouse.controller.logic.memory import LONG_AGO_S
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.tick import Tick

if TYPE_CHECKING:
    from pumphouse.controller.logic.pump import PumpControl

HOUR_S = 3600.0
MARGIN_S = 0.5  # an output reaches its contactor a little after the scan that set it


def record(pump: "PumpControl", tick: Tick) -> None:
    """Count every energising of the motor, whoever caused it."""
    memory = pump.memory
    energised = pump.motor_on or bool(tick.values.get(pump.tags.running, memory.energised))
    if energised and not memory.energised:
        memory.starts += 1
        memory.recent_starts_s = [*memory.recent_starts_s, tick.now_s][-pump.design.motor.starts_per_hour :]
        tick.state.memory.last_start_s = tick.now_s
        tick.report("start", pump.name, "motor", say("{pump}'s motor started", pump=pump.name))
    elif memory.energised and not energised:
        memory.stopped_s = tick.now_s
    memory.energised = energised
    if pump.step.name == "motor_on":
        # Until the contactor answers, the start may still be ahead: a lost link can delay it.
        memory.recent_starts_s[-1] = tick.state.memory.last_start_s = tick.now_s


def rested_at_s(pump: "PumpControl") -> float:
    return pump.memory.stopped_s + pump.design.motor.rest_s + MARGIN_S


def allowance_at_s(pump: "PumpControl") -> float:
    starts_s, allowed = pump.memory.recent_starts_s, pump.design.motor.starts_per_hour
    return starts_s[-allowed] + HOUR_S + MARGIN_S if len(starts_s) >= allowed else LONG_AGO_S


def starts_left(pump: "PumpControl", now_s: float) -> int:
    used = sum(now_s - start_s < HOUR_S for start_s in pump.memory.recent_starts_s)
    return max(0, pump.design.motor.starts_per_hour - used)


def spacing_allows(pump: "PumpControl", tick: Tick) -> bool:
    free_at_s = tick.state.memory.last_start_s + pump.station.control.start_spacing_s + MARGIN_S
    return tick.state.next_motor in ("", pump.name) and tick.reached(free_at_s)


def may_begin(pump: "PumpControl", tick: Tick, free_at_s: float) -> bool:
    """Priming takes about as long as a rest, so the two may overlap."""
    lead_s = pump.design.motor.rest_s + MARGIN_S if pump.design.priming else 0.0
    return tick.reached(free_at_s - lead_s)
