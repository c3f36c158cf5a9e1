"""What the outside world does to the station."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from pumphouse.plant.polyline import Polyline


@dataclass(frozen=True)
class Weather:
    """The river's level and the whole inflow to the lake, against the plant's time in seconds."""

    river_m: Polyline
    inflow_m3_s: Polyline

    @classmethod
    def steady(cls, river_m: float, inflow_m3_s: float) -> "Weather":
        return cls(Polyline([0.0], [float(river_m)]), Polyline([0.0], [float(inflow_m3_s)]))

    def inflow_m3(self, time_s: float) -> float:
        """The exact integral of the inflow, from its first point.

        >>> Weather(Polyline([0], [1]), Polyline([0, 10], [0, 4])).inflow_m3(15)
        40.0
        """
        line = self.inflow_m3_s
        row = max(0, bisect_right(line.xs, time_s) - 1)
        return self._running_m3[row] + (time_s - line.xs[row]) * (line.ys[row] + line(time_s)) / 2

    @cached_property
    def _running_m3(self) -> list[float]:
        points = zip(self.inflow_m3_s.xs, self.inflow_m3_s.ys, strict=True)
        spans = ((t1 - t0) * (q0 + q1) / 2 for (t0, q0), (t1, q1) in pairwise(points))
        return list(accumulate(spans, initial=0.0))


def slope(line: Polyline, x: float) -> float:
    """Of the span that begins at or before x."""
    right = bisect_right(line.xs, x)
    if right in (0, len(line.xs)):
        return 0.0
    return (line.ys[right] - line.ys[right - 1]) / (line.xs[right] - line.xs[right - 1])


def corners(line: Polyline, sharper_than: float) -> list[float]:
    """Where the slope has changed by more than this since the corner before."""
    found, last = [], 0.0
    for x in line.xs:
        ahead = slope(line, x)
        if abs(ahead - last) > sharper_than:
            found.append(x)
            last = ahead
    return found
