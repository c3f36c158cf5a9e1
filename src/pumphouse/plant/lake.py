"""The lake's level against the water it holds."""

import math
from bisect import bisect_right
from itertools import pairwise

from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station.site import Lake


class Storage:
    """Volume is counted from the table's lowest level. Beyond either end of the table the banks are vertical.

    >>> storage = Storage(Lake(level_m=[0, 2], area_m2=[100, 300], flood_maximum_m=2))
    >>> storage.volume_m3(1), storage.level_m(150), storage.volume_m3(3)
    (150.0, 1.0, 700.0)
    """

    def __init__(self, lake: Lake) -> None:
        self.area_m2 = Polyline(lake.level_m, lake.area_m2)
        self._levels_m, self._areas_m2 = lake.level_m, lake.area_m2
        self._volumes_m3 = [0.0]
        self._widening_m: list[float] = []  # area gained for each metre above a row
        for (low_m, low_m2), (high_m, high_m2) in pairwise(zip(lake.level_m, lake.area_m2, strict=True)):
            self._volumes_m3.append(self._volumes_m3[-1] + (high_m - low_m) * (low_m2 + high_m2) / 2)
            self._widening_m.append((high_m2 - low_m2) / (high_m - low_m))
        self._widening_m.append(0.0)

    def volume_m3(self, level_m: float) -> float:
        row = bisect_right(self._levels_m, level_m) - 1
        if row < 0:
            return (level_m - self._levels_m[0]) * self._areas_m2[0]
        rise_m = level_m - self._levels_m[row]
        return self._volumes_m3[row] + rise_m * (self._areas_m2[row] + self._widening_m[row] * rise_m / 2)

    def level_m(self, volume_m3: float) -> float:
        row = bisect_right(self._volumes_m3, volume_m3) - 1
        if row < 0:
            return self._levels_m[0] + volume_m3 / self._areas_m2[0]
        above_m3, area_m2 = volume_m3 - self._volumes_m3[row], self._areas_m2[row]
        surface_m2 = math.sqrt(max(0.0, area_m2 * area_m2 + 2 * self._widening_m[row] * above_m3))
        return self._levels_m[row] + 2 * above_m3 / (area_m2 + surface_m2)
