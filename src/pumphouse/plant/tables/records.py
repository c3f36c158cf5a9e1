"""From a table to a record of rain, level or flow."""

import re
from dataclasses import dataclass
from datetime import tzinfo
from itertools import pairwise
from pathlib import Path
from typing import TypedDict, Unpack

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import limits, quantities
from pumphouse.plant.tables.instants import intervals, zone_offsets
from pumphouse.plant.tables.quantities import Kind
from pumphouse.plant.tables.reading import parse_table
from pumphouse.plant.tables.series import Series
from pumphouse.plant.tables.stamps import DAY_S, DateOrder
from pumphouse.plant.tables.table import Column, Table
from pumphouse.plant.tables.timeline import Timeline, read_timeline
from pumphouse.plant.tables.units import usual_unit
from pumphouse.plant.tables.values import DecimalMark
from pumphouse.plant.tables.words import listed, plain, quoted
from pumphouse.plant.text_file import read_bytes

_HOUR_NAME = re.compile(r"(?:h|hr|hour)?[ _]?(\d\d?)(?:時|h|:00|:00:00)?(?:データ)?(?: ?\(.*\))?")


class Options(TypedDict, total=False):
    """What settles an ambiguity. Messages name each as `option_prefix` and its name, with dashes."""

    column: str | None
    unit: str | None
    scale: float  # applied in SI, before the offset
    offset: float
    zone: tzinfo | None  # of stamps that name none; without it they count as UTC
    time_column: str | None
    date_order: DateOrder | None
    decimal: DecimalMark | None
    sheet: str | None
    option_prefix: str


@dataclass(slots=True)
class _Readings:
    """In the file's own order and unit."""

    column: Column
    wall_s: list[float]
    offsets_s: list[int | None]
    values: list[float | None]
    roles: dict[Column, str]
    per_row: int = 1


def read_series(path: Path, kind: Kind, **options: Unpack[Options]) -> Series:
    return parse_series(read_bytes(path, limits.MAX_FILE_BYTES), kind, str(path), **options)


def parse_series(data: bytes | str, kind: Kind, origin: str, **options: Unpack[Options]) -> Series:
    """As `read_series`, for what is already in memory. `origin` names it in messages."""
    prefix = options.get("option_prefix", "--")
    table = parse_table(
        data, origin, sheet=options.get("sheet"), decimal=options.get("decimal"), option_prefix=prefix
    )
    timeline = read_timeline(table, options.get("time_column"), options.get("date_order"))
    found = _hours_across(table, timeline) or _one_column(table, timeline, kind, options.get("column"))
    notices = [*table.notices, *_drop_placeholders(table, found, kind)]
    if (zone := options.get("zone")) and not timeline.elapsed:
        found.offsets_s = zone_offsets(found.wall_s, found.offsets_s, zone)
    instants = [wall - (offset or 0) for wall, offset in zip(found.wall_s, found.offsets_s, strict=True)]
    order = _in_order(table, found, instants, notices)
    times_s, values = [instants[index] for index in order], [found.values[index] for index in order]
    step_s, intervals_s = intervals(times_s)
    unit, values = _in_si(table, found.column, kind, values, intervals_s, options, notices)
    for index, value, interval_s in zip(order, values, intervals_s, strict=True):
        if value is not None and not quantities.is_possible(kind, value, interval_s):
            raise InputError(
                f"{table.place(index // found.per_row, found.column if found.per_row == 1 else None)}: "
                f"it comes to {value:g}, which no {kind} can be; "
                f"check the value, {prefix}unit, {prefix}scale and {prefix}offset"
            )
    roles = {**found.roles, found.column: f"{kind} in {unit}"}
    names = {column.title: roles[column] for column in table.columns if column in roles}
    if found.per_row > 1:
        names[f"the next {found.per_row - 1} hours"] = "the same"
    whole_days = kind == "rain" and timeline.dates_only and found.per_row == 1
    return Series(
        origin=table.origin,
        kind=kind,
        times_s=times_s,
        values=values,
        intervals_s=intervals_s,
        offsets_s=[found.offsets_s[index] for index in order],
        step_s=step_s,
        columns=names,
        notices=notices,
        elapsed=timeline.elapsed,
        stamp_to_end_s=DAY_S if whole_days else 0,
    )


def _one_column(table: Table, timeline: Timeline, kind: Kind, wanted: str | None) -> _Readings:
    if wanted is None:
        column = quantities.choose_column(table, kind, set(timeline.roles))
    else:
        column = table.column(wanted, f"{table.option_prefix}column")
    values, flags = quantities.readings(table, column)
    return _Readings(column, timeline.wall_s, list(timeline.offsets_s), values, timeline.roles | flags)


