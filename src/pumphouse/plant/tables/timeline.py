"""Which columns tell the time, and the instant of each row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables.stamps import (
    DATE_ORDERS,
    DAY_S,
    EPOCH,
    DateOrder,
    is_date,
    parse_clock,
    parse_date,
    split_stamp,
    zone_offset_s,
)
from pumphouse.plant.tables.table import Column, Table
from pumphouse.plant.tables.units import usual_unit
from pumphouse.plant.tables.words import mentions, plain, quoted, words

_DATE_WORDS = ("date", "datetime", "timestamp", "datum", "yyyymmdd", "日時", "日付", "年月日")
_TIME_WORDS = (*_DATE_WORDS, "time", "t", "elapsed", "epoch", "unix", "zeit", "時刻", "経過")
_PARTS = {
    "year": ("year", "yr", "yyyy", "年"),
    "month": ("month", "mon", "mo", "月"),
    "day": ("day", "dy", "dd", "日"),
    "hour": ("hour", "hr", "hh", "time", "hhmm", "時", "時刻", "時間"),
    "minute": ("minute", "分"),
    "zone": ("tz", "tz cd", "zone", "timezone", "time zone", "utc offset", "タイムゾーン"),
}
_SERIAL_OF_1970 = 25_569  # spreadsheets count days from 1900
_MAX_ELAPSED_S = 7e9


@dataclass(frozen=True, slots=True)
class Timeline:
    wall_s: list[float]  # what the clock showed, counted from 1970; or the time elapsed
    offsets_s: Sequence[int | None]  # from UTC, where the file states it
    roles: dict[Column, str]
    elapsed: bool = False
    dates_only: bool = False


def read_timeline(table: Table, time_column: str | None, order: DateOrder | None) -> Timeline:
    option = f"{table.option_prefix}time-column"
    parts = {part: column for column in table.columns[::-1] for part in _PARTS if _is_part(column, part)}
    main = table.column(time_column, option) if time_column else _date_column(table, option)
    if main is None and {"year", "month", "day"} <= parts.keys():
        date_columns = [parts["year"], parts["month"], parts["day"]]
        days = ["-".join(fields) for fields in zip(*(c.cells for c in date_columns), strict=True)]
        roles = dict(zip(date_columns, ("year", "month", "day"), strict=True))
        return _from_stamps(table, days, roles, parts, order or "ymd")
    main = main or _number_column(table, option)
    if main.content == "number" and not _holds_dates(main):
        return _from_numbers(table, main, parts)
    return _from_stamps(table, main.cells, {main: "time" if _has_clock(main) else "date"}, parts, order)


def _is_part(column: Column, part: str) -> bool:
    return words(re.sub(r"\(.*\)", "", plain(column.name))) in _PARTS[part]


def _holds_dates(column: Column) -> bool:
    """Whole numbers such as 201910110900 are dates only if all of them can be."""
    if column.content == "number" and (column.name == "" or mentions(column.name, _TIME_WORDS)):
        return all(is_date(split_stamp(cell)[0]) for cell in column.sample)
    return column.content == "stamp" and any(split_stamp(cell)[0] for cell in column.sample)


def _has_clock(column: Column) -> bool:
    return any(split_stamp(cell)[1] for cell in column.sample)


def _date_column(table: Table, option: str) -> Column | None:
    found = [column for column in table.columns if _may_be_stamps(column) and _holds_dates(column)]
    for is_better in (
        lambda column: len(column.sample) > 1,  # not when a forecast was issued
        _has_clock,
        lambda column: mentions(column.name, ("end", "to", "valid", "終了")),
        lambda column: _header_offset_s(column) is not None,
    ):
        found = list(filter(is_better, found)) or found
    different = {tuple(column.packed): column for column in reversed(found)}
    return table.only([*different.values()][::-1], "the time", option) if found else None


def _may_be_stamps(column: Column) -> bool:
    """A quick look, so that the gauges of a wide table are never sampled."""
    return bool(re.search(r"[^-.\d\0]|\d[-.]\d+[-.]|\d{8}", column.packed[0][:200]))


def _number_column(table: Table, option: str) -> Column:
    numeric = table.numeric_columns
    found = [column for column in numeric if mentions(column.name, _TIME_WORDS)]
    found = found or [column for column in numeric if _seconds_per_unit(column)]
    if not found:
        raise InputError(
            f"{table.origin}: no column holds dates such as 2019-10-11 09:00, or elapsed time under a name "
            f"such as time_s; add one, or name it with {option}"
        )
    found = [column for column in found if mentions(column.name, _DATE_WORDS)] or found
    return table.only(
        [column for column in found if _seconds_per_unit(column)][:1] or found, "the time", option
    )


def _seconds_per_unit(column: Column) -> float | None:
    unit = usual_unit(column.unit or "") or usual_unit(column.name)
    return unit[1] if unit and unit[0] == "time" else None


def _from_numbers(table: Table, column: Column, parts: dict[str, Column]) -> Timeline:
    found = table.numbers(column)
    if None in found:
        raise InputError(
            f"{table.place(found.index(None), column)}: the time is missing; add it or delete the row"
        )
    numbers = [number for number in found if number is not None]
    low, high, unit_s = min(numbers), max(numbers), _seconds_per_unit(column)
    for per_second in (1, 1e3, 1e9):
        if 3e8 * per_second < low and high < 4.2e9 * per_second:
            return Timeline(
                [number / per_second for number in numbers], [0] * len(table), {column: "Unix time"}
            )
    if unit_s and max(-low, high) * unit_s < _MAX_ELAPSED_S:
        wall_s = [number * unit_s for number in numbers]
        return Timeline(wall_s, [None] * len(table), {column: "elapsed time"}, elapsed=True)
    is_serial = mentions(column.name, _DATE_WORDS) or any(0 < abs(b - a) < 1 for a, b in pairwise(numbers))
    if is_serial and low > 10_000 and high < 80_000:
        stamps = [EPOCH + timedelta(seconds=_serial_s(number)) for number in numbers]
        whole_days = all(number.is_integer() for number in numbers)
        cells = [str(stamp.date() if whole_days else stamp) for stamp in stamps]
        return _from_stamps(table, cells, {column: "spreadsheet date"}, parts, "ymd")
    raise InputError(
        f"{table.place(0, column)}: {quoted(column.cells[0])} is not a date, and its unit is not known; "
        "write dates, or put the unit of elapsed time in the header, such as time_s or time_h"
    )


def _serial_s(serial: float) -> int:
    """Five decimals of a day miss the minute by up to half a second."""
    seconds = (serial - _SERIAL_OF_1970) * DAY_S
    minute = round(seconds / 60) * 60
    return minute if abs(seconds - minute) < 0.9 else round(seconds)


def _from_stamps(
    table: Table,
    cells: list[str],
    roles: dict[Column, str],
    parts: dict[str, Column],
    order: DateOrder | None,
) -> Timeline:
    main = next(iter(roles))
    days, clocks, seen = [], [], dict[str, str]()
    for day, clock in map(split_stamp, cells):
        days.append(seen.setdefault(day, day))
        clocks.append(seen.setdefault(clock, clock))
    clock_column = None if any(clocks) else _clock_column(table, parts)
    if clock_column and clock_column is not main:
        roles[clock_column] = "time of day"
        clocks = _clock_cells(clock_column)
        if "minute" in parts and clock_column.content == "number":
            roles[parts["minute"]] = "minute"
            clocks = [f"{hour}:{minute}" for hour, minute in zip(clocks, parts["minute"].cells, strict=True)]
    for row in range(1, len(days)):
        if not days[row] and clocks[row]:  # a date is often written only where it changes
            days[row] = days[row - 1]
    day_numbers = _read_days(table, main, days, order)
    times = {}
    for clock in dict.fromkeys(clocks):
        if (time := parse_clock(clock)) is None:
            place = table.place(clocks.index(clock), clock_column or main)
            raise InputError(
                f"{place}: {quoted(clock)} is not a time of day; write it like 09:00 or 09:00+09:00"
            )
        times[clock] = time
    stated = _stated_offsets(table, roles, parts.get("zone"))
    return Timeline(
        [day_numbers[day] * DAY_S + times[clock][0] for day, clock in zip(days, clocks, strict=True)],
        [
            other if (own := times[clock][1]) is None else own
            for clock, other in zip(clocks, stated, strict=True)
        ],
        roles,
        dates_only=not any(clocks),
    )


def _clock_column(table: Table, parts: dict[str, Column]) -> Column | None:
    clocks = (c for c in table.columns if _may_be_stamps(c) and c.content == "stamp" and not _holds_dates(c))
    return parts.get("hour") or next(clocks, None)


def _clock_cells(column: Column) -> list[str]:
    cells = column.cells
    texts = {cell: plain(cell) for cell in set(cells)}
    if all(text.isdecimal() for text in texts.values()) and max(map(len, texts.values())) > 2:
        texts = {cell: text.zfill(4) for cell, text in texts.items()}  # hhmm, where 30 is 00:30
    elif all(re.fullmatch(r"0([.,]\d+)?|1", text) for text in texts.values()) and len(texts) > 2:
        texts = {cell: _clock_of_fraction(text) for cell, text in texts.items()}
    else:  # a spreadsheet stores 24:00 as the first day of its calendar
        texts = {cell: "24:00" if text.startswith("1900-01-01") else text for cell, text in texts.items()}
    return [texts[cell] for cell in cells]


def _clock_of_fraction(text: str) -> str:
    minutes, seconds = divmod(_serial_s(_SERIAL_OF_1970 + float(text.replace(",", "."))), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _read_days(table: Table, column: Column, days: list[str], order: DateOrder | None) -> dict[str, int]:
    """Days since 1970 for each spelling, in the one order of day and month that suits them all."""
    different = list(dict.fromkeys(days))
    dotted = all(re.fullmatch(r"\d\d?\. ?\d\d?\. ?\d{4}", day) for day in different)
    orders = [order] if order else DATE_ORDERS
    if not order and re.match(r"\d{4}", different[0]) and all(day[:4].isdigit() for day in different):
        orders = ["ymd"]
    readings = []
    for candidate in orders:
        reading = {}
        for day in different:
            if (number := parse_date(day, candidate)) is None:
                break
            reading[day] = number
        readings.append(reading)
    best = max(readings, key=len)
    if len(best) < len(different):
        day = different[len(best)]
        cause = (
            f"{quoted(day)} is not a date" + (f" in the order {order}" if order else "")
            if day
            else "the date is missing"
        )
        raise InputError(
            f"{table.place(days.index(day), column)}: {cause}; write it like 2019-10-11, or delete the row"
        )
    rival = next((reading for reading in readings if len(reading) == len(best) and reading != best), None)
    if rival and not dotted:  # no country writes the month first with dots
        day = next(day for day in different if best[day] != rival[day])
        one, other = (f"{EPOCH + timedelta(reading[day]):%Y-%m-%d}" for reading in (best, rival))
        raise InputError(
            f"{table.place(days.index(day), column)}: {quoted(day)} could be {one} or {other}; "
            f"say whether day, month or year comes first with {table.option_prefix}date-order dmy, mdy or ymd"
        )
    return best


def _header_offset_s(column: Column) -> int | None:
    header = plain(" ".join(column.labels)).upper()
    offsets = map(zone_offset_s, re.findall(r"(?:UTC|GMT) ?[+-][\d:]+|日本時間|[A-Z]{3,}", header))
    return next((offset for offset in offsets if offset is not None), None)


def _stated_offsets(table: Table, roles: dict[Column, str], zones: Column | None) -> Sequence[int | None]:
    if zones is None:
        offsets = [offset for column in roles if (offset := _header_offset_s(column)) is not None]
        return [offsets[0] if offsets else None] * len(table)
    roles[zones] = "time zone"
    cells = zones.cells
    known = {cell: zone_offset_s(plain(cell)) for cell in dict.fromkeys(cells)}
    for cell, offset in known.items():
        if offset is None and cell:
            place = table.place(cells.index(cell), zones)
            raise InputError(f"{place}: the time zone {quoted(cell)} is not known; write it like +09:00")
    return [known[cell] for cell in cells]
