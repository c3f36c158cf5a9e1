"""The forecast cut into steps and tied to what the gauges show, and the ways in which it may be wrong."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime, tzinfo

import numpy as np

from pumphouse.controller.planner.forecast import Forecast
from pumphouse.controller.planner.level_rule import Scenario
from pumphouse.controller.planner.pumping import Floats, along
from pumphouse.controller.planner.scales import Scales
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station.planner import Rate

WETTER = 1 / 0.6  # a forecast may give 40% too little rain
MISTIMED_STEPS = 6  # and be this early or late
FADING_STEPS = 6  # how long the forecast's present error is taken to last
_WITHIN_STEP = np.array([0.125, 0.375, 0.625, 0.875])


class Prospect:
    """From now to the forecast's end, or to the horizon if that is nearer."""

    def __init__(
        self,
        forecast: Forecast,
        scales: Scales,
        now_s: float,
        river_m: float,
        recent_inflow: tuple[float, float] | None,
    ) -> None:
        span_s = min(forecast.end_s - now_s, scales.horizon_s)
        steps = max(1, math.ceil(span_s / scales.step_s - 0.01))
        self.times_s = np.linspace(now_s, now_s + span_s, steps + 1)
        self._step_s, self._mistimed_s = span_s / steps, MISTIMED_STEPS * scales.step_s
        ahead_s = (np.arange(steps)[:, None] + _WITHIN_STEP) * self._step_s
        fading = np.exp(-ahead_s.mean(axis=1) / (FADING_STEPS * scales.step_s))
        from_s = now_s - forecast.zero_s
        self._samples_s = from_s + ahead_s
        reach_s = (from_s - self._mistimed_s, from_s + span_s + self._mistimed_s)

        self._inflow = _between(forecast.inflow_m3_s, *reach_s)
        self._surprise_m3_s = 0 * fading
        if recent_inflow:
            seen_m3_s, since_s = recent_inflow
            window_s = from_s - (now_s - since_s) * _WITHIN_STEP
            self._surprise_m3_s = (seen_m3_s - along(self._inflow, window_s).mean()) * fading
        rivers_m = np.full(steps, river_m)
        if forecast.river_m:
            line = _between(forecast.river_m, *reach_s)
            rivers_m = along(line, self._samples_s).mean(axis=1) + (river_m - line(from_s)) * fading
        inflow_m3_s = np.maximum(self._mean_inflow_m3_s(0.0) + self._surprise_m3_s, 0)
        self.expected = Scenario(self._step_s, inflow_m3_s.tolist(), rivers_m.tolist())

    def feared(self, base_flow_m3_s: float) -> list[Scenario]:
        """More rain than forecast: early, on time and late."""
        scenarios = []
        for shift_s in (self._mistimed_s, 0.0, -self._mistimed_s):
            inflow_m3_s = self._mean_inflow_m3_s(shift_s) + np.maximum(self._surprise_m3_s, 0)
            inflow_m3_s += (WETTER - 1) * np.maximum(inflow_m3_s - base_flow_m3_s, 0)
            scenarios.append(self.expected._replace(inflow_m3_s=inflow_m3_s.tolist()))
        return scenarios

    def prices(self, tariff: Sequence[Rate], zone: tzinfo) -> Floats:
        """The mean of each step. With no tariff every kWh costs 1."""
        if not tariff:
            return np.ones(len(self.times_s) - 1)
        starts = [rate.starts_at for rate in tariff]

        def price(time_s: float) -> float:
            return tariff[bisect_right(starts, datetime.fromtimestamp(time_s, zone).time()) - 1].price

        samples_s = self.times_s[:-1, None] + _WITHIN_STEP * self._step_s
        return np.array([sum(map(price, step)) / len(step) for step in samples_s.tolist()])

    def _mean_inflow_m3_s(self, shift_s: float) -> Floats:
        means: Floats = along(self._inflow, self._samples_s + shift_s).mean(axis=1)
        return means


def _between(line: Polyline, first_s: float, last_s: float) -> Polyline:
    """So that a replan costs the same however long the record is."""
    part = slice(max(0, bisect_right(line.xs, first_s) - 1), bisect_right(line.xs, last_s) + 1)
    return Polyline(line.xs[part], line.ys[part])
