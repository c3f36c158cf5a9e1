"""Values as a device would put them in its registers."""

import math
import struct

from pumphouse.plant.iopoint import Point, integer_limits

LARGEST_FLOAT32 = 3.4e38


def registers_of(point: Point, value: float | None) -> tuple[int, ...]:
    """None is a sensor that has gone open: no current on a loop, otherwise the device's mark for no value."""
    data = struct.pack(point.number_format, _raw(point, value))
    return struct.unpack(f"{'<' if point.swaps_bytes else '>'}{len(data) // 2}H", data)


def _raw(point: Point, value: float | None) -> float:
    scaling = point.scaling
    if value is None or not math.isfinite(value):
        raw = _absent(point)
    else:
        raw = (value - scaling.offset) / scaling.scale
    if point.type.startswith("float"):
        return math.copysign(math.inf, raw) if abs(raw) > LARGEST_FLOAT32 else raw
    lowest, highest = integer_limits(point.type)
    return highest if math.isnan(raw) else round(min(max(raw, lowest), highest))


def _absent(point: Point) -> float:
    lowest_live, highest_live = point.scaling.live
    if math.isfinite(lowest_live):
        at_0_ma = lowest_live - (highest_live - lowest_live) * 3.6 / (21 - 3.6)
        if lowest_live > 0 or not point.type.startswith("u"):
            return at_0_ma
    return point.scaling.no_value[0] if point.scaling.no_value else math.nan
