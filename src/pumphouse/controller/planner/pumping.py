"""What the pumps at hand can do, tabulated against the level difference between river and lake."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pumphouse.controller.logic.prediction import FLOW_MARGIN, WELL_MARGIN_M
from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station import Station

Floats = NDArray[np.float64]

LIFT_POINTS = 1024
MOST_COUNTS = 8  # a larger station is planned in blocks of pumps
PARALLEL_FLOW_MARGIN = 0.03  # how far inside the allowed region parallel running is given up


class _Duty(NamedTuple):
    """Against the lift from the well. All is 0 where the pumps would be outside their allowed region."""

    pumps: Floats
    flow_m3_s: Floats
    shaft_kw: Floats
    lowest_well_m: Floats  # that leaves the NPSH margin; -inf where nothing runs


class Pumping:
    """Row r is for `counts[r]` pumps. The dispatcher picks which, so unlike pumps are averaged."""

    def __init__(
        self,
        station: Station,
        hydraulics: dict[str, Hydraulics],
        pumps: frozenset[str],
        series_above_m: float,
    ) -> None:
        self._station, self.series_above_m = station, series_above_m
        block = 1 if len(pumps) <= MOST_COUNTS else 2 * -(-len(pumps) // (2 * MOST_COUNTS))
        self.counts = [*range(0, len(pumps), block), len(pumps)]
        highest_m = max(max(each.head_m.ys) for each in hydraulics.values()) * (2 if station.pairs else 1)
        self._lifts_m = np.linspace(-highest_m / 4, highest_m * 1.01, LIFT_POINTS)
        self._first_m, self._per_m = float(self._lifts_m[0]), float(1 / (self._lifts_m[1] - self._lifts_m[0]))

        kinds = Counter(
            (hydraulics[group.type_name], len(pumps.intersection(group.pumps)))
            for group in station.groups.values()
        )
        parallel, series = (self._whole_station(kinds, series) for series in (False, True))
        rows = [
            np.where(
                self._lifts_m > series_above_m,
                self._share(series, count + count % 2 if station.pairs else count),
                self._share(parallel, count),
            )
            for count in self.counts
        ]
        self.running, self.flow_m3_s, self.shaft_kw, self.lowest_lake_m = np.stack(rows, axis=1)
        self._cells = np.stack([self.flow_m3_s, self.shaft_kw, self.lowest_lake_m]).T.tolist()

    def row(self, pumps: int) -> int:
        """The first with at least this many pumps, or else the last."""
        return next((row for row, count in enumerate(self.counts) if count >= pumps), len(self.counts) - 1)

    def columns(self, lifts_m: Floats) -> NDArray[np.intp]:
        return np.clip((lifts_m - self._first_m) * self._per_m + 0.5, 0, LIFT_POINTS - 1).astype(np.intp)

    def output(self, row: int, lake_m: float, river_m: float) -> tuple[float, float]:
        """Flow and shaft power, after shedding the pumps that the well is too low for."""
        column = int((river_m - lake_m - self._first_m) * self._per_m + 0.5)
        if 0 <= column < LIFT_POINTS:
            for flow_m3_s, shaft_kw, lowest_m in self._cells[column][row:0:-1]:
                if lake_m >= lowest_m:
                    return flow_m3_s, shaft_kw
        return 0.0, 0.0

    def _whole_station(self, kinds: Counter[tuple[Hydraulics, int]], series: bool) -> _Duty:
        """As in the dispatcher, a pair takes the other arrangement where it cannot take the one asked for."""
        totals, lowest_well_m = np.zeros((3, LIFT_POINTS)), np.full(LIFT_POINTS, -np.inf)
        for (pump, at_hand), groups in kinds.items():
            if not at_hand:
                continue
            duty = self._one_group(pump, at_hand, series=False)
            if at_hand == 2:
                joined = self._one_group(pump, at_hand, series=True)
                duty = np.where(joined[0] > 0 if series else duty[0] == 0, joined, duty)
            totals += groups * duty[:3]
            lowest_well_m = np.maximum(lowest_well_m, duty[3])
        return _Duty(totals[0], totals[1], totals[2], lowest_well_m)

    def _one_group(self, pump: Hydraulics, count: int, series: bool) -> Floats:
        protection, (least, most) = self._station.protection, pump.allowed_m3_s
        flows = np.array([pump.flow_m3_s(lift_m, series) for lift_m in self._lifts_m.tolist()])
        allowed = (flows >= least * (1 + FLOW_MARGIN)) & (flows <= most * (1 - FLOW_MARGIN))
        suction_m = np.array(
            [pump.allowable_suction_m(flow, protection.npsh_warn_m) for flow in flows.tolist()]
        )
        return np.stack(
            [
                allowed * count,
                allowed * flows * (1 if series else count),
                allowed * along(pump.shaft_kw, flows) * count,
                np.where(allowed, np.maximum(suction_m, protection.well_alarm_m + WELL_MARGIN_M), -np.inf),
            ]
        )

    def _share(self, whole: _Duty, count: int) -> Floats:
        """The duty of this many pumps, against the lift from the lake: the intake's loss is taken off."""
        running = np.minimum(count, whole.pumps)
        share = running / np.maximum(whole.pumps, 1)
        loss_m = self._station.intake.resistance_s2_m5 * (share * whole.flow_m3_s) ** 2
        at = np.searchsorted(np.maximum.accumulate(self._lifts_m - loss_m), self._lifts_m)
        duty = [running, share * whole.flow_m3_s, share * whole.shaft_kw, whole.lowest_well_m + loss_m]
        return np.stack(duty)[:, np.minimum(at, LIFT_POINTS - 1)]


def along(line: Polyline, xs: Floats) -> Floats:
    return np.interp(xs, line.xs, line.ys)


def parallel_limit_m(station: Station, hydraulics: dict[str, Hydraulics]) -> float:
    """The level difference up to which parallel is both allowed and moves more water than series.

    >>> from pumphouse.plant.hydraulics import station_hydraulics
    >>> from pumphouse.plant.station import load_station
    >>> round(parallel_limit_m(load_station(), station_hydraulics(load_station())), 1)
    4.9
    """
    limits_m = [np.inf]
    for pump in {hydraulics[group.type_name] for group in station.groups.values() if group.is_pair}:
        least = pump.allowed_m3_s[0] * (1 + PARALLEL_FLOW_MARGIN)
        flows = np.linspace(least, pump.allowed_m3_s[1], 200).tolist()
        flow = next((q for q in flows if 2 * q >= pump.flow_m3_s(pump.lift_m(q, False), True)), least)
        loss_m = station.intake.resistance_s2_m5 * (flow * len(station.pumps)) ** 2
        limits_m.append(pump.lift_m(flow, series=False) - loss_m)
    return min(limits_m)
