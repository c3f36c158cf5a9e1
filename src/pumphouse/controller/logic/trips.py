"""The faults that stop a pump and latch, as data. Within a step, the first row that fires is the cause."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pumphouse.controller.logic import checks
from pumphouse.controller.logic.steps import Step, with_slack
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.station import Station
from pumphouse.plant.station.pump_type import PumpType

if TYPE_CHECKING:
    from pumphouse.controller.logic.pump import PumpControl

RESISTOR_MARGIN_S = 2.0
DRY_POWER_SHARE = 0.4  # of the least power anywhere on the curve
REVERSE_SHARE = -0.1  # of best flow, or of rated speed


@dataclass(frozen=True, slots=True)
class Trip:
    name: str
    kind: str  # of the alarm
    during: Callable[[Step], bool]
    seen: "Callable[[PumpControl, Tick], bool]"
    delay_s: Callable[[Station], float] = lambda station: 0.0
    applies: Callable[[PumpType], bool] = checks.always
    shared: bool = False  # it takes out the whole group


def _motor_on(step: Step) -> bool:
    return "motor" in step.holds


def _motor_answered(step: Step) -> bool:
    return _motor_on(step) and step.name != "motor_on"


def _motor_off(step: Step) -> bool:
    return not _motor_on(step)


def _supplied(step: Step) -> bool:
    return step.lamp > 2 or _motor_on(step)


def _at_speed(step: Step) -> bool:
    return step.at_full_voltage and step.name != "shorting"


def _delivering(step: Step) -> bool:
    return step.phase == "running"


def _not_released(step: Step) -> bool:
    return "release" not in step.holds


def _overloaded(pump: "PumpControl", tick: Tick) -> bool:
    motor, ratio = pump.design.motor, pump.station.protection.overload_ratio
    if (current_a := tick.values.get(pump.tags.current)) is not None:
        return current_a > ratio * motor.rated_current_a
    return tick.values.get(pump.tags.power, 0.0) * motor.efficiency > ratio * motor.rated_kw


def _unloaded(pump: "PumpControl", tick: Tick) -> bool:
    power_kw, current_a = tick.values.get(pump.tags.power), tick.values.get(pump.tags.current)
    least_kw = DRY_POWER_SHARE * pump.group.least_shaft_kw
    if power_kw is None:
        return current_a is not None and current_a < pump.design.motor.current_a(least_kw)
    # A motor draws magnetising current even when dry, so current can only clear a suspect power reading.
    return power_kw < least_kw and (current_a is None or current_a < 0.5 * pump.design.motor.rated_current_a)


def _on_resistor_too_long(pump: "PumpControl", tick: Tick) -> bool:
    limit_s = pump.design.motor.resistor_limit_s - RESISTOR_MARGIN_S
    return tick.off(pump.tags.shorted) and tick.reached(pump.started_s + limit_s)


def _shut_too_long(pump: "PumpControl", tick: Tick) -> bool:
    since_s = pump.memory.shut_since_s
    return since_s is not None and tick.reached(since_s + pump.design.motor.shut_valve_trip_s)


def _flowing_backwards(pump: "PumpControl", tick: Tick) -> bool:
    return tick.values.get(pump.tags.flow, 0.0) < REVERSE_SHARE * pump.group.hydraulics.best_flow_m3_s


def _turning_backwards(pump: "PumpControl", tick: Tick) -> bool:
    return tick.values.get(pump.tags.speed, 0.0) < REVERSE_SHARE * pump.design.speed_rpm


def _left_its_seat(pump: "PumpControl", tick: Tick) -> bool:
    must_be_shut = "seal" in pump.step.holds or pump.stages[-1] is not pump
    return must_be_shut and tick.off(pump.tags.discharge.closed)


def _shut_under_load(pump: "PumpControl", tick: Tick) -> bool:
    return (
        pump.stages[-1] is pump and tick.on(pump.tags.discharge.closed) and not pump.group.lift_in_doubt(tick)
    )


def _stroke_s(station: Station) -> float:
    return with_slack(station.times.valve_stroke_s)


def _supply_loss_s(station: Station) -> float:
    return station.protection.supply_loss_s


# fmt: off
TRIPS = (
    Trip("relay", "overload", _motor_on, lambda p, t: t.off(p.tags.relay_ok)),
    Trip("motor_dropped", "motor-stopped", _motor_answered, lambda p, t: t.off(p.tags.running), lambda s: 1),
    Trip("seal_water", "seal-water-lost", _supplied, lambda p, t: t.off(p.tags.water_flow), _supply_loss_s,
         checks.has_seal_water, shared=True),
    Trip("bearing_oil", "lube-lost", _supplied, lambda p, t: t.off(p.tags.lube_flow), _supply_loss_s,
         checks.has_bearing_oil),
    Trip("prime", "prime-lost", _motor_on, lambda p, t: t.off(p.tags.primed), _supply_loss_s,
         checks.is_primed_by_vacuum),
    Trip("dry", "dry-running", _at_speed, _unloaded, lambda s: s.protection.supply_loss_s + 1),
    Trip("overload", "overload", _at_speed, _overloaded, lambda s: s.protection.overload_s),
    Trip("bearing", "bearing-hot", _motor_on,
         lambda p, t: t.values.get(p.tags.bearing, 0.0) >= p.station.protection.bearing_trip_c, lambda s: 5),
    Trip("vibration", "vibration-high", _delivering,
         lambda p, t: t.values.get(p.tags.vibration, 0.0) >= p.station.protection.vibration_trip_mm_s
         and p.settled(t), lambda s: s.protection.vibration_s),
    Trip("resistor", "resistor-time", _motor_on, _on_resistor_too_long, applies=checks.has_resistor),
    Trip("shut_off", "shut-off-time", _motor_on, _shut_too_long, applies=checks.has_driven_valve),
    Trip("reverse_rotation", "reverse-rotation", _motor_on, _turning_backwards, lambda s: 2),
    Trip("reverse_flow", "reverse-flow", _motor_on, _flowing_backwards, lambda s: 5),
    Trip("discharge_switches", "discharge-switches", lambda step: True,
         lambda p, t: t.on(p.tags.discharge.opened) and t.on(p.tags.discharge.closed), lambda s: 1,
         checks.has_driven_valve),
    Trip("discharge_unseated", "discharge-not-shut", _motor_on, _left_its_seat, lambda s: 1,
         checks.has_driven_valve),
    Trip("discharge_not_shut", "discharge-not-shut", _not_released,
         lambda p, t: t.off(p.tags.discharge.closed), _stroke_s, checks.has_driven_valve),
    Trip("discharge_shut", "discharge-shut", _delivering, _shut_under_load, lambda s: 10,
         checks.has_driven_valve),
    Trip("motor_runs_on", "motor-uncommanded", _motor_off, lambda p, t: t.on(p.tags.running), lambda s: 5),
    Trip("backflow", "reverse-flow", _motor_off,
         lambda p, t: _flowing_backwards(p, t) and not t.off(p.tags.discharge.closed), _stroke_s),
    Trip("windmilling", "reverse-rotation", _motor_off,
         lambda p, t: _turning_backwards(p, t) and not t.off(p.tags.discharge.closed),
         lambda s: 2 * _stroke_s(s)),
)
# fmt: on