def _hours_across(table: Table, timeline: Timeline) -> _Readings | None:
    """A day in each row, under the hours 1 to 24 or 0 to 23."""
    hours: dict[int, Column] = {}
    for column in table.columns:
        hour = _HOUR_NAME.fullmatch(plain(column.name).lower())
        if hour and not column.is_flag:
            hours.setdefault(int(hour[1]), column)
    whole_days = not timeline.elapsed and not any(wall_s % DAY_S for wall_s in timeline.wall_s)
    if not whole_days or sorted(hours) not in (list(range(24)), list(range(1, 25))):
        return None
    if list(hours)[-2:] == [23, 0]:
        hours[24] = hours.pop(0)
    limits.check_limit(table.origin, len(table) * 24, limits.MAX_ROWS, "readings")
    by_hour = [quantities.readings(table, column)[0] for column in hours.values()]
    return _Readings(
        column=next(iter(hours.values())),
        wall_s=[day_s + hour * 3600 for day_s in timeline.wall_s for hour in hours],
        offsets_s=[offset for offset in timeline.offsets_s for _ in hours],
        values=[value for day in zip(*by_hour, strict=True) for value in day],
        roles=timeline.roles,
        per_row=24,
    )


def _drop_placeholders(table: Table, found: _Readings, kind: Kind) -> list[str]:
    void = quantities.placeholders(found.values, kind)
    found.values = [None if value in void else value for value in found.values]
    marks = listed([f"{value:g}" for value in sorted(void)], 4)
    return [f"{table.origin}: {marks} in {found.column} was taken to mean no reading"] if void else []


def _in_order(table: Table, found: _Readings, instants: list[float], notices: list[str]) -> list[int]:
    """The readings from oldest to newest, each instant once."""
    order = sorted(range(len(instants)), key=instants.__getitem__)
    kept = order[:1]
    for index in order[1:]:
        before = kept[-1]
        if instants[index] - instants[before] > 1e-3:
            kept.append(index)
        elif found.values[before] is None:
            kept[-1] = index
        elif found.values[index] not in (None, found.values[before]):
            raise InputError(
                f"{table.place(index // found.per_row)}: its time is also that of "
                f"{table.line(before // found.per_row)}, with another value; keep one row for each time, "
                "or, if summer time began or ended then, give the file's own zone with "
                f"{table.option_prefix}timezone"
            )
    if len(kept) < 2:
        raise InputError(f"{table.place(0)}: a record needs readings at two times or more; add the rest")
    if len(kept) < len(order):
        notices.append(f"{table.origin}: rows that repeat a time were left out: {len(order) - len(kept)}")
    turns = {before < after for before, after in pairwise(kept)}
    if len(turns) > 1 and found.per_row == 1:
        notices.append(f"{table.origin}: the rows were out of order, and have been sorted by time")
    return kept


def _in_si(
    table: Table,
    column: Column,
    kind: Kind,
    values: list[float | None],
    intervals_s: list[float],
    options: Options,
    notices: list[str],
) -> tuple[str, list[float | None]]:
    prefix, given = table.option_prefix, options.get("unit")
    if all(value is None for value in values):
        raise InputError(f"{table.origin}: {column} holds no readings; choose another with {prefix}column")
    stated = column.unit_of(quantities.DIMENSIONS[kind]) or (
        None if given else quantities.unit_stated_elsewhere(table, kind)
    )
    unit, dimension, factor = table.resolve_unit(
        column, quantities.DIMENSIONS[kind], given or stated, f"{prefix}unit"
    )
    if given and stated and usual_unit(given) != usual_unit(stated):
        notices.append(f"{table.origin}: {column} is labelled {quoted(stated)}, but {prefix}unit says {unit}")
    is_depth = kind == "rain" and dimension == "length"
    if is_depth and not given and quantities.is_hourly_total(column) and max(intervals_s) <= 1800:
        raise InputError(
            f"{table.origin}: {column} is named as an hour's rain, but its rows are closer than that; give "
            f"{prefix}unit {unit}/h if each covers the past hour, or {prefix}unit {unit} if only its own step"
        )
    if is_depth and quantities.is_running_total(column):
        values = _increments(values)
        notices.append(f"{table.origin}: {column} is a running total, so each rise was taken as the rain")
    factor *= options.get("scale", 1.0) * (1000 if kind == "rain" else 1)
    offset = options.get("offset", 0.0)
    spans = intervals_s if dimension == "velocity" else [1.0] * len(values)
    values = [
        None if value is None else value * span * factor + offset
        for value, span in zip(values, spans, strict=True)
    ]
    return unit, values


def _increments(totals: list[float | None]) -> list[float | None]:
    rises: list[float | None] = []
    before = next(total for total in totals if total is not None)
    for total in totals:
        if total is None:
            rises.append(None)
        else:  # a fall to under half is the counter starting again; a smaller one is evaporation or noise
            rises.append(total if total < before / 2 else max(0.0, total - before))
            before = total if total < before / 2 else max(total, before)
    return rises
