"""Each pump's running totals: hours, energy, volume, and time spent outside its limits."""

from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.view import Duty


def add_to_totals(pump: PumpControl, tick: Tick) -> None:
    memory, duty, motor = pump.memory, pump.duty, pump.design.motor
    memory.run_s += tick.elapsed_s
    power_kw = tick.values.get(pump.tags.power)
    if power_kw is None or pump.tags.power in tick.frozen:
        power_kw = duty.shaft_kw / (motor.efficiency * motor.gear_efficiency) if duty else 0.0
    memory.energy_kwh += max(power_kw, 0.0) * tick.elapsed_s / 3600
    if duty and pump.stages[-1] is pump:
        memory.volume_m3 += duty.flow_m3_s * tick.elapsed_s


def count_time_outside_limits(pump: PumpControl, duty: Duty, tick: Tick) -> None:
    memory = pump.memory
    if duty.region != "preferred":
        memory.outside_preferred_s += tick.elapsed_s
        if duty.region != "allowed":
            memory.outside_allowed_s += tick.elapsed_s
    if duty.npsh_margin_m is not None and duty.npsh_margin_m < pump.station.protection.npsh_warn_m:
        memory.short_of_npsh_s += tick.elapsed_s
