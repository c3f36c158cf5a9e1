"""Points gathered into requests, and their values unpacked from the replies. No sockets."""

from collections.abc import Iterable, Mapping, Sequence
from struct import Struct

from pumphouse.plant.iopoint import BIT_TABLES, Point

MAX_BITS = 1968  # the most that one write may carry; a read takes a few more
SMALLEST_LEVEL_M = 1e-9


class Block:
    """Neighbouring points of one table, which one request reads or writes."""

    def __init__(self, points: Sequence[Point]) -> None:
        self.tags = [point.tag for point in points]
        self.table, self.address = points[0].table, points[0].address
        self.count = points[-1].addresses.stop - self.address
        self._flags = [
            (point.tag, point.address - self.address, point.bit, point.invert)
            for point in points
            if point.type == "bool"
        ]
        self._numbers = [_Number(point, self.address) for point in points if point.type != "bool"]
        self._as_sent, self._swapped = Struct(f">{self.count}H"), Struct(f"<{self.count}H")

    def unpack(self, words: Sequence[int], values: dict[str, float]) -> None:
        """Add the believable values among a reply's bits or registers."""
        for tag, index, bit, invert in self._flags:
            values[tag] = bool(words[index] if bit is None else words[index] >> bit & 1) != invert
        if self._numbers:
            data = (self._as_sent.pack(*words), self._swapped.pack(*words))
            for number in self._numbers:
                (raw,) = number.unpack(data[number.swaps_bytes], number.first_byte)
                if number.lowest_raw <= raw <= number.highest_raw and raw not in number.no_value:
                    value = raw * number.scale + number.offset
                    if number.lowest <= value <= number.highest and not 0 < abs(raw) < number.smallest_raw:
                        values[number.tag] = value

    def pack(self, outputs: Mapping[str, bool]) -> list[int]:
        words = [0] * self.count
        for tag, index, bit, _ in self._flags:
            if outputs[tag]:
                words[index] |= 1 << (bit or 0)
        return words


class _Number:
    """All that decoding needs, worked out once. NaN fails every comparison, so it is never believed."""

    def __init__(self, point: Point, block_address: int) -> None:
        self.tag = point.tag
        self.unpack = Struct(point.number_format).unpack_from
        self.swaps_bytes = point.swaps_bytes
        self.first_byte = 2 * (point.address - block_address)
        self.scale, self.offset = float(point.scaling.scale), point.scaling.offset
        self.lowest_raw, self.highest_raw = point.scaling.live
        self.no_value = point.scaling.no_value
        self.lowest, self.highest = point.signal.plausible
        # A float in the wrong word order is mostly huge or minute, and a minute one would pass for level 0.
        self.smallest_raw = SMALLEST_LEVEL_M if point.signal.unit == "m" else 0


def gather(points: Iterable[Point], *, max_gap: int, max_registers: int) -> list[Block]:
    """The fewest requests that span no wider gap than allowed, and never split a value."""
    runs: list[list[Point]] = []
    for point in sorted(points, key=lambda point: (point.table, point.address)):
        longest = MAX_BITS if point.table in BIT_TABLES else max_registers
        if (
            runs
            and runs[-1][0].table == point.table
            and point.address - runs[-1][-1].addresses.stop <= max_gap
            and point.addresses.stop - runs[-1][0].address <= longest
        ):
            runs[-1].append(point)
        else:
            runs.append([point])
    return [Block(run) for run in runs]
