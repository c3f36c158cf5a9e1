"""A casing above the water: vacuum pumps draw its air out, and leaks let it back."""

import math
from bisect import bisect_left, bisect_right

from pumphouse.plant.station import Pump, Station
from pumphouse.plant.station.auxiliaries import Vacuum
from pumphouse.plant.station.pump_type import Priming
from pumphouse.sim.physics.panel import Panel
from pumphouse.sim.physics.ramp import Step
from pumphouse.sim.physics.state import PumpState

PRIME_LOST_AT = 0.9  # of full
VENT_PER_S = 1 / 25  # which empties a casing in 42 s
DRY_GLAND_PER_S = 1 / 600
TORN_SEAL = 0.05  # of the leak past a valve that is not sealed at all
_MARKS = (0.0, 0.3, 0.6, PRIME_LOST_AT, 1.0)


class Casing:
    def __init__(
        self,
        pump: Pump,
        station: Station,
        priming: Priming,
        vacuum: Vacuum,
        kpa_per_m: float,
        state: PumpState,
        panel: Panel,
    ) -> None:
        self.name, self.top_m = pump.name, priming.casing_top_m
        self.air_tag, self._vent, self._primed = (
            f"{pump.name}.{end}" for end in ("air.open", "vent.open", "primed")
        )
        self.fill = state.fill
        self._state, self._panel = state, panel
        self._air_m3, self._kpa_per_m = priming.air_m3, kpa_per_m
        self._atmosphere_kpa, self._ultimate_kpa = station.water.air_pressure_pa / 1000, vacuum.ultimate_kpa
        # Leaks are sized against the station's own vacuum pumps: this one beats all of them together.
        self._big_leak_per_s = 1.5 * len(vacuum.pumps) * vacuum.displacement_m3_min / 60 / priming.air_m3

    def sense(self) -> bool:
        state = self._state
        self._panel.switches[self._primed] = state.primed = state.fill.latch(state.primed, PRIME_LOST_AT)
        return state.primed

    def air_kpa(self, fill: float, well_m: float) -> float:
        """The absolute pressure that holds the water up this far."""
        return self._atmosphere_kpa - fill * max(0.0, self.top_m - well_m) * self._kpa_per_m

    def leak_per_s(
        self, *, pumping: bool, airtight: bool, torn: bool, gland_wet: bool, drowned: bool
    ) -> float:
        """How fast a full casing would empty. A running pump sweeps away all but the worst of the air."""
        faults = self._panel.faults
        if self._panel.coils[self._vent] or ("prime-loss", self.name) in faults or not drowned:
            return max(VENT_PER_S, 2 * self._big_leak_per_s)
        leak = 0.0 if gland_wet else DRY_GLAND_PER_S
        if pumping:
            return leak
        holes = faults.get(("air-leak", self.name), 0.0) + (TORN_SEAL * torn if airtight else 1.0)
        return leak + holes * self._big_leak_per_s

    def plan(self, step: Step, well_m: float, leak_per_s: float, *, fed: bool) -> None:
        """`fed` is whether water has a way in from the well."""
        fill, panel = self.fill, self._panel
        drawn_m3_s = panel.vacuum_m3_s if fed and panel.coils[self.air_tag] else 0.0
        if well_m >= self.top_m and fed and ("prime-loss", self.name) not in panel.faults:
            vented = panel.coils[self._vent] or panel.coils[self.air_tag]
            step.aim(fill, 1.0, VENT_PER_S if vented else 0.0)  # it floods by itself
            return
        if not drawn_m3_s and not leak_per_s:
            fill.per_s = 0.0
            return
        above, below = bisect_right(_MARKS, fill.value), bisect_left(_MARKS, fill.value) - 1
        if above < len(_MARKS) and self._rise_per_s(_MARKS[above], well_m, drawn_m3_s, leak_per_s) > 0:
            midway = (_MARKS[above - 1] + _MARKS[above]) / 2
            step.aim(fill, _MARKS[above], self._rise_per_s(midway, well_m, drawn_m3_s, leak_per_s))
        elif below >= 0:
            midway = (_MARKS[below] + _MARKS[below + 1]) / 2
            step.aim(fill, _MARKS[below], -self._rise_per_s(midway, well_m, drawn_m3_s, leak_per_s))
        else:
            fill.per_s = 0.0

    def _rise_per_s(self, fill: float, well_m: float, drawn_m3_s: float, leak_per_s: float) -> float:
        """From d(pV)/dt = −S·(p − p_ultimate), with V = V₀(1 − fill) and p falling as the water rises."""
        air_kpa = self.air_kpa(fill, well_m)
        rise = 0.0
        if air_kpa > self._ultimate_kpa:
            still_to_fall_kpa = air_kpa - self.air_kpa(1.0, well_m)
            rise = (
                drawn_m3_s * (air_kpa - self._ultimate_kpa) / (self._air_m3 * (air_kpa + still_to_fall_kpa))
            )
        return rise - leak_per_s * math.sqrt(fill)
