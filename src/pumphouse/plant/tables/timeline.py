"""What the clock showed in each row of a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables.days import read_days
from pumphouse.plant.tables.stamps import (
    DAY_S,
    EPOCH,
    DateOrder,
    parse_clock,
    split_stamp,
)
from pumphouse.plant.tables.stated_zones import stated_offsets
from pumphouse.plant.tables.table import Column, Table
from pumphouse.plant.tables.time_columns import (
    DATE_WORDS,
    find_clock_column,
    find_date_column,
    find_number_column,
    has_clock,
    holds_dates,
    named_parts,
    seconds_per_unit,
)
from pumphouse.plant.tables.words import mentions, plain, quoted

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
    parts = named_parts(table)
    main = table.column(time_column, option) if time_column else find_date_column(table, option)
    if main is None and {"year", "month", "day"} <= parts.keys():
        date_columns = [parts["year"], parts["month"], parts["day"]]
        days = ["-".join(fields) for fields in zip(*(c.cells for c in date_columns), strict=True)]
        roles = dict(zip(date_columns, ("year", "month", "day"), strict=True))
        return _from_stamps(table, days, roles, parts, order or "ymd")
    main = main or find_number_column(table, option)
    if main.content == "number" and not holds_dates(main):
        return _from_numbers(table, main, parts)
    return _from_stamps(table, main.cells, {main: "time" if has_clock(main) else "date"}, parts, order)


def _from_numbers(table: Table, column: Column, parts: dict[str, Column]) -> Timeline:
    found = table.numbers(column)
    if None in found:
        raise InputError(
            f"{table.place(found.index(None), column)}: the time is missing; add it or delete the row"
        )
    numbers = [number for number in found if number is not None]
    low, high, unit_s = min(numbers), max(numbers), seconds_per_unit(column)
    for per_second in (1, 1e3, 1e9):
        if 3e8 * per_second < low and high < 4.2e9 * per_second:
            return Timeline(
                [number / per_second for number in numbers], [0] * len(table), {column: "Unix time"}
            )
    if unit_s and max(-low, high) * unit_s < _MAX_ELAPSED_S:
        wall_s = [number * unit_s for number in numbers]
        return Timeline(wall_s, [None] * len(table), {column: "elapsed time"}, elapsed=True)
    named_as_date = not column.name or mentions(column.name, DATE_WORDS)
    is_serial = named_as_date or any(0 < abs(b - a) < 1 for a, b in pairwise(numbers))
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
    at_midnight = not any(clock.strip("0:") for clock in set(clocks))
    clock_column = find_clock_column(table, parts) if at_midnight else None
    if clock_column and clock_column is not main:
        roles[clock_column] = "time of day"
        clocks = _clock_cells(clock_column)
        if "minute" in parts and clock_column.content == "number":
            roles[parts["minute"]] = "minute"
            clocks = [f"{hour}:{minute}" for hour, minute in zip(clocks, parts["minute"].cells, strict=True)]
    for row in range(1, len(days)):
        if not days[row] and clocks[row]:  # a date is often written only where it changes
            days[row] = days[row - 1]
    day_numbers = read_days(table, main, days, order)
    times = {}
    for clock in dict.fromkeys(clocks):
        if (time := parse_clock(clock)) is None:
            place = table.place(clocks.index(clock), clock_column or main)
            raise InputError(
                f"{place}: {quoted(clock)} is not a time of day; write it like 09:00 or 09:00+09:00"
            )
        times[clock] = time
    offsets_s = stated_offsets(table, list(roles), parts.get("zone"), [times[clock][1] for clock in clocks])
    if "zone" in parts:
        roles[parts["zone"]] = "time zone"
    return Timeline(
        [day_numbers[day] * DAY_S + times[clock][0] for day, clock in zip(days, clocks, strict=True)],
        offsets_s,
        roles,
        dates_only=not any(clocks),
    )


def _clock_cells(column: Column) -> list[str]:
    cells = column.cells
    texts = {cell: plain(cell).removesuffix(".0").removesuffix(" Uhr") for cell in set(cells)}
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
