"""Samples packed a minute at a time, and their summaries.

A sample is a row of whole numbers. Each is stored as its XOR with the one before it in its column, and the
bytes are sorted by significance, so that zlib sees long runs of zeros.
"""

import sys
import zlib
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from operator import add, xor

MISSING = 1 << 62  # above every real value
LARGEST = 1 << 44  # so that the sum of a summary's samples fits in 64 bits
ID, TIME_MS, ERA, LOGIC_MS = range(4)  # every row begins with these; the era counts the clock's steps back
HEADER = 4
SUMMARY_WIDTHS_S = (60, 600, 3600, 21600)  # each divides the next

Row = Sequence[int]


def _pack(numbers: "array[int]") -> bytes:
    if sys.byteorder == "big":
        numbers.byteswap()
    raw = numbers.tobytes()
    return zlib.compress(b"".join(raw[plane::8] for plane in range(8)), 4)


def _unpack(packed: bytes) -> "array[int]":
    planes = zlib.decompress(packed)
    raw, count = bytearray(len(planes)), len(planes) // 8
    for plane in range(8):
        raw[plane::8] = planes[plane * count : (plane + 1) * count]
    numbers = array("q", raw)
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers


def pack_rows(rows: Sequence[Row]) -> bytes:
    width, flat = len(rows[0]), list(chain.from_iterable(rows))
    changes = [*flat[:width], *map(xor, flat[width:], flat)]
    by_column = changes if len(rows) == 1 else chain.from_iterable(changes[at::width] for at in range(width))
    return _pack(array("q", by_column))


class Block:
    """
    >>> Block(2, pack_rows([[1, -5, MISSING], [2, 7, 0]])).column(1)
    [-5, 7]
    """

    def __init__(self, count: int, packed: bytes) -> None:
        self.count = count
        self._changes = _unpack(packed)

    def column(self, index: int) -> list[int]:
        return list(accumulate(self._changes[index * self.count : (index + 1) * self.count], xor))

    def rows(self) -> list[Row]:
        return list(zip(*map(self.column, range(len(self._changes) // self.count)), strict=True))


@dataclass(frozen=True, slots=True)
class Summary:
    """Of each column's known values."""

    lows: Row
    highs: Row
    sums: Row
    counts: Row

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Summary":
        columns = [
            [value for value in column if value != MISSING] if MISSING in column else column
            for column in zip(*rows, strict=True)
        ]
        return cls(
            [min(column) if column else MISSING for column in columns],
            [max(column) if column else -MISSING for column in columns],
            list(map(sum, columns)),
            list(map(len, columns)),
        )

    def __add__(self, other: "Summary") -> "Summary":
        return Summary(
            list(map(min, self.lows, other.lows)),
            list(map(max, self.highs, other.highs)),
            list(map(add, self.sums, other.sums)),
            list(map(add, self.counts, other.counts)),
        )

    def pack(self) -> bytes:
        return _pack(array("q", [*self.lows, *self.highs, *self.sums, *self.counts]))

    @classmethod
    def unpack(cls, packed: bytes) -> "Summary":
        numbers = _unpack(packed)
        width = len(numbers) // 4
        return cls(*(numbers[part * width : (part + 1) * width] for part in range(4)))
