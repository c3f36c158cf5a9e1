"""A lesson's river, inflow and rain, which the instructor may change from any moment on."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from pumphouse.plant.errors import InputError
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.runoff import runoff
from pumphouse.plant.station import Station
from pumphouse.sim.physics import Weather

WEATHER_KEYS = ("river_m", "inflow_m3_s", "rain_mm_h")
CHANGE_TAKES_S = 300.0  # a river that jumped would be taken for a faulty gauge
RIVER_SLACK_M = 5.0


def check_weather(key: str, value: float, station: Station) -> None:
    lowest_m = min(station.river.usual_m, station.lake.level_m[0])
    low, high = {
        "river_m": (lowest_m - RIVER_SLACK_M, station.river.highest_m + RIVER_SLACK_M),
        "inflow_m3_s": (0, 100_000),
        "rain_mm_h": (0, 500),
    }[key]
    if not low <= value <= high:
        raise InputError(f"{value:g} is out of range for {key}; give a value from {low:g} to {high:g}")


class LessonWeather:
    """Times are the plant's, on which the lesson begins at `zero_s`."""

    def __init__(
        self, points: Mapping[str, Sequence[Sequence[float]]], station: Station, zero_s: float, end_s: float
    ) -> None:
        self._catchment, self._end_s = station.catchment, end_s
        usual = (station.river.usual_m, station.catchment.base_flow_m3_s, 0.0)
        self.lines: dict[str, Polyline] = {}
        for key, value in zip(WEATHER_KEYS, usual, strict=True):
            minutes, values = zip(*(points[key] or [(0, value)]), strict=True)
            self.lines[key] = Polyline(
                [zero_s + 60.0 * minute for minute in minutes], list(map(float, values))
            )

    def change(self, key: str, value: float, now_s: float) -> None:
        """Head for the value, and stay there."""
        line = self.lines[key]
        past_s = [*(time_s for time_s in line.xs if time_s < now_s), now_s]
        self.lines[key] = Polyline([*past_s, now_s + CHANGE_TAKES_S], [*map(line, past_s), float(value)])

    def for_the_plant(self) -> Weather:
        inflow, rain = self.lines["inflow_m3_s"], self.lines["rain_mm_h"]
        if any(rain.ys):
            from_rain = runoff(self._catchment, self._fallen_mm(rain), self._end_s)
            times_s, base_m3_s = sorted({*inflow.xs, *from_rain.xs}), self._catchment.base_flow_m3_s
            inflow = Polyline(times_s, [inflow(each) + from_rain(each) - base_m3_s for each in times_s])
        return Weather(self.lines["river_m"], inflow)

    def _fallen_mm(self, rain: Polyline) -> Polyline:
        times_s = sorted({*rain.xs, *range(0, int(self._end_s), 300), self._end_s})
        spans_mm = ((t1 - t0) * (rain(t0) + rain(t1)) / 2 / 3600 for t0, t1 in pairwise(times_s))
        return Polyline(times_s, list(accumulate(spans_mm, initial=0.0)))
