"""Where a pump works: its curves, the losses around it, and the point at which they meet."""

import math
from dataclasses import dataclass
from typing import Literal

from pumphouse.plant.errors import InputError
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station import Station
from pumphouse.plant.station.pump_type import PumpType
from pumphouse.plant.station.site import Water
from pumphouse.plant.water import GRAVITY_M_S2, density_kg_m3, head_above_vapour_m

Arrangement = Literal["parallel", "series"]
Region = Literal["preferred", "allowed", "low", "high"]


@dataclass(frozen=True, slots=True)
class OperatingPoint:
    """One pump, or a pair in series. NPSH is the first stage's, which always has less to spare."""

    flow_m3_s: float
    head_m: float  # of each pump
    shaft_kw: float  # of all the pumps
    npsh_available_m: float
    npsh_required_m: float

    @property
    def npsh_margin_m(self) -> float:
        return self.npsh_available_m - self.npsh_required_m


class Hydraulics:
    """One pump type in its pipework. Curves take flow in m³/s, and a loss is resistance × flow²."""

    def __init__(self, pump: PumpType, water: Water) -> None:
        flows = [flow / 60 for flow in pump.curve.flow_m3_min]
        self.head_m = Polyline(flows, pump.curve.head_m).smoothed()
        self.shaft_kw = Polyline(flows, pump.curve.shaft_kw).smoothed()
        self.npsh_required_m = Polyline(flows, pump.curve.npsh_required_m).smoothed()
        self.allowed_m3_s = (pump.allowed_m3_min[0] / 60, pump.allowed_m3_min[1] / 60)
        self.preferred_m3_s = (pump.preferred_m3_min[0] / 60, pump.preferred_m3_min[1] / 60)
        self.kpa_per_m = density_kg_m3(water.temperature_c) * GRAVITY_M_S2 / 1000
        self.best_flow_m3_s = max(self.head_m.xs, key=self.efficiency)

        self.velocity_head_s2_m5 = 1 / (2 * GRAVITY_M_S2 * (math.pi * pump.bore_m**2 / 4) ** 2)
        self.suction_s2_m5 = pump.losses.suction * self.velocity_head_s2_m5
        self.crossover_s2_m5 = pump.losses.crossover * self.velocity_head_s2_m5
        self.discharge_s2_m5 = pump.losses.discharge * self.velocity_head_s2_m5

        atmosphere_m = head_above_vapour_m(water.temperature_c, water.air_pressure_pa)
        self._boiling_level_m = pump.impeller_top_m - atmosphere_m
        self._flow_by_lift = {series: self._flow_against_lift(series) for series in (False, True)}

    def efficiency(self, flow_m3_s: float) -> float:
        """η = ρgQH / shaft power."""
        return self.kpa_per_m * flow_m3_s * self.head_m(flow_m3_s) / self.shaft_kw(flow_m3_s)

    def region(self, flow_m3_s: float) -> Region:
        if self.preferred_m3_s[0] <= flow_m3_s <= self.preferred_m3_s[1]:
            return "preferred"
        if flow_m3_s < self.allowed_m3_s[0]:
            return "low"
        return "high" if flow_m3_s > self.allowed_m3_s[1] else "allowed"

    def resistance_s2_m5(self, series: bool) -> float:
        return self.suction_s2_m5 + self.discharge_s2_m5 + (self.crossover_s2_m5 if series else 0.0)

    def lift_m(self, flow_m3_s: float, series: bool) -> float:
        """The level difference, well to river, against which the pumps give this flow."""
        return (2 if series else 1) * self.head_m(flow_m3_s) - self.resistance_s2_m5(series) * flow_m3_s**2

    def flow_m3_s(self, lift_m: float, series: bool) -> float:
        """Flow against a lift: none above shut-off, and no more than the end of the curve."""
        table = self._flow_by_lift[series]
        return table(lift_m) if lift_m < table.xs[-1] else 0.0

    def npsh_available_m(
        self, suction_m: float, flow_m3_s: float, first_stage_head_m: float | None = None
    ) -> float:
        """(p_atm − p_vapour)/ρg + level − impeller top − suction loss.

        A second stage adds the first stage's head, less the crossover's loss.
        """
        available_m = suction_m - self._boiling_level_m - self.suction_s2_m5 * flow_m3_s**2
        if first_stage_head_m is None:
            return available_m
        return available_m + first_stage_head_m - self.crossover_s2_m5 * flow_m3_s**2

    def point(self, suction_m: float, discharge_m: float, series: bool = False) -> OperatingPoint:
        """Each pump in parallel has its own pipes, so it works at the single pump's point.

        >>> from pumphouse.plant.station import load_station
        >>> point = station_hydraulics(load_station())["main"].point(suction_m=1.0, discharge_m=1.0)
        >>> round(point.flow_m3_s * 60), round(point.head_m, 2), round(point.npsh_available_m, 2)
        (540, 1.35, 4.52)
        """
        flow = self.flow_m3_s(discharge_m - suction_m, series)
        return OperatingPoint(
            flow_m3_s=flow,
            head_m=self.head_m(flow),
            shaft_kw=self.shaft_kw(flow) * (2 if series else 1),
            npsh_available_m=self.npsh_available_m(suction_m, flow),
            npsh_required_m=self.npsh_required_m(flow),
        )

    def outside_curve(self, lift_m: float, series: bool) -> Literal["shut_off", "run_out"] | None:
        """Which end of the curve a lift lies beyond, if either. `point` holds at that end."""
        lifts_m = self._flow_by_lift[series].xs
        return "shut_off" if lift_m >= lifts_m[-1] else "run_out" if lift_m < lifts_m[0] else None

    def allowable_suction_m(self, flow_m3_s: float, margin_m: float = 0.0) -> float:
        """The lowest well level that leaves this NPSH margin."""
        return self.npsh_required_m(flow_m3_s) + margin_m - self.npsh_available_m(0.0, flow_m3_s)

    def best_changeover_m(self) -> float:
        """The lift at which parallel leaves its preferred region or, if sooner, series moves more water."""
        for flow in reversed(self.head_m.xs):
            lift_m = self.lift_m(flow, series=False)
            if flow > self.preferred_m3_s[0] and self.flow_m3_s(lift_m, series=True) >= 2 * flow:
                return lift_m
        return self.lift_m(self.preferred_m3_s[0], series=False)

    def _flow_against_lift(self, series: bool) -> Polyline:
        # From run-out back toward shut-off, so that a curve with a hump gives its stable branch.
        lifts: list[float] = []
        flows: list[float] = []
        for flow in reversed(self.head_m.xs):
            lift_m = self.lift_m(flow, series)
            if not lifts or lift_m > lifts[-1]:
                lifts.append(lift_m)
                flows.append(flow)
        return Polyline(lifts, flows)


def station_hydraulics(station: Station) -> dict[str, Hydraulics]:
    """The hydraulics of each pump type, by its name."""
    return {name: Hydraulics(pump, station.water) for name, pump in station.pump_types.items()}


def chosen_pump_type(station: Station, name: str | None) -> str:
    """The type that `--pump` means: it may name a pump, a pair or a type, and one type needs no naming."""
    types = {key: key for key in station.pump_types}
    types |= {group.name: group.type_name for group in station.groups.values()}
    types |= {pump.name: pump.group.type_name for pump in station.pumps.values()}
    in_use = {group.type_name for group in station.groups.values()}
    if name is None and len(in_use) == 1:
        return in_use.pop()
    if name not in types:
        problem = "has several types of pump" if name is None else f"has no pump {name!r}"
        raise InputError(f"{station.name} {problem}; give --pump with one of {', '.join(types)}")
    return types[name]
