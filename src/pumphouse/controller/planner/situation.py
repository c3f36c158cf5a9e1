"""As much of the station's state as planning needs."""

from dataclasses import dataclass

from pumphouse.controller.logic.view import StationView
from pumphouse.plant.hydraulics import Arrangement
from pumphouse.plant.station import Station
from pumphouse.plant.station.planner import Objective


@dataclass(frozen=True, slots=True)
class Terms:
    """The settings and the equipment. A plan made on other terms must be made again."""

    objective: Objective
    acting: bool
    seasonal_level_m: float
    first_start_m: float  # these two have been moved with the season
    first_stop_m: float
    override_m: float  # above it, the logic runs at least what level control would
    series_above_m: float
    parallel_below_m: float
    pumps: frozenset[str]  # those that can be counted on
    sluice: bool  # there is one, and it can be counted on
    starved: bool  # a pump in parallel gives less than its allowed flow


@dataclass(frozen=True, slots=True)
class Situation:
    time_s: float  # Unix time
    terms: Terms
    lake_m: float | None
    river_m: float | None  # None if its gauge has failed
    pumped_m3: float  # a running total
    sluice_open: bool
    pumps_wanted: int
    planned: bool  # a plan is in force
    arrangement: Arrangement
    advised: Arrangement  # by level control

    def differs_from(self, last: "Situation | None") -> bool:
        """Whether something has happened that cannot wait for the next look."""
        return last is None or self._essentials != last._essentials

    @property
    def _essentials(self) -> tuple[object, ...]:
        return self.terms, self.sluice_open, self.lake_m is None, self.river_m is None


def situation(station: Station, view: StationView, time_s: float) -> Situation:
    river_failed = station.has("river_level") and "river" in view.estimated
    return Situation(
        time_s=time_s,
        terms=_terms(station, view),
        lake_m=view.lake_m,
        river_m=None if river_failed else view.river_m,
        pumped_m3=sum(pump.volume_m3 for pump in view.pumps.values()),
        sluice_open=bool(view.signals.get("sluice.open")),
        pumps_wanted=view.pumps_wanted,
        planned=view.plan is not None,
        arrangement=view.arrangement,
        advised=view.advised,
    )


def _terms(station: Station, view: StationView) -> Terms:
    def level_m(name: str) -> float:
        return float(view.settings[name].value) if name in view.settings else float("inf")

    shift_m = level_m("seasonal_level_m") - station.control.normal_level_m
    standing = {alarm.id for alarm in view.alarms if alarm.active}
    powered = bool(view.signals.get("power.ok")) and not view.emergency_stop
    sluice_works = view.sluice_mode != "shut" and "sluice.sluice-not-open" not in standing
    return Terms(
        objective="economy" if view.settings["planner_objective"].value == "economy" else "protect",
        acting=view.settings["planner_mode"].value == "act",
        seasonal_level_m=level_m("seasonal_level_m"),
        first_start_m=level_m("first_start_m") + shift_m,
        first_stop_m=level_m("first_stop_m") + shift_m,
        override_m=level_m("high_lake_m"),
        series_above_m=level_m("series_above_m"),
        parallel_below_m=level_m("parallel_below_m"),
        pumps=frozenset(name for name in view.pumps if powered and _can_be_counted_on(view, name)),
        sluice=station.sluice is not None and powered and sluice_works,
        starved=any(_is_starved(view, name) for name in view.pumps if f"{name}.off-curve" in standing),
    )


def _can_be_counted_on(view: StationView, name: str) -> bool:
    pump = view.pumps[name]
    if view.groups[pump.group].mode != "auto":
        return pump.state == "running"
    return pump.latched is None and pump.state != "unknown"


def _is_starved(view: StationView, name: str) -> bool:
    pump = view.pumps[name]
    in_parallel = view.groups[pump.group].arrangement == "parallel"
    return in_parallel and pump.duty is not None and pump.duty.region == "low"
