"""The vacuum header, valve oil, water supply and bilge."""

from collections.abc import Sequence

from pumphouse.plant.station import Station
from pumphouse.plant.station.auxiliaries import Oil, Vacuum
from pumphouse.sim.physics.casing import Casing
from pumphouse.sim.physics.faults import CATALOGUE
from pumphouse.sim.physics.panel import Panel
from pumphouse.sim.physics.ramp import Ramp, Step
from pumphouse.sim.physics.state import AuxiliaryState

HEADER_KPA_PER_S, HEADER_PROVEN_KPA, HEADER_LINE_LOSS_KPA = 10.0, 90.0, 15.0
OIL_CHARGE_S = 30.0  # from empty
OIL_SEEP_S, OIL_LEAK_S = 6 * 3600.0, 60.0  # from high_kpa to low_kpa
CUSHION_LASTS_S, CUSHION_CHARGE_S = 4 * 86_400.0, 60.0
BILGE_DRY, BILGE_WET, BILGE_HIGH = 0.1, 0.5, 0.9
BILGE_SEEP_PER_S, BILGE_PUMP_PER_S = 0.4 / (8 * 3600), 0.4 / 240
_JUST_PAST = 1e-6  # a step ends beyond a gauge's threshold, so that the reading has crossed it


def auxiliaries_at_rest(station: Station) -> AuxiliaryState:
    return AuxiliaryState(
        header_kpa=Ramp(station.water.air_pressure_pa / 1000),
        oil_kpa=Ramp(_unloader_kpa(station.oil) if station.oil else 0.0),
    )


def _unloader_kpa(oil: Oil) -> float:
    return oil.high_kpa - (oil.high_kpa - oil.low_kpa) / 5


class Auxiliaries:
    def __init__(
        self, station: Station, casings: Sequence[Casing], state: AuxiliaryState, panel: Panel
    ) -> None:
        self.oil_pressure = True
        self._station, self._casings, self._state, self._panel = station, casings, state, panel
        self._machines = [
            (name, f"{name}.run", f"{name}.running") for name in CATALOGUE["aux-fail"].targets(station)
        ]
        self._has_supply, self._has_bilge = station.has_water_supply, station.has("bilge")
        self._atmosphere_kpa = station.water.air_pressure_pa / 1000
        self._running: set[str] = set()
        self._vacuum_pumps = self._oil_pumps = 0

    def switch(self) -> None:
        """Start and stop the machines, after a change of outputs or faults."""
        panel, vacuum, oil = self._panel, self._station.vacuum, self._station.oil
        self._running = set()
        for name, run, running in self._machines:
            panel.switches[running] = panel.coils[run] and ("aux-fail", name) not in panel.faults
            if panel.switches[running]:
                self._running.add(name)
        self._vacuum_pumps = len(self._running.intersection(vacuum.pumps)) if vacuum else 0
        self._oil_pumps = len(self._running.intersection(oil.pumps)) if oil else 0

    def plan(self, step: Step, well_m: float) -> None:
        station, panel = self._station, self._panel
        if station.vacuum:
            self._plan_vacuum(step, station.vacuum, well_m)
        if station.oil:
            self._plan_oil(step, station.oil)
        if self._has_supply:
            panel.supply_pressure = step.prove(
                self._state.supply, "supply" in self._running, station.times.flow_s
            )
            panel.switches["supply.pressure.ok"] = panel.supply_pressure
        if self._has_bilge:
            self._plan_bilge(step)

    def gauges(self, elapsed_s: float, values: dict[str, bool | float]) -> None:
        if self._station.vacuum:
            values["vacuum.pressure"] = self._state.header_kpa.after(elapsed_s)
        if self._station.oil:
            values["oil.pressure"] = self._state.oil_kpa.after(elapsed_s)

    def _plan_vacuum(self, step: Step, vacuum: Vacuum, well_m: float) -> None:
        """Each air valve has a float and a non-return, so a full casing takes nothing and gives nothing."""
        header, panel = self._state.header_kpa, self._panel
        goal_kpa, panel.vacuum_m3_s = self._atmosphere_kpa, 0.0
        if self._vacuum_pumps:
            filling = [each for each in self._casings if panel.coils[each.air_tag] and each.fill.value < 1]
            panel.vacuum_m3_s = self._vacuum_pumps * vacuum.displacement_m3_min / 60 / max(1, len(filling))
            pressures = [each.air_kpa(each.fill.value, well_m) - HEADER_LINE_LOSS_KPA for each in filling]
            goal_kpa = max([vacuum.ultimate_kpa, *pressures])
        if goal_kpa < HEADER_PROVEN_KPA <= header.value:
            step.limit((header.value - HEADER_PROVEN_KPA) / HEADER_KPA_PER_S + 1e-3)
        step.glide(header, goal_kpa, HEADER_KPA_PER_S)

    def _plan_oil(self, step: Step, oil: Oil) -> None:
        state, panel, band_kpa = self._state, self._panel, oil.high_kpa - oil.low_kpa
        pressure, leak = state.oil_kpa, panel.faults.get(("oil-leak", ""), 0.0)
        goal_kpa = _unloader_kpa(oil) * (1 - 0.8 * leak) if self._oil_pumps else 0.0
        if goal_kpa > pressure.value:
            speed, past = oil.high_kpa / OIL_CHARGE_S, 1 + _JUST_PAST
        else:
            speed, past = band_kpa * (1 / OIL_SEEP_S + leak / OIL_LEAK_S), 1 - _JUST_PAST
        step.aim(pressure, goal_kpa, speed, (past * oil.low_kpa / 2, past * oil.low_kpa))
        if pressure.per_s:
            step.limit(band_kpa / 4 / speed)
        panel.switches["oil.pressure.ok"] = self.oil_pressure = pressure.value >= oil.low_kpa
        panel.oil_opens_valves = pressure.value >= oil.low_kpa / 2
        panel.switches["oil.cushion.ok"] = state.cushion_ok = state.cushion.latch(state.cushion_ok)
        if "compressor" in self._running:
            step.aim(state.cushion, 1.0, 1 / CUSHION_CHARGE_S)
        else:
            step.aim(state.cushion, 0.0, 1 / CUSHION_LASTS_S)

    def _plan_bilge(self, step: Step) -> None:
        state, panel = self._state, self._panel
        rise = 2 * BILGE_PUMP_PER_S if ("bilge-flood", "") in panel.faults else BILGE_SEEP_PER_S
        if "bilge" in self._running:
            rise -= BILGE_PUMP_PER_S
        level = state.bilge
        step.aim(level, float(rise > 0), abs(rise), (BILGE_DRY, BILGE_WET, BILGE_HIGH))
        panel.switches["bilge.wet"] = state.bilge_wet = level.latch(state.bilge_wet, BILGE_DRY, BILGE_WET)
        panel.switches["bilge.high"] = level.value > BILGE_HIGH or (level.value == BILGE_HIGH and rise > 0)
