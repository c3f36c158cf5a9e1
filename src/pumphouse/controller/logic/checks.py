"""What a pump's steps wait for. Each check is worded as the thing awaited."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pumphouse.controller.logic import motor_limits
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.station.pump_type import PumpType

if TYPE_CHECKING:
    from pumphouse.controller.logic.pump import PumpControl

RELEASE_SPEED_RATIO = 0.92
BACKWARDS_SPEED_RATIO = -0.01
SETTLE_AT_SPEED_S = 2.0


def always(design: PumpType) -> bool:
    return True


def is_primed_by_vacuum(design: PumpType) -> bool:
    return design.priming is not None


def has_bearing_oil(design: PumpType) -> bool:
    return design.bearing_oil


def has_seal_water(design: PumpType) -> bool:
    return design.seal_water


def has_driven_valve(design: PumpType) -> bool:
    return design.valve == "hydraulic"


def has_seals(design: PumpType) -> bool:
    return design.has_seals


def has_resistor(design: PumpType) -> bool:
    return design.motor.resistor_steps > 0


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    wording: Phrase
    met: "Callable[[PumpControl, Tick], bool]"
    applies: Callable[[PumpType], bool] = always


def _header_is_free(pump: "PumpControl", tick: Tick) -> bool:
    # Pumps in parallel take turns too, so that one leaking casing cannot defeat its neighbour.
    return all(any(stage.name == user for stage in pump.stages) for user in tick.state.on_header)


def _not_turning_backwards(pump: "PumpControl", tick: Tick) -> bool:
    if not pump.station.has("speed"):
        return True
    speed_rpm = tick.values.get(pump.tags.speed)
    return speed_rpm is not None and speed_rpm > BACKWARDS_SPEED_RATIO * pump.design.speed_rpm


def _stages_are_in_order(pump: "PumpControl", tick: Tick) -> bool:
    first, last = pump.stages[0], pump.stages[-1]
    if first is last:
        return True
    if pump is last:
        return first.step.name not in ("ready", "motor_on") and first.motor_on
    # The first stage churns against a shut valve until the second joins, so the second must be able to.
    return last.step.name == "ready" and all(
        check.met(last, tick) for check in last.step.until if check not in (STAGE_ORDER, SPACING)
    )


def _at_speed(pump: "PumpControl", tick: Tick) -> bool:
    motor, least_rpm = pump.design.motor, RELEASE_SPEED_RATIO * pump.design.speed_rpm
    return all(
        stage.step.at_full_voltage
        and tick.reached(stage.started_s + motor.run_up_s + SETTLE_AT_SPEED_S)
        and tick.values.get(stage.tags.speed, least_rpm)
        >= least_rpm  # with no reading, the time alone decides
        for stage in pump.stages
    )


OIL_PRESSURE = Check("oil_pressure", say("valve oil pressure"), lambda p, t: t.oil_ok, has_driven_valve)
AIR_CUSHION = Check(
    "air_cushion", say("the accumulator's air cushion"), lambda p, t: t.on("oil.cushion.ok"), has_driven_valve
)
WATER_SUPPLY = Check(
    "water_supply", say("water supply pressure"), lambda p, t: t.on("supply.pressure.ok"), has_seal_water
)
SEAL_WATER = Check(
    "seal_water", say("seal water at {pump}"), lambda p, t: t.on(p.tags.water_flow), has_seal_water
)
BEARING_OIL = Check(
    "bearing_oil", say("bearing oil at {pump}"), lambda p, t: t.on(p.tags.lube_flow), has_bearing_oil
)
DISCHARGES_SHUT = Check(
    "discharges_shut",
    say("{pump}'s discharge valve to shut"),
    lambda p, t: t.on(p.tags.discharge.closed) and t.off(p.tags.discharge.opened),
    has_driven_valve,
)
VALVES_MOVED = Check(
    "valves_moved", say("the crossover and suction valves to move"), lambda p, t: p.valves.have_moved
)
VALVES_SET = Check(
    "valves_set",
    say("the crossover and suction valves to be set and sealed"),
    lambda p, t: p.valves.are_set(t),
)
DISCHARGE_SEALED = Check(
    "discharge_sealed",
    say("{pump}'s discharge seal to inflate"),
    lambda p, t: t.on(p.tags.discharge.sealed),
    has_seals,
)
HEADER_FREE = Check("header_free", say("its turn on the vacuum header"), _header_is_free)
VACUUM_PUMP = Check("vacuum_pump", say("a vacuum pump to run"), lambda p, t: t.vacuum_running)
PRIMED = Check(
    "primed", say("{pump}'s casing to fill"), lambda p, t: t.on(p.tags.primed), is_primed_by_vacuum
)
STAGES_PRIMED = Check(
    "stages_primed",
    say("the other casing to fill"),
    lambda p, t: all(t.on(stage.tags.primed) for stage in p.stages if stage is not p),
)
NOT_BACKWARDS = Check(
    "not_backwards", say("{pump}'s shaft to be seen not turning backwards"), _not_turning_backwards
)
SLUICE_SHUT = Check("sluice_shut", say("the sluice to shut"), lambda p, t: p.sluice_allows(t))
RESTED = Check(
    "rested", say("{pump}'s motor to finish its rest"), lambda p, t: t.reached(motor_limits.rested_at_s(p))
)
STARTS_LEFT = Check(
    "starts_left",
    say("{pump}'s hourly allowance of starts"),
    lambda p, t: t.reached(motor_limits.allowance_at_s(p)),
)
SPACING = Check("spacing", say("the pause between motor starts"), motor_limits.spacing_allows)
STAGE_ORDER = Check("stage_order", say("the other pump of the pair"), _stages_are_in_order)
MOTOR_RUNNING = Check("motor_running", say("{pump}'s motor to start"), lambda p, t: t.on(p.tags.running))
SHORTED = Check("shorted", say("{pump}'s resistor to short-circuit"), lambda p, t: t.on(p.tags.shorted))
AT_SPEED = Check("at_speed", say("full speed"), _at_speed)
OUTLET_DRAINED = Check(
    "outlet_drained", say("{outlet}'s discharge seal to drain"), lambda p, t: t.off(p.outlet.sealed)
)
OUTLET_OPENING = Check(
    "outlet_opening", say("{outlet}'s discharge valve to open"), lambda p, t: t.off(p.outlet.closed)
)
OUTLET_SHUT = Check(
    "outlet_shut", say("{outlet}'s discharge valve to shut"), lambda p, t: t.on(p.outlet.closed)
)
MOTOR_STOPPED = Check("motor_stopped", say("{pump}'s motor to stop"), lambda p, t: t.off(p.tags.running))
