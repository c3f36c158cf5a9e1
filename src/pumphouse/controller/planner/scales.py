"""The levels and the pace of look-ahead, set by the station: hours for a lake, seconds for a well."""

from dataclasses import dataclass

from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.lake import Storage
from pumphouse.plant.station import Station

HORIZON_STEPS = 240
STEPS_IN_A_BAND = 8  # every pump together takes this many to draw the first pump's band down
SHORTEST_STEP_S, LONGEST_STEP_S = 20.0, 3600.0


@dataclass(frozen=True, slots=True)
class Scales:
    floor_m: float  # a little above the lowest level, since pumps and sluice take time to stop
    cap_m: float
    margin_m: float  # a difference in level too small to act on
    step_s: float

    @property
    def horizon_s(self) -> float:
        return HORIZON_STEPS * self.step_s

    @property
    def look_s(self) -> float:
        """How often the plan is checked against the station."""
        return max(self.step_s / 4, min(self.step_s, 60.0))


def station_scales(station: Station) -> Scales:
    """
    >>> from pumphouse.plant.station import load_station
    >>> station_scales(load_station())
    Scales(floor_m=1.504, cap_m=2.5, margin_m=0.02, step_s=3600.0)
    """
    protection, planner = station.protection, station.planner
    start_m, stop_m = station.control.first_start_m, station.control.first_stop_m
    band_m = start_m - stop_m
    lowest_m, cap_m = planner.lowest_m, planner.economy_cap_m
    if lowest_m is None:
        lowest_m = stop_m - min(band_m, (stop_m - protection.well_alarm_m) / 2)
    if cap_m is None:
        cap_m = start_m + min(3 * band_m, 0.6 * (protection.high_lake_m - start_m))
    storage, hydraulics = Storage(station.lake), station_hydraulics(station)
    capacity_m3_s = sum(hydraulics[pump.group.type_name].best_flow_m3_s for pump in station.pumps.values())
    band_s = (storage.volume_m3(start_m) - storage.volume_m3(stop_m)) / capacity_m3_s
    return Scales(
        floor_m=round(lowest_m + band_m / 50, 4),
        cap_m=round(cap_m, 4),
        margin_m=round(band_m / 10, 6),
        step_s=min(max(round(band_s / STEPS_IN_A_BAND, -1), SHORTEST_STEP_S), LONGEST_STEP_S),
    )
