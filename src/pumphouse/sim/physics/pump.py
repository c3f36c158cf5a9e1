"""One main pump: its motor, casing and discharge valve, and what its gauges show."""

from collections.abc import Sequence

from pumphouse.plant.station import Pump, Station
from pumphouse.sim.physics.casing import Casing
from pumphouse.sim.physics.facts import PumpFacts
from pumphouse.sim.physics.line import AT_REST, Line, Stage
from pumphouse.sim.physics.motor import AT_SPEED, Motor
from pumphouse.sim.physics.panel import Panel
from pumphouse.sim.physics.state import BearingState, PlantState, PumpState
from pumphouse.sim.physics.valve import Valve

GAUGES = (
    "flow",
    "speed",
    "suction.pressure",
    "discharge.pressure",
    "power",
    "current",
    "bearing.temperature",
    "vibration",
)
BELL_MOUTH_BELOW_TRIP_M = 0.5  # where a suction pipe starts to draw air
HEALTHY_MM_S, SHUT_OFF_MM_S, CAVITATION_MM_S, SHAKING_MM_S = 2.4, 3.0, 20.0, 15.0


class MainPump:
    def __init__(self, pump: Pump, station: Station, line: Line, plant: PlantState, panel: Panel) -> None:
        design, times, ambient_c = pump.type, station.times, station.water.temperature_c
        self.name = pump.name
        self.state = plant.pumps.setdefault(pump.name, PumpState(BearingState(ambient_c, ambient_c)))
        self.motor = Motor(pump, station, self.state, plant.totals, panel)
        self.discharge = Valve(
            f"{pump.name}.discharge",
            "release" if design.valve == "hydraulic" else None,
            times.valve_stroke_s,
            times.seal_s if design.has_seals else None,
            plant,
            panel,
        )
        self.casing = None
        self.draws_air_m = design.impeller_top_m
        self._kpa_per_m = line.hydraulics.kpa_per_m
        if design.priming and station.vacuum:
            self.casing = Casing(
                pump, station, design.priming, station.vacuum, self._kpa_per_m, self.state, panel
            )
            self.draws_air_m = station.protection.well_trip_m - BELL_MOUTH_BELOW_TRIP_M
        self.tags = tuple(f"{pump.name}.{gauge}" for gauge in GAUGES)
        self.full = False
        self.first = self.last = AT_REST  # at the two ends of the step
        self._panel, self._design = panel, design
        self._allowed_m3_s = line.hydraulics.allowed_m3_s
        self._head_ratio = self._loss_ratio = 1.0
        self._shaking_mm_s = 0.0

    def sense(self, well_m: float) -> None:
        faults, name = self._panel.faults, self.name
        self.full = self.casing.sense() if self.casing else well_m >= self.draws_air_m
        self._head_ratio = 1 - faults.get(("wear", name), 0.0)
        self._loss_ratio = 1 + faults.get(("pipe-rough", name), 0.0)
        self._shaking_mm_s = SHAKING_MM_S * faults.get(("vibration", name), 0.0)

    def stage(self, elapsed_s: float) -> Stage:
        return Stage(
            max(0.0, self.state.speed.after(elapsed_s)), self.full, self._head_ratio, self._loss_ratio
        )

    def facts(self, delivering: bool) -> PumpFacts:
        motor, speed = self.motor, self.state.speed
        return PumpFacts(
            self.name,
            self._panel.outputs[motor.run_tag],
            self.state.energised,
            self.full,
            motor.oiled,
            motor.on_resistor,
            speed.value >= AT_SPEED,
            speed.value < 0,
            delivering and self.state.energised,
            self.discharge.facts,
        )

    def gauges(
        self, time_s: float, elapsed_s: float, share: float, well_m: float, noise: Sequence[float]
    ) -> tuple[float, ...]:
        """In the order of `tags`, a `share` of the way through the step. `noise` has unit variance."""
        bearing_c = self.motor.bearing_c(time_s) + 0.05 * noise[5]
        speed = self.state.speed.after(elapsed_s)
        flow, suction_m, head_m, shaft_kw, cavitation = self.first
        if (last := self.last) is not AT_REST:
            flow += (last.flow_m3_s - flow) * share
            suction_m += (last.suction_m - suction_m) * share
            head_m += (last.head_m - head_m) * share
            shaft_kw += (last.shaft_kw - shaft_kw) * share
            cavitation += (last.cavitation - cavitation) * share
        suction_m += well_m - self._design.centre_m
        if self.casing and not self.full:  # the gauge sees the air until the water reaches it
            air_m = self.state.fill.after(elapsed_s) * (well_m - self.casing.top_m)
            suction_m = max(min(air_m, 0.0), well_m - self._design.centre_m)
        suction_kpa = max(suction_m * self._kpa_per_m, -100.0)
        if not speed and not flow and not self.state.energised:
            return 0.0, 0.0, suction_kpa, suction_kpa, 0.0, 0.0, bearing_c, 0.0
        power_kw, current_a = self.motor.draw(shaft_kw, speed)
        head_kpa = head_m * self._kpa_per_m
        least, most = self._allowed_m3_s
        astray = 0.0 if least <= flow <= most else min(1.0, max(1 - flow / least, 5 * (flow / most - 1)))
        rough_mm_s = (
            max(SHUT_OFF_MM_S * astray, CAVITATION_MM_S * cavitation) if astray or cavitation else 0.0
        )
        return (
            flow * (1 + 0.004 * noise[0]),
            speed * self._design.speed_rpm,
            suction_kpa + 0.002 * head_kpa * noise[1],
            suction_kpa + head_kpa * (1 + 0.002 * noise[2]),
            power_kw * (1 + 0.003 * noise[3]),
            current_a * (1 + 0.003 * noise[4]),
            bearing_c,
            (HEALTHY_MM_S + rough_mm_s + self._shaking_mm_s) * abs(speed) * (1 + 0.02 * noise[6]),
        )
