"""The I/O list: every signal's place on a Modbus device, automatic unless the station file gives it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import filter as matching

from pumphouse.plant.iopoint import BIT_TABLES, Point, Role, Scaling, scaling_of
from pumphouse.plant.signals import Signal, station_signals
from pumphouse.plant.station import Station
from pumphouse.plant.station.io import Device, Io, PointEntry, Table
from pumphouse.plant.station.section import require

ADDRESSES = 65536
TABLES: dict[Role, tuple[Table, ...]] = {  # where each may sit; the first is the default
    "output": ("coil", "holding"),
    "discrete": ("discrete", "coil", "input", "holding"),
    "analogue": ("input", "holding"),
    "heartbeat": ("holding",),
    "expired": ("discrete", "coil", "input", "holding"),
}
KEYS: dict[Role, set[str]] = {  # beyond the table and the address
    "output": {"device", "bit"},  # never inverted: de-energised must stay safe
    "discrete": {"device", "bit", "invert"},
    "analogue": {"device", "type", "word_order", "scale", "offset", "loop_raw", "loop_span", "no_value"},
    "heartbeat": set(),
    "expired": {"bit", "invert"},
}
TABLE_OF_FIRST_DIGIT: dict[int, Table] = {0: "coil", 1: "discrete", 3: "input", 4: "holding"}

Taken = dict[tuple[str, Table, int], list[Point]]


def io_list(station: Station) -> list[Point]:
    """A fault in the station file raises ValueError, with its place."""
    io, automatic = station.io, PointEntry()
    points = []
    for signal, role, device in _assign(station_signals(station), io):
        try:
            points.append(
                _point(signal, role, device, io.devices[device], io.points.get(signal.tag, automatic))
            )
        except ValueError as error:
            raise ValueError(f"{_place(signal.tag)}: {error}") from None
    tags = {point.tag for point in points}
    for tag in io.points:
        if tag not in tags:
            guess = "".join(f"did you mean {near!r}? " for near in get_close_matches(tag, tags, n=1))
            raise ValueError(
                f"{_place(tag)}: there is no such tag; {guess}`pumphouse iolist` prints them all"
            )
    return list(_pack(points, {tag for tag, entry in io.points.items() if entry.address is not None}))


def _place(tag: str) -> str:
    return f'io.points."{tag}"'


def _assign(signals: list[Signal], io: Io) -> Iterator[tuple[Signal, Role, str]]:
    """Each signal with its device, then the watchdog's two signals for each device that has outputs."""
    tags, first = [signal.tag for signal in signals], next(iter(io.devices))
    device_of = {tag: entry.device for tag, entry in io.points.items() if entry.device is not None}
    for tag, name in device_of.items():
        require(
            name in io.devices,
            f"{_place(tag)}.device: there is no device {name!r}; choose from {', '.join(io.devices)}",
        )
    device_of = _claims(io, tags, named=set(device_of)) | device_of
    for signal in signals:
        yield signal, signal.kind, device_of.get(signal.tag, first)
    driving = {device_of.get(signal.tag, first) for signal in signals if signal.kind == "output"}
    for name in filter(driving.__contains__, io.devices):
        beat = Signal(f"{name}.heartbeat", "output", "Counts the writes of the outputs", "", (0, 0xFFFF))
        yield beat, "heartbeat", name
        yield Signal(f"{name}.expired", "discrete", "The watchdog holds the outputs off"), "expired", name


def _claims(io: Io, tags: list[str], named: set[str]) -> dict[str, str]:
    claims: dict[str, str] = {}
    for name, device in io.devices.items():
        for pattern in device.tags:
            found = matching(tags, pattern)
            require(found, f'io.devices.{name}.tags: {pattern!r} matches no tag; write it like "P1.*"')
            for tag in found:
                require(
                    claims.setdefault(tag, name) == name or tag in named,
                    f"io.devices.{name}.tags: {claims[tag]} also claims {tag}; narrow one of the patterns",
                )
    return claims


def _point(signal: Signal, role: Role, name: str, device: Device, entry: PointEntry) -> Point:
    stray = sorted(entry.model_fields_set - KEYS[role] - {"table", "address"})
    require(not stray, f"{role} points take no {' or '.join(stray)}; remove it")
    table, address = entry.table, 0
    if entry.address is not None:
        require(
            device.numbering,
            f"say how its manual counts: set numbering in [io.devices.{name}] "
            'to "from_0", "from_1" or "from_40001"',
        )
        table, address = _on_the_wire(entry.address, table, device)
    table = table or TABLES[role][0]
    require(
        table in TABLES[role], f"{role} points cannot be in table {table}; use {' or '.join(TABLES[role])}"
    )
    require(
        entry.bit is None or (table not in BIT_TABLES and entry.address is not None),
        'bit picks one bit of a register; give an address in table "input" or "holding"',
    )
    point = Point(signal, role, name, table, address, "bool", "ABCD", entry.bit, entry.invert, Scaling())
    if role == "heartbeat":
        return replace(point, type="uint16")
    if role == "analogue":
        type_, word_order = entry.type or device.type, entry.word_order or device.word_order
        return replace(point, type=type_, word_order=word_order, scaling=scaling_of(entry, type_))
    return point


def _on_the_wire(number: int, table: Table | None, device: Device) -> tuple[Table | None, int]:
    if device.numbering == "from_0":
        return table, number
    if device.numbering == "from_1" or table == "coil":
        require(number >= 1, "address 0 does not exist on a device that counts from 1")
        require(
            device.numbering == "from_1" or not 30_001 <= number <= 49_999,
            f"address {number} is a register, but table says coil; remove one of them",
        )
        return table, number - 1
    digit, rest = divmod(number, 100_000 if number >= 100_000 else 10_000)
    require(
        digit in TABLE_OF_FIRST_DIGIT and rest >= 1,
        f"address {number} is in no table; coils start at 1, discrete inputs at 10001, "
        "input registers at 30001 and holding registers at 40001",
    )
    implied = TABLE_OF_FIRST_DIGIT[digit]
    require(table in (None, implied), f"address {number} is in table {implied}, not {table}; remove table")
    return implied, rest - 1


def _pack(points: list[Point], fixed: set[str]) -> Iterator[Point]:
    """Points with no address of their own fill each table from 0, around those that have one."""
    taken: Taken = defaultdict(list)
    for point in points:
        if point.tag in fixed:
            _take(point, taken)
    free: dict[tuple[str, Table], int] = defaultdict(int)
    for point in points:
        if point.tag not in fixed:
            address, width = free[point.device, point.table], len(point.addresses)
            while any((point.device, point.table, address + word) in taken for word in range(width)):
                address += 1
            free[point.device, point.table] = address + width
            point = replace(point, address=address)
        require(
            point.addresses.stop <= ADDRESSES,
            f"{_place(point.tag)}.address: it is past the end of the table; check the device's numbering",
        )
        yield point


def _take(point: Point, taken: Taken) -> None:
    for address in point.addresses:
        sharers = taken[point.device, point.table, address]
        for other in sharers:
            # A register is written whole, so its bits are all outputs or all inputs.
            apart = None not in (point.bit, other.bit) and point.bit != other.bit
            require(
                apart and (point.role == "output") == (other.role == "output"),
                f"{_place(point.tag)}.address: it overlaps {other.tag} ({other.type}) in table {point.table} "
                f"of {point.device}; move one of them",
            )
        sharers.append(point)
