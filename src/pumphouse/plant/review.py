"""The design warnings of `check`: what a valid station file says that an engineer should look at twice."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from pumphouse.plant.curves.stability import hump_warning
from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.pipes.friction import area_m2
from pumphouse.plant.pipes.surge import surge_m
from pumphouse.plant.station import Station
from pumphouse.plant.water import head_above_vapour_m

Topic = Literal[
    "lift", "changeover", "run-out", "npsh", "priming", "overload", "timing", "hump", "untested", "surge"
]

# With no rating given, a pipe is taken to bear what a pump's casing is usually tested to.
TEST_PRESSURE_RATIO = 1.5


@dataclass(frozen=True, slots=True)
class Concern:
    topic: Topic
    pump_type: str
    text: str

    def __str__(self) -> str:
        return f"pump_types.{self.pump_type}: {self.text}"


def review(station: Station) -> list[Concern]:
    concerns = []
    for name, paired in dict.fromkeys((group.type_name, group.is_pair) for group in station.groups.values()):
        concerns += [Concern(topic, name, text) for topic, text in _Review(station, name, paired).findings()]
    return list(dict.fromkeys(concerns))


class _Review:
    """One pump type, over all the levels at which level control would run it."""

    def __init__(self, station: Station, type_name: str, paired: bool) -> None:
        self.station, self.paired = station, paired
        self.design = station.pump_types[type_name]
        self.curves = Hydraulics(self.design, station.water)
        self.lowest_well_m = self._lowest_well_m()
        self.highest_lift_m = station.river.highest_m - self.lowest_well_m

    def findings(self) -> Iterator[tuple[Topic, str]]:
        for check in (
            self._lift,
            self._changeover,
            self._suction,
            self._overload,
            self._timing,
            self._curve,
            self._surge,
        ):
            yield from check()

    def _lowest_well_m(self) -> float:
        """Each further pump stops at a higher lake level, but draws the well further below the lake."""
        control, flow_m3_s = self.station.control, self.curves.allowed_m3_s[1]
        season_m = min([control.normal_level_m, *(season.level_m for season in control.seasons)])
        return min(
            control.first_stop_m
            + (season_m - control.normal_level_m)
            + (running - 1) * control.stop_step_m
            - self.station.intake.resistance_s2_m5 * (running * flow_m3_s) ** 2
            for running in range(1, len(self.station.pumps) + 1)
        )

    def _lowest_lift_m(self, well_m: float) -> float:
        lift_m, sluice = self.station.river.usual_m - well_m, self.station.sluice
        # With more fall than this the sluice opens and the pumps rest.
        return max(lift_m, -sluice.open_fall_m) if sluice else lift_m

    def _lift(self) -> Iterator[tuple[Topic, str]]:
        least_m3_s, most_m3_s = self.curves.allowed_m3_s
        reach_m = self.curves.lift_m(least_m3_s, self.paired)
        if self.highest_lift_m > reach_m:
            yield (
                "lift",
                f"the lift of {self.highest_lift_m:.2f} m from the lowest well level to river.highest_m is "
                f"unreachable: {'a pair in series' if self.paired else 'the pump'} lifts {reach_m:.2f} m "
                "at its least allowed flow",
            )
        lift_m = self._lowest_lift_m(self.station.control.first_start_m)
        if lift_m < self.curves.lift_m(most_m3_s, series=False):
            yield (
                "run-out",
                f"at the usual lift of {lift_m:.2f} m the pump runs past {60 * most_m3_s:g} m³/min, "
                "the most that is allowed",
            )

    def _changeover(self) -> Iterator[tuple[Topic, str]]:
        control, (least_m3_s, most_m3_s) = self.station.control, self.curves.allowed_m3_s
        if not self.paired or control.series_above_m is None:
            return
        highest_m = self.curves.lift_m(least_m3_s, series=False)
        lowest_m = self.curves.lift_m(most_m3_s, series=True) + control.changeover_band_m
        if not lowest_m <= control.series_above_m <= highest_m:
            yield (
                "changeover",
                f"control.series_above_m is {control.series_above_m:g} m, which takes the pumps outside "
                f"their allowed flow: parallel lifts up to {highest_m:.2f} m and series needs "
                f"{lowest_m:.2f} m",
            )

    def _suction(self) -> Iterator[tuple[Topic, str]]:
        well_m, wanted_m = self.lowest_well_m, self.station.protection.npsh_warn_m
        most_m3_s = self.curves.flow_m3_s(self._lowest_lift_m(well_m), series=False)
        least_m3_s = max(
            self.curves.allowed_m3_s[0], self.curves.flow_m3_s(self.highest_lift_m, series=False)
        )
        flows = [most_m3_s, *(flow for flow in self.curves.head_m.xs if least_m3_s <= flow < most_m3_s)]
        margin_m, flow_m3_s = min(
            (self.curves.npsh_available_m(well_m, flow) - self.curves.npsh_required_m(flow), flow)
            for flow in flows
        )
        if margin_m < wanted_m:
            yield (
                "npsh",
                f"too little NPSH: at the lowest well level, {well_m:.2f} m, and {60 * flow_m3_s:.4g} m³/min "
                f"the margin is {margin_m:.2f} m; raise the stop levels or lower the pump by "
                f"{wanted_m - margin_m:.2f} m",
            )
        if not self.design.priming and self.design.impeller_top_m > well_m:
            yield (
                "priming",
                f"the impeller stands above the lowest well level, {well_m:.2f} m, and has no priming table",
            )

    def _overload(self) -> Iterator[tuple[Topic, str]]:
        curve, motor = self.curves.shaft_kw, self.design.motor
        most_m3_s = self.curves.allowed_m3_s[1]
        # A hydraulic valve is held shut through every start and stop; a flap opens at once.
        least_m3_s = 0 if self.design.valve == "hydraulic" else self.curves.allowed_m3_s[0]
        flows = [least_m3_s, most_m3_s, *(flow for flow in curve.xs if least_m3_s < flow < most_m3_s)]
        flow_m3_s = max(flows, key=curve)
        if (load_kw := curve(flow_m3_s) / motor.gear_efficiency) > motor.rated_kw:
            yield (
                "overload",
                f"motor overload: the pump takes {load_kw:.4g} kW at {60 * flow_m3_s:.4g} m³/min from a "
                f"motor rated {motor.rated_kw:g} kW",
            )

    def _timing(self) -> Iterator[tuple[Topic, str]]:
        station, motor = self.station, self.design.motor
        unattended_s = motor.run_up_s + station.io.watchdog_s
        if motor.resistor_steps and unattended_s > motor.resistor_limit_s:
            yield (
                "timing",
                f"a link lost during run-up could leave the motor on its resistor for {unattended_s:g} s, "
                f"past its limit of {motor.resistor_limit_s:g} s; shorten io.watchdog_s",
            )
        shut_s = motor.run_up_s + station.times.seal_s + station.times.dashpot_s
        shut_s += station.control.start_spacing_s if self.paired else 0
        if self.design.valve == "hydraulic" and shut_s > motor.shut_valve_trip_s:
            yield (
                "timing",
                f"a start runs about {shut_s:g} s against a shut valve, but trips at "
                f"{motor.shut_valve_trip_s:g} s; shorten control.start_spacing_s or the run-up",
            )

    def _curve(self) -> Iterator[tuple[Topic, str]]:
        curve = self.design.curve
        if hump := hump_warning(curve.flow_m3_min, curve.head_m):
            yield "hump", hump
        if self.design.impeller:
            yield "untested", "the curve is predicted from the impeller; replace it once the pump is tested"

    def _surge(self) -> Iterator[tuple[Topic, str]]:
        if not self.design.pipework:
            return
        pipes, water = self.design.pipework.discharge, self.station.water
        # On a trip a hydraulic valve shuts on its dashpot. A flap shuts as the pump runs down.
        hydraulic = self.design.valve == "hydraulic"
        closure_s = self.station.times.dashpot_s if hydraulic else self.design.motor.run_up_s
        flow_m3_s = self.curves.flow_m3_s(self._lowest_lift_m(self.station.control.first_start_m), False)
        length_m = sum(pipe.length_m for pipe in pipes)
        velocity_m_s = sum(pipe.length_m * flow_m3_s / area_m2(pipe.diameter_m) for pipe in pipes) / length_m
        wave_m_s = length_m / sum(pipe.length_m / pipe.wave_m_s for pipe in pipes)
        swing_m = surge_m(velocity_m_s, length_m, closure_s, wave_m_s)

        usual_m = TEST_PRESSURE_RATIO * max(self.design.curve.head_m) * (2 if self.paired else 1)
        bears_m = min(pipe.rated_head_m or usual_m for pipe in pipes)
        peak_m = self.station.river.highest_m - self.design.centre_m + swing_m
        trough_m = self.station.river.usual_m - self.design.centre_m - swing_m
        opening = f"surge: stopping the flow in {closure_s:g} s swings the head by {swing_m:.1f} m"
        if peak_m > bears_m:
            yield "surge", f"{opening}, up to {peak_m:.1f} m in a pipe taken to bear {bears_m:.1f} m"
        if trough_m < -head_above_vapour_m(water.temperature_c, water.air_pressure_pa):
            yield "surge", f"{opening}, down to where the water boils and its column parts"
