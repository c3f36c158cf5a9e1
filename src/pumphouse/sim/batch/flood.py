"""What a run is given: its weather, its period and the lake's first level."""

from dataclasses import dataclass, replace

from pumphouse.plant.errors import InputError
from pumphouse.plant.runoff import runoff
from pumphouse.plant.station import Station
from pumphouse.plant.tables import Series
from pumphouse.sim.physics import Weather, built_in_storm

LONGEST_RUN_S = 11 * 366 * 86_400
HIGHEST_INFLOW_M3_S = 1e6
LEVEL_SLACK_M = 10.0  # a gauge reads no further than this beyond the station's own levels


@dataclass(frozen=True, slots=True)
class Flood:
    weather: Weather
    duration_s: float
    lake_m: float
    start_unix_s: float | None = None  # None if its records carry no dates
    notices: tuple[str, ...] = ()


def chosen_flood(
    station: Station,
    *,
    river: Series | None,
    water: Series | None,
    from_s: float | None,
    to_s: float | None,
    lake_m: float | None,
    seasonal_level_m: float | None,
) -> Flood:
    """That of the records; or with none, the built-in storm."""
    if lake_m is not None:
        _check_lake_level(station, lake_m)
    if river or water:
        usual_m = station.control.normal_level_m if seasonal_level_m is None else seasonal_level_m
        first_m = usual_m if lake_m is None else lake_m
        return recorded_flood(station, river=river, water=water, from_s=from_s, to_s=to_s, lake_m=first_m)
    flood = replace(built_in_flood(station, lake_m), start_unix_s=from_s)
    if to_s is None:
        return flood
    if from_s is None:
        raise InputError("--to: the built-in storm has no dates of its own; give an earlier --from as well")
    start_s, end_s = _period([], from_s, to_s)
    return replace(flood, duration_s=end_s - start_s)


def built_in_flood(station: Station, lake_m: float | None = None) -> Flood:
    storm = built_in_storm(station)
    return Flood(storm.weather, storm.duration_s, storm.lake_m if lake_m is None else lake_m)


def recorded_flood(
    station: Station,
    *,
    river: Series | None,
    water: Series | None,
    from_s: float | None,
    to_s: float | None,
    lake_m: float,
) -> Flood:
    """`water` is rain or inflow. What has no record stays at its usual level, or at base flow."""
    records = [record for record in (river, water) if record]
    dated = from_s is not None or any(not record.elapsed for record in records)
    zero_s = from_s if from_s is not None else max((r.first_s for r in records if not r.elapsed), default=0.0)
    river, water = (record.starting_at(zero_s) if record else None for record in (river, water))
    records = [record for record in (river, water) if record]
    start_s, end_s = _period(records, from_s, to_s)

    notices = [notice for record in records for notice in record.notices_for(start_s, end_s)]
    weather = Weather.steady(station.river.usual_m, station.catchment.base_flow_m3_s)
    if river:
        weather = replace(weather, river_m=river.as_polyline(start_s, end_s))
        _check_river(station, river.origin, weather)
    else:
        notices.append(f"no --river was given, so the river stays at its usual {station.river.usual_m:g} m")
    if water:
        line = water.as_polyline(start_s, end_s)
        inflow = runoff(station.catchment, line, end_s - start_s) if water.kind == "rain" else line
        weather = replace(weather, inflow_m3_s=inflow)
        _check_inflow(water, weather)
        if (least_m3_s := min(inflow.ys)) < 0:
            notices.append(f"{water.origin}: the inflow falls to {least_m3_s:g} m³/s, which drains the lake")
    else:
        notices.append("neither --rain nor --inflow was given, so only the base flow comes in")
    return Flood(weather, end_s - start_s, lake_m, start_s if dated else None, tuple(notices))


def _check_lake_level(station: Station, level_m: float) -> None:
    lowest_m, highest_m = station.lake.level_m[0], station.lake.level_m[-1]
    if not lowest_m <= level_m <= highest_m:
        raise InputError(
            f"--lake: {level_m:g} m is outside the lake's table; "
            f"give a level from {lowest_m:g} to {highest_m:g} m"
        )


def _period(records: list[Series], from_s: float | None, to_s: float | None) -> tuple[float, float]:
    start_s = max(record.first_s for record in records) if from_s is None else from_s
    end_s = min(record.last_s for record in records) if to_s is None else to_s
    if end_s <= start_s:
        if from_s is not None and to_s is not None:
            raise InputError("--to: it is not after --from; give a later time")
        spans = " and ".join(f"{r.origin} runs from {r.stamp_at(0)} to {r.stamp_at(-1)}" for r in records)
        raise InputError(f"there is no period to run: {spans}; check the records, --from and --to")
    if end_s - start_s > LONGEST_RUN_S:
        raise InputError("the period is past the limit of 11 years; shorten it with --from and --to")
    return start_s, end_s


def _check_river(station: Station, origin: str, weather: Weather) -> None:
    lowest_m = min(station.river.usual_m, station.lake.level_m[0]) - LEVEL_SLACK_M
    for level_m in (min(weather.river_m.ys), max(weather.river_m.ys)):
        if not lowest_m <= level_m <= station.river.highest_m + LEVEL_SLACK_M:
            raise InputError(
                f"{origin}: the river reaches {level_m:g} m, but this station's stands between "
                f"{station.river.usual_m:g} and {station.river.highest_m:g} m; "
                "check --river-unit and --river-offset"
            )


def _check_inflow(water: Series, weather: Weather) -> None:
    flows = weather.inflow_m3_s.ys
    if max(map(abs, flows)) > HIGHEST_INFLOW_M3_S:
        option = "--rain" if water.kind == "rain" else "--inflow"
        raise InputError(
            f"{water.origin}: the inflow reaches {max(flows, key=abs):.3g} m³/s, more than any river; "
            f"check {option}-unit and {option}-scale"
        )
