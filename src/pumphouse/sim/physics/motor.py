"""A main motor with its shaft and bearings."""

import math

from pumphouse.plant.station import Pump, Station
from pumphouse.sim.physics.panel import Panel
from pumphouse.sim.physics.ramp import Step
from pumphouse.sim.physics.state import PumpState, Totals

AT_SPEED = 0.9
RELAY_TRIPS_S, RELAY_COOLS_S = 60.0, 600.0
BEARING_LAG_S = 900.0
HEALTHY_BEARING_C, HOT_BEARING_RISE_C, DRY_BEARING_RISE_C = 50.0, 90.0, 150.0
OVERLOAD_DRAG = 0.7  # of the rated power
DIRECT_ON_LINE_CURRENT = 5.0  # of the rated current
_SPEED_MARKS = (-0.6, -0.3, 0.0, 0.3, 0.6, AT_SPEED)


class Motor:
    def __init__(self, pump: Pump, station: Station, state: PumpState, totals: Totals, panel: Panel) -> None:
        name, rating = pump.name, pump.type.motor
        self.name, self.state, self.rating = name, state, rating
        self.run_tag = f"{name}.motor.run"
        self.oiled, self.on_resistor, self.drag_kw = True, False, 0.0
        self._totals, self._panel = totals, panel
        self._running, self._ok = f"{name}.motor.running", f"{name}.motor.ok"
        self._short, self._shorted = f"{name}.motor.short", f"{name}.motor.shorted"
        self._steps = [f"{name}.motor.step{step}" for step in range(1, rating.resistor_steps)]
        self._lube = (f"{name}.lube.run", f"{name}.lube.flow") if pump.type.bearing_oil else None
        self._oil_s, self._coast_s = station.times.flow_s, min(1.5 * rating.run_up_s, 20.0)
        self._ambient_c, self._watched_c = station.water.temperature_c, station.protection.bearing_warn_c - 5
        self._rated_input_kw = rating.rated_kw / rating.efficiency
        self._input_per_shaft_kw = 1 / (rating.efficiency * rating.gear_efficiency)
        self._amperes_per_kw = rating.current_a(1.0)

    def plan(self, step: Step, windmill: float) -> None:
        """`windmill` is the speed at which reverse flow would turn the idle shaft."""
        state, panel, name = self.state, self._panel, self.name
        state.relay_tripped = state.relay_heat.latch(state.relay_tripped)
        blocked = panel.emergency or state.relay_tripped or ("motor-fail", name) in panel.faults
        energised = panel.coils[self.run_tag] and not blocked
        self._totals.motor_starts += energised and not state.energised
        panel.switches[self._running] = state.energised = energised
        panel.switches[self._ok] = not state.relay_tripped
        overload = panel.faults.get(("overload", name), 0.0)
        self.drag_kw = OVERLOAD_DRAG * overload * self.rating.rated_kw
        if energised and overload >= 0.5:
            step.aim(state.relay_heat, 1.0, overload / RELAY_TRIPS_S)
        else:
            step.aim(state.relay_heat, 0.0, 1 / RELAY_COOLS_S)
        if self._lube:
            fed = panel.coils[self._lube[0]] and ("lube-loss", name) not in panel.faults
            panel.switches[self._lube[1]] = self.oiled = step.prove(state.bearing_oil, fed, self._oil_s)
        self._turn(step, windmill)
        self._warm(step)

    def bearing_c(self, time_s: float) -> float:
        bearing = self.state.bearing
        left = math.exp((bearing.since_s - time_s) / BEARING_LAG_S)
        return bearing.settles_c + (bearing.was_c - bearing.settles_c) * left

    def draw(self, shaft_kw: float, speed: float) -> tuple[float, float]:
        """Electrical power in kW, and current in A."""
        if not self.state.energised:
            return 0.0, 0.0
        input_kw = (shaft_kw + self.drag_kw) * self._input_per_shaft_kw
        if abs(speed) >= AT_SPEED:
            return input_kw, input_kw * self._amperes_per_kw
        input_kw = max(input_kw, self._rated_input_kw)
        inrush = 1.0 if self.on_resistor else DIRECT_ON_LINE_CURRENT
        return input_kw, inrush * input_kw * self._amperes_per_kw

    def _turn(self, step: Step, windmill: float) -> None:
        speed, panel = self.state.speed, self._panel
        reversed_ = ("reverse-rotation", self.name) in panel.faults
        if self.rating.resistor_steps:
            shorted = panel.coils[self._short] and ("resistor-stuck", self.name) not in panel.faults
            panel.switches[self._shorted], self.on_resistor = shorted, not shorted
        if self.state.energised:
            top = 1.0
            if self.on_resistor:  # each section that is still in adds slip
                top = (
                    0.95
                    - 0.04 * sum(not panel.coils[tag] for tag in self._steps) / self.rating.resistor_steps
                )
            step.aim(speed, -top if reversed_ else top, 1 / self.rating.run_up_s, _SPEED_MARKS)
        else:
            # The water brakes a fast impeller much harder than a slow one.
            braking = (2.8 if abs(speed.value) > 0.3 else 0.4) / self._coast_s
            step.aim(speed, min(windmill, -0.3 if reversed_ else 0.0), braking, _SPEED_MARKS)

    def _warm(self, step: Step) -> None:
        bearing, settles_c = self.state.bearing, self._ambient_c
        if self.state.energised:
            settles_c = max(HEALTHY_BEARING_C, settles_c) + (0.0 if self.oiled else DRY_BEARING_RISE_C)
            settles_c += HOT_BEARING_RISE_C * self._panel.faults.get(("hot-bearing", self.name), 0.0)
        now_c = self.bearing_c(step.start_s)
        if settles_c != bearing.settles_c:
            bearing.was_c, bearing.settles_c, bearing.since_s = now_c, settles_c, step.start_s
        gap_c = abs(settles_c - now_c)
        if max(now_c, settles_c) > self._watched_c and gap_c > 0.5:  # a degree matters only near the alarm
            step.limit(BEARING_LAG_S * max(1.0, self._watched_c - now_c) / gap_c)
