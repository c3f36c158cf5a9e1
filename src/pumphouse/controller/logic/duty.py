"""Where a delivering pump is on its curve: from its meter, else its head, its power or the levels."""

from collections.abc import Callable, Sequence
from typing import Literal

from pumphouse.controller.logic.gauges import live_reading
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.view import Duty
from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.polyline import Polyline

Source = Literal["meter", "head", "power", "levels"]

METER_FROZEN_S = 30.0  # shorter than the watch takes to act on what the meter says
POWER_TOLERANCE = 0.06
TELLING_POWER_SPAN = 0.15  # across the allowed flows; a flatter curve says little about flow


class DutyEstimator:
    def __init__(self, hydraulics: Hydraulics) -> None:
        self._hydraulics = hydraulics
        flows = hydraulics.head_m.xs
        inlet_s2_m5 = hydraulics.suction_s2_m5 + hydraulics.velocity_head_s2_m5
        self._inlet_s2_m5 = inlet_s2_m5
        self._best_head_m = hydraulics.head_m(hydraulics.best_flow_m3_s)
        self._flow_by_head = _inverse(hydraulics.head_m, flows)
        self._flow_by_gauge_height = _inverse(
            lambda flow: hydraulics.head_m(flow) - inlet_s2_m5 * flow**2, flows
        )
        self._flow_by_power = _flow_by_power(hydraulics)

    def estimate(self, pump: PumpControl, tick: Tick) -> Duty | None:
        hydraulics, tags, motor = self._hydraulics, pump.tags, pump.design.motor
        frozen_s = pump.station.protection.gauge_frozen_s
        flows: dict[Source, float] = {}
        if (metered := live_reading(tick, tags.flow, METER_FROZEN_S)) is not None:
            flows["meter"] = max(metered, 0.0)
        head_m = self._measure_head(pump, tick, flows)
        shaft_kw = live_reading(tick, tags.power, frozen_s)
        if shaft_kw is not None:
            shaft_kw *= motor.efficiency * motor.gear_efficiency
            if self._flow_by_power:
                flows["power"] = self._flow_by_power(shaft_kw)
        suction_m = tick.lake_m if tick.well_m is None else tick.well_m
        if not flows:
            if suction_m is None or (tick.river_m is None and pump.station.has("river_level")):
                return None
            river_m = pump.station.river.usual_m if tick.river_m is None else tick.river_m
            flows["levels"] = hydraulics.flow_m3_s(river_m - suction_m, pump.valves.in_series)

        source, flow = next(iter(flows.items()))
        if self._disagree(pump, flow, flows, head_m, shaft_kw) and pump.settled(tick):
            tick.alarm("flow-disagrees", pump.name)
            if self._power_sides_with_head(flow, flows, shaft_kw):
                source, flow = "head", flows["head"]
        head_m = hydraulics.head_m(flow) if head_m is None else head_m
        shaft_kw = hydraulics.shaft_kw(flow) if shaft_kw is None or shaft_kw <= 0 else shaft_kw
        required_m = hydraulics.npsh_required_m(flow)
        available_m = self._npsh_available_m(pump, suction_m, flow)
        margin_m = None if available_m is None else available_m - required_m
        efficiency = hydraulics.kpa_per_m * flow * head_m / shaft_kw
        region = hydraulics.region(flow)
        return Duty(flow, source, head_m, shaft_kw, efficiency, region, available_m, required_m, margin_m)

    def _measure_head(self, pump: PumpControl, tick: Tick, flows: dict[Source, float]) -> float | None:
        """Also adds the flow that this head implies to `flows`."""
        frozen_s, kpa_per_m = pump.station.protection.gauge_frozen_s, self._hydraulics.kpa_per_m
        discharge_kpa = live_reading(tick, pump.tags.discharge_pressure, frozen_s)
        suction_kpa = live_reading(tick, pump.tags.suction_pressure, frozen_s)
        if discharge_kpa is None:
            return None
        if suction_kpa is not None:
            head_m = (discharge_kpa - suction_kpa) / kpa_per_m
            flows["head"] = self._flow_by_head(head_m)
            return head_m
        suction_m = tick.lake_m if tick.well_m is None else tick.well_m
        if suction_m is None or pump.stages[0] is not pump:
            return None
        height_m = pump.design.centre_m + discharge_kpa / kpa_per_m - suction_m
        flows["head"] = self._flow_by_gauge_height(height_m)
        return height_m + self._inlet_s2_m5 * flows.get("meter", flows["head"]) ** 2

    def _disagree(
        self,
        pump: PumpControl,
        flow: float,
        flows: dict[Source, float],
        head_m: float | None,
        shaft_kw: float | None,
    ) -> bool:
        ratio = pump.station.protection.flow_disagree_ratio
        apart_m3_s = ratio * self._hydraulics.best_flow_m3_s
        if abs(flows.get("head", flow) - flow) > apart_m3_s:
            return True
        # Where the head curve is steep, even a great loss of head is a small error in flow.
        if head_m is not None and "meter" in flows:
            curve_m = self._hydraulics.head_m(flow)
            if abs(head_m - curve_m) > ratio * max(curve_m, self._best_head_m / 2):
                return True
        # Where the power curve is flat, a small error in power is a large one in flow; so both must be off.
        return (
            shaft_kw is not None
            and abs(flows.get("power", flow) - flow) > apart_m3_s
            and abs(shaft_kw / self._hydraulics.shaft_kw(flow) - 1) > POWER_TOLERANCE
        )

    def _power_sides_with_head(self, flow: float, flows: dict[Source, float], shaft_kw: float | None) -> bool:
        """Two against one. A worn impeller loses head but not power, so it does not outvote a sound meter."""
        if shaft_kw is None or "head" not in flows:
            return False
        curve_kw = self._hydraulics.shaft_kw
        return 2 * abs(shaft_kw - curve_kw(flows["head"])) < abs(shaft_kw - curve_kw(flow))

    def _npsh_available_m(self, pump: PumpControl, suction_m: float | None, flow: float) -> float | None:
        if suction_m is None:
            return None
        first = pump.stages[0]
        if first is pump:
            return self._hydraulics.npsh_available_m(suction_m, flow)
        boost_m = first.duty.head_m if first.duty else self._hydraulics.head_m(flow)
        return self._hydraulics.npsh_available_m(suction_m, flow, boost_m)


def _inverse(falling: Callable[[float], float], flows: Sequence[float]) -> Polyline:
    """Flow against a quantity that falls along `flows`. A hump at their start is left out."""
    values: list[float] = []
    kept: list[float] = []
    for flow in reversed(flows):
        if not values or falling(flow) > values[-1]:
            values.append(falling(flow))
            kept.append(flow)
    return Polyline(values, kept)


def _flow_by_power(hydraulics: Hydraulics) -> Polyline | None:
    low, high = hydraulics.allowed_m3_s
    flows = list(hydraulics.head_m.xs)
    powers = [hydraulics.shaft_kw(flow) for flow in flows if low <= flow <= high]
    if not powers or abs(powers[0] - powers[-1]) < TELLING_POWER_SPAN * max(powers):
        return None
    if powers == sorted(powers, reverse=True):
        return _inverse(hydraulics.shaft_kw, flows)
    return _inverse(hydraulics.shaft_kw, flows[::-1]) if powers == sorted(powers) else None
