"""What the instruments make of the truth: noise, and their own faults."""

import math
import random
import zlib
from collections.abc import Mapping, Sequence

from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.station import Station
from pumphouse.sim.physics.faults import Fault
from pumphouse.sim.physics.pump import GAUGES
from pumphouse.sim.physics.ramp import INSTANT_S, Step
from pumphouse.sim.physics.state import PlantState

LEVELS = ("lake.level", "well.level", "river.level")
RIPPLE_M = 0.0004
SPIKE_EVERY_S, SPIKE_S = 60.0, 1.0
DRIFT_S, DRIFT_STEP = 3600.0, 0.01
SILENCE = (0.0,) * len(GAUGES)
_DRAWS = 2048

Values = dict[str, bool | float]


class Noise:
    """A pure function of seed, tag and time, so it does not matter how often it is asked."""

    def __init__(self, seed: int) -> None:
        draws = random.Random(seed)
        half = [max(-3.0, min(3.0, draws.gauss())) for _ in range(_DRAWS // 2)]
        self._draws = half + [-draw for draw in half]  # so that no gauge has a bias
        draws.shuffle(self._draws)
        self._draws += self._draws[: len(GAUGES)]
        self._ripples = [
            (tag, math.tau / draws.uniform(1500, 2400), draws.uniform(0, math.tau)) for tag in LEVELS
        ]

    @staticmethod
    def key(name: str) -> int:
        return zlib.crc32(name.encode()) | 1

    def scatter(self, key: int, time_s: float) -> Sequence[float]:
        """One draw for each of a pump's gauges, new every tenth of a second."""
        tick = int(time_s * 10 + 0.5) + key
        first = tick * tick * key % 2_147_483_647 % _DRAWS
        return self._draws[first : first + len(GAUGES)]

    def ripple(self, values: Values, time_s: float) -> None:
        for tag, per_s, phase in self._ripples:
            if tag in values:
                values[tag] += RIPPLE_M * math.sin(per_s * time_s + phase)


class SensorFaults:
    def __init__(self, station: Station, hydraulics: Mapping[str, Hydraulics], state: PlantState) -> None:
        self._state = state
        self._active: list[Fault] = []
        # What a severity of 1 adds to each gauge.
        self._sizes = dict.fromkeys(LEVELS, 1.0) | {"vacuum.pressure": 50.0}
        self._sizes["oil.pressure"] = station.oil.low_kpa / 2 if station.oil else 0.0
        for name, pump in station.pumps.items():
            curves, motor = hydraulics[pump.group.type_name], pump.type.motor
            head_kpa = curves.head_m(curves.best_flow_m3_s) * curves.kpa_per_m
            hydraulic = (curves.best_flow_m3_s, pump.type.speed_rpm, head_kpa, head_kpa)
            sizes = (*hydraulic, motor.rated_kw, motor.rated_current_a, 50.0, 10.0)
            self._sizes |= {f"{name}.{gauge}": size for gauge, size in zip(GAUGES, sizes, strict=True)}

    def switch(self, active: Sequence[Fault], readings: Values) -> None:
        """A sensor that sticks now keeps what it shows in `readings`."""
        state = self._state
        self._active = [fault for fault in active if fault.name.startswith("sensor-")]
        state.held_switches = {
            fault.target: state.held_switches.get(fault.target, bool(readings.get(fault.target)))
            for fault in active
            if fault.name == "switch-stuck"
        }
        state.held_gauges = {
            fault.target: state.held_gauges.get(fault.target, readings.get(fault.target, 0.0))
            for fault in active
            if fault.name == "sensor-frozen"
        }

    def plan(self, step: Step) -> None:
        for fault in self._active:
            age_s = step.start_s - fault.start_s + INSTANT_S
            if fault.name == "sensor-spike":
                into_s = age_s % SPIKE_EVERY_S
                step.limit((SPIKE_S if into_s < SPIKE_S else SPIKE_EVERY_S) - into_s + INSTANT_S)
            elif fault.name == "sensor-drift" and age_s < DRIFT_S:
                step.limit(DRIFT_S * DRIFT_STEP / fault.strength)

    def distort(self, values: Values, time_s: float) -> None:
        for fault in self._active:
            age_s, error = time_s - fault.start_s + INSTANT_S, fault.strength * self._sizes[fault.target]
            if fault.name == "sensor-drift":
                values[fault.target] += error * min(1.0, age_s / DRIFT_S)
            elif fault.name == "sensor-spike" and age_s % SPIKE_EVERY_S < SPIKE_S:
                values[fault.target] += error
        values.update(self._state.held_switches)
        values.update(self._state.held_gauges)
        for fault in self._active:
            if fault.name == "sensor-open":
                values.pop(fault.target, None)
