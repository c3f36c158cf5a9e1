"""A made-up storm, scaled to whatever station it falls on."""

from typing import NamedTuple

from pumphouse.plant.hydraulics import Hydraulics, station_hydraulics
from pumphouse.plant.lake import Storage
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station import Station
from pumphouse.sim.physics.weather import Weather

# Shares of the peak, against shares of the duration. The river's flood has further to come.
_INFLOW = Polyline([0, 0.08, 0.22, 0.36, 0.55, 0.75, 1], [0.3, 0.55, 1, 0.65, 0.25, 0.12, 0.08]).smoothed(4)
_RIVER = Polyline([0, 0.15, 0.3, 0.45, 0.62, 0.82, 1], [0, 0.15, 0.6, 1, 0.7, 0.15, 0]).smoothed(4)


class Storm(NamedTuple):
    weather: Weather
    duration_s: float
    lake_m: float


def built_in_storm(station: Station) -> Storm:
    """It opens with a pump wanted at once, calls for every pump, and takes pairs to series and back."""
    control, storage, hydraulics = station.control, Storage(station.lake), station_hydraulics(station)
    types = [hydraulics[pump.group.type_name] for pump in station.pumps.values()]
    capacity_m3_s = sum(each.best_flow_m3_s for each in types)
    lake_m = control.first_start_m + max(control.start_step_m / 2, 0.02)
    room_m3 = storage.volume_m3(station.protection.high_lake_m) - storage.volume_m3(control.first_start_m)
    duration_s = 3600.0 * min(max(round(1.07 * room_m3 / capacity_m3_s / 3600), 4), 96)
    peak_m3_s = 0.85 * capacity_m3_s + min(0.9 * room_m3 / duration_s, 2 * capacity_m3_s)
    low_m, high_m = _river_range_m(station, hydraulics, lake_m)
    weather = Weather(_scaled(_RIVER, duration_s, low_m, high_m), _scaled(_INFLOW, duration_s, 0, peak_m3_s))
    return Storm(weather, duration_s, lake_m)


def _river_range_m(station: Station, hydraulics: dict[str, Hydraulics], lake_m: float) -> tuple[float, float]:
    if not station.has("river_level"):  # the controller takes the usual level on trust
        return station.river.usual_m, station.river.usual_m
    groups = list(station.groups.values())
    pairs = [group for group in groups if group.is_pair]
    pump = hydraulics[(pairs or groups)[0].type_name]
    high_lift_m = pump.lift_m(pump.preferred_m3_s[0], series=False)
    low_lift_m = max(pump.lift_m(pump.preferred_m3_s[1], series=False), high_lift_m / 4)
    if pairs:
        changeover_m = station.control.series_above_m or pump.best_changeover_m()
        low_lift_m, high_lift_m = min(low_lift_m, changeover_m / 2), 1.6 * changeover_m
    high_m = min(lake_m + high_lift_m, station.river.highest_m)
    return min(max(lake_m + low_lift_m, station.river.usual_m), high_m), high_m


def _scaled(shape: Polyline, duration_s: float, low: float, high: float) -> Polyline:
    return Polyline([x * duration_s for x in shape.xs], [low + y * (high - low) for y in shape.ys])
