"""One row of the I/O list: where a signal sits on a Modbus device, and how its value is written there."""

import math
import struct
from dataclasses import dataclass
from typing import Literal

from pumphouse.plant.signals import Signal
from pumphouse.plant.station.io import NumberType, PointEntry, Table, WordOrder
from pumphouse.plant.station.section import require

BIT_TABLES = ("coil", "discrete")
STRUCT_CODES = {
    "int16": "h",
    "uint16": "H",
    "int32": "i",
    "uint32": "I",
    "int64": "q",
    "uint64": "Q",
    "float32": "f",
    "float64": "d",
}
LIVE_LOOP_MA = (3.6, 21.0)  # beyond these a transmitter is signalling a fault (NAMUR NE 43)

Role = Literal["output", "discrete", "analogue", "heartbeat", "expired"]


@dataclass(frozen=True, slots=True)
class Scaling:
    """value = raw · scale + offset, for a raw number within `live` and not among `no_value`."""

    scale: float = 1
    offset: float = 0
    live: tuple[float, float] = (-math.inf, math.inf)
    no_value: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Point:
    signal: Signal
    role: Role
    device: str
    table: Table
    address: int  # from 0, as on the wire
    type: NumberType | Literal["bool"]
    word_order: WordOrder
    bit: int | None  # of a register; 0 is the least significant
    invert: bool
    scaling: Scaling

    @property
    def tag(self) -> str:
        return self.signal.tag

    @property
    def addresses(self) -> range:
        width = 1 if self.type == "bool" else struct.calcsize(f">{STRUCT_CODES[self.type]}") // 2
        return range(self.address, self.address + width)

    @property
    def swaps_bytes(self) -> bool:
        """Whether each register's bytes must be swapped before `number_format` fits them."""
        return self.word_order in ("BADC", "CDAB")

    @property
    def number_format(self) -> str:
        return ("<" if self.word_order in ("CDAB", "DCBA") else ">") + STRUCT_CODES[self.type]


def scaling_of(entry: PointEntry, type_: NumberType) -> Scaling:
    """
    >>> loop = scaling_of(PointEntry(loop_raw=[4000, 20000], loop_span=[0, 8]), "int16")
    >>> 12000 * loop.scale + loop.offset, loop.live
    (4.0, (3600.0, 21000.0))
    """
    no_value = _no_values(entry.no_value, type_)
    if not (entry.loop_raw and entry.loop_span):
        return Scaling(entry.scale, entry.offset, no_value=no_value)
    (raw_4, raw_20), (value_4, value_20) = entry.loop_raw, entry.loop_span
    scale = (value_20 - value_4) / (raw_20 - raw_4)
    lowest, highest = (round(raw_4 + (ma - 4) * (raw_20 - raw_4) / 16, 9) for ma in LIVE_LOOP_MA)
    return Scaling(scale, value_4 - raw_4 * scale, (lowest, highest), no_value)


def integer_limits(type_: str) -> tuple[int, int]:
    size = 256 ** struct.calcsize(f">{STRUCT_CODES[type_]}")
    return (0, size - 1) if type_.startswith("u") else (-size // 2, size // 2 - 1)


def _no_values(listed: list[int | float] | None, type_: NumberType) -> tuple[float, ...]:
    """Manuals give them as bit patterns or as numbers, so 0x8000 and -32768 mean the same."""
    if type_.startswith("float"):
        require(all(abs(raw) < 3.4028235e38 for raw in listed or ()), f"a no_value does not fit {type_}")
        number = struct.Struct(STRUCT_CODES[type_])
        return tuple(number.unpack(number.pack(raw))[0] for raw in listed or ())
    lowest, highest = integer_limits(type_)
    if listed is None:
        return (lowest, highest) if lowest else (highest,)
    size = highest - lowest + 1
    for raw in listed:
        require(raw == int(raw) and -size // 2 <= raw < size, f"no_value {raw} does not fit {type_}")
    return tuple((int(raw) - lowest) % size + lowest for raw in listed)
