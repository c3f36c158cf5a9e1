"""What every gauge should read, at many moments at once, for given sizes of every cause."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.station import Station
from pumphouse.plant.wear.log import PUMP_GAUGES, Flags, Floats

STATION_CAUSES, PUMP_CAUSES = 4, 6
_NEWTON_STEPS = 10


class Conditions(NamedTuple):
    """A row for each moment and, of the flags, a column for each pump."""

    lake_m: Floats  # as the gauges show them
    river_m: Floats
    running: Flags
    series: Flags

    def at(self, rows: Flags | list[int]) -> "Conditions":
        return Conditions(self.lake_m[rows], self.river_m[rows], self.running[rows], self.series[rows])


@dataclass(frozen=True, slots=True)
class Expected:
    readings: Floats  # a column for each of `Model.tags`
    flow_m3_s: Floats  # delivered, so none at the first pump of a series pair
    power_kw: Floats


class Model:
    def __init__(self, station: Station, behind_screen: bool = False) -> None:
        """With `behind_screen`, the level given for the lake is the well's."""
        pumps, self._types = list(station.pumps.values()), station_hydraulics(station)
        curves = [self._types[pump.group.type_name] for pump in pumps]
        self._places = places = {pump.name: place for place, pump in enumerate(pumps)}
        self.tags = ["well.level", *(f"{pump.name}.{gauge}" for pump in pumps for gauge in PUMP_GAUGES)]
        self.first = np.array([places[pump.group.pumps[0]] for pump in pumps])
        self.last = np.array([places[pump.group.pumps[-1]] for pump in pumps])
        self.capacity_m3_s = sum(each.best_flow_m3_s for each in curves)
        self._columns = {name: [pump.group.type_name == name for pump in pumps] for name in self._types}
        self._tables = {
            (name, curve): (np.array(each.head_m.xs), np.array(getattr(each, curve).ys))
            for name, each in self._types.items()
            for curve in ("head_m", "shaft_kw", "npsh_required_m")
        }
        self._intake_s2_m5 = 0.0 if behind_screen else station.intake.resistance_s2_m5
        self._kpa_per_m = curves[0].kpa_per_m
        self._suction, self._crossover, self._discharge, self._velocity = np.array(
            [(c.suction_s2_m5, c.crossover_s2_m5, c.discharge_s2_m5, c.velocity_head_s2_m5) for c in curves]
        ).T
        self._best_m3_s, self._end_m3_s, self._still_npsh_m = np.array(
            [(c.best_flow_m3_s, c.head_m.xs[-1], c.npsh_available_m(0, 0)) for c in curves]
        ).T
        self._centre_m = np.array([pump.type.centre_m for pump in pumps])
        self._drive = np.array(
            [pump.type.motor.efficiency * pump.type.motor.gear_efficiency for pump in pumps]
        )

        best = self._best_m3_s[None]
        self._best_head_m = self._curve("head_m", best)[0]
        self.least_head_m = float(self._best_head_m.min())
        head_kpa = self._best_head_m * self._kpa_per_m
        # Each pump's gauges at its best point, in the order of PUMP_GAUGES.
        self.scales = np.column_stack(
            [best[0], head_kpa, head_kpa, self._curve("shaft_kw", best)[0] / self._drive]
        )

    def expect(self, given: Conditions, sizes: Floats | None = None) -> Expected:
        """`sizes` has a row for each moment and a column for each cause; None is a sound plant."""
        moments, pumps = given.running.shape
        if sizes is None:
            sizes = np.zeros((moments, STATION_CAUSES + PUMP_CAUSES * pumps))
        lake_error, well_error, river_error, clog_m = sizes[:, :STATION_CAUSES].T[:, :, None]
        own = sizes[:, STATION_CAUSES:].reshape(moments, pumps, PUMP_CAUSES)
        kept, rough, series = 1 - own[..., 0], 1 + own[..., 1], given.series
        fed = series & (self.first != np.arange(pumps))
        delivers = given.running & (fed | ~series)

        inlet = np.where(series, rough[:, self.first], rough) * self._suction
        crossover = series * rough[:, self.last] * self._crossover
        resistance = inlet + crossover + np.where(series, rough[:, self.last], rough) * self._discharge
        stages = np.where(series, kept[:, self.first] + kept[:, self.last], kept)
        screen = self._intake_s2_m5 + clog_m / self.capacity_m3_s**2
        lake_m = given.lake_m[:, None] - lake_error
        lift_m = given.river_m[:, None] - river_error - lake_m
        flow = self._flow_m3_s(lift_m, stages, resistance, screen, delivers) * given.running

        well_m = lake_m - screen * (flow * delivers).sum(axis=1, keepdims=True) ** 2
        head_m = kept * self._curve("head_m", flow)
        suction_m = well_m - (inlet + self._velocity) * flow**2 - self._centre_m
        suction_m += fed * (head_m[:, self.first] - crossover * flow**2)
        power_kw = given.running * self._curve("shaft_kw", flow) / self._drive
        true = np.stack(
            [flow, suction_m * self._kpa_per_m, (suction_m + head_m) * self._kpa_per_m, power_kw], -1
        )
        shown = (true + own[..., 2:] * self.scales).reshape(moments, -1)
        return Expected(np.hstack([well_m + well_error, shown]), flow * delivers, power_kw)

    def on_curve(self, flow_m3_s: Floats, well_m: Floats) -> Flags:
        """Where the curve can be believed: short of its ends, and clear of cavitation."""
        available_m = self._still_npsh_m + well_m[:, None] - self._suction * flow_m3_s**2
        clear = available_m > self._curve("npsh_required_m", flow_m3_s)
        return np.array(clear & (flow_m3_s > 0.2 * self._best_m3_s) & (flow_m3_s < self._end_m3_s))

    def affected(self, given: Conditions, subject: str) -> Flags:
        """A pump, and its partner while they are in series; or for the screen, every pump."""
        if (place := self._places.get(subject)) is None:
            return given.running
        partners = given.series & (self.first == self.first[place])
        return np.array(partners | (np.arange(len(self.first)) == place))

    def _flow_m3_s(
        self, lift_m: Floats, stages: Floats, resistance: Floats, screen: Floats, delivers: Flags
    ) -> Floats:
        """Newton's method from the end of the curve, so that a hump gives its stable branch."""
        flow = np.broadcast_to(self._end_m3_s, stages.shape)
        nudge, least_slope = 0.02 * self._best_m3_s, 0.2 * self._best_head_m / self._best_m3_s
        abreast = delivers.sum(axis=1, keepdims=True)
        for _ in range(_NEWTON_STEPS):
            total, head_m = (flow * delivers).sum(axis=1, keepdims=True), self._curve("head_m", flow)
            surplus_m = stages * head_m - resistance * flow**2 - screen * total**2 - lift_m
            slope = stages * (self._curve("head_m", flow - nudge) - head_m) / nudge
            slope += 2 * (resistance * flow + screen * total * abreast)
            flow = np.clip(flow + surplus_m / np.maximum(slope, least_slope), 0, self._end_m3_s)
        return flow

    def _curve(self, curve: str, flow_m3_s: Floats) -> Floats:
        values = np.empty(flow_m3_s.shape)
        for name, columns in self._columns.items():
            values[:, columns] = np.interp(flow_m3_s[:, columns], *self._tables[name, curve])
        return values
