"""Which of a table's columns tell the time."""

import re

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables.stamps import (
    is_date,
    split_stamp,
)
from pumphouse.plant.tables.stated_zones import header_offset_s
from pumphouse.plant.tables.table import Column, Table
from pumphouse.plant.tables.units import usual_unit
from pumphouse.plant.tables.words import mentions, plain, words

DATE_WORDS = ("date", "datetime", "timestamp", "datum", "yyyymmdd", "日時", "日付", "年月日")
_TIME_WORDS = (*DATE_WORDS, "time", "t", "elapsed", "epoch", "unix", "zeit", "時刻", "経過")
_PARTS = {
    "year": ("year", "yr", "yyyy", "年"),
    "month": ("month", "mon", "mo", "月"),
    "day": ("day", "dy", "dd", "日"),
    "hour": ("hour", "hr", "hh", "time", "hhmm", "時", "時刻", "時間"),
    "minute": ("minute", "分"),
    "zone": ("tz", "tz cd", "timezone", "time zone", "utc offset", "タイムゾーン"),
}


def named_parts(table: Table) -> dict[str, Column]:
    """The first column that is named as the year, the month, the day, the hour, the minute or the zone."""
    names = {words(re.sub(r"\(.*\)", "", plain(column.name))): column for column in reversed(table.columns)}
    return {part: names[name] for part in _PARTS for name in reversed(_PARTS[part]) if name in names}


def find_date_column(table: Table, option: str) -> Column | None:
    found = [column for column in table.columns if _may_be_stamps(column) and holds_dates(column)]
    for is_better in (
        lambda column: len(column.sample) > 1,  # not when a forecast was issued
        has_clock,
        lambda column: mentions(column.name, ("end", "to", "valid", "終了")),
        lambda column: header_offset_s(column) is not None,
    ):
        found = list(filter(is_better, found)) or found
    different = {tuple(column.packed): column for column in reversed(found)}
    return table.only([*different.values()][::-1], "the time", option) if found else None


def find_number_column(table: Table, option: str) -> Column:
    numeric = table.numeric_columns
    found = [column for column in numeric if mentions(column.name, _TIME_WORDS)]
    found = found or [column for column in numeric if seconds_per_unit(column)]
    found = found or [column for column in numeric if column.number == 1 and not column.name]
    if not found:
        raise InputError(
            f"{table.origin}: no column holds whole dates such as 2019-10-11 09:00, or elapsed time under "
            f"a name such as time_s; add one, or name it with {option}"
        )
    found = [column for column in found if mentions(column.name, DATE_WORDS)] or found
    found = [column for column in found if not all(map(str.isdigit, column.sample))] or found
    return table.only(
        [column for column in found if seconds_per_unit(column)][:1] or found, "the time", option
    )


def find_clock_column(table: Table, parts: dict[str, Column]) -> Column | None:
    clocks = (c for c in table.columns if _may_be_stamps(c) and c.content == "stamp" and not holds_dates(c))
    return parts.get("hour") or next(clocks, None)


def holds_dates(column: Column) -> bool:
    """Whole numbers such as 201910110900 are dates only if all of them can be."""
    if column.content == "number" and (column.name == "" or mentions(column.name, _TIME_WORDS)):
        return all(is_date(split_stamp(cell)[0]) for cell in column.sample)
    return column.content == "stamp" and any(split_stamp(cell)[0] for cell in column.sample)


def has_clock(column: Column) -> bool:
    return any(split_stamp(cell)[1] for cell in column.sample)


def seconds_per_unit(column: Column) -> float | None:
    unit = usual_unit(column.unit or "") or usual_unit(column.name)
    return unit[1] if unit and unit[0] == "time" else None


def _may_be_stamps(column: Column) -> bool:
    """A quick look, so that the gauges of a wide table are never sampled."""
    return bool(re.search(r"[^-.\d\0]|\d[-.]\d+[-.]|\d{8}", column.packed[0][:60]))
