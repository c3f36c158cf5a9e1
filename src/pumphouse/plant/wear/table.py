"""A log from a table whose columns are named by tag, as the console exports them."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station
from pumphouse.plant.tables import Column, DateOrder, DecimalMark, Dimension, Table, read_table
from pumphouse.plant.tables.instants import zone_offsets
from pumphouse.plant.tables.timeline import read_timeline
from pumphouse.plant.tables.units import split_unit
from pumphouse.plant.tables.words import words
from pumphouse.plant.wear.log import Floats, Log, useful_tags

# By a tag's last word: its dimension, the I/O list's unit, and how many SI units make one of those.
_UNITS: dict[str, tuple[Dimension, str, float]] = {
    "level": ("length", "m", 1),
    "flow": ("flow", "m3/s", 1),
    "pressure": ("pressure", "kPa", 1000),
    "power": ("power", "kW", 1000),
    "speed": ("speed", "rpm", 1),
    "current": ("current", "A", 1),
}


def read_log(
    path: Path,
    station: Station,
    named: Mapping[str, str],
    *,
    time_column: str | None = None,
    date_order: DateOrder | None = None,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
) -> tuple[Log, list[str]]:
    """`named` gives the column of any tag whose header does not say so. Also returns how it was read."""
    tags = useful_tags(station)
    if unknown := [tag for tag in named if tag not in tags]:
        raise InputError(f"--column {unknown[0]}=...: diagnose reads tags such as {', '.join(tags[:7])}")
    table = read_table(path, sheet=sheet, decimal=decimal)
    columns = {tag: column for tag in tags if (column := _column(table, tag, named))}
    if not columns.keys() & {"lake.level", "well.level"} or not columns.keys() & set(tags[3:]):
        raise InputError(
            f"{table.origin}: it needs the lake's or the well's level and some of a pump's readings; "
            f"name the columns by tag, such as lake.level and {tags[3]}, or give --column TAG=NAME"
        )
    timeline = read_timeline(table, time_column, date_order)
    offsets_s = zone_offsets(timeline.wall_s, timeline.offsets_s, station.zone)
    times_s = np.array(timeline.wall_s) - (
        0 if timeline.elapsed else np.nan_to_num(np.array(offsets_s, float))
    )
    order = np.argsort(times_s, kind="stable")
    values = {tag: _values(table, column, tag)[order] for tag, column in columns.items()}
    notes = [*table.notices, f"read {', '.join(columns)}"]
    if bare := [tag for tag, column in columns.items() if not column.unit and not tag.endswith("running")]:
        notes.append(f"took {len(bare)} columns that state no unit to be in the I/O list's units")
    spacing_s = np.diff(times_s[order], append=times_s.max())
    hours = np.minimum(spacing_s, 3 * np.median(spacing_s)) / 3600  # a gap is not running time
    return Log(table.origin, times_s[order], hours, values), notes


def _column(table: Table, tag: str, named: Mapping[str, str]) -> Column | None:
    if tag in named:
        return table.column(named[tag], f"--column {tag}=")
    spellings = {words(tag), words(tag.removesuffix(".level")), words(tag.replace(".motor.", "."))}
    found = [column for column in table.columns if words(split_unit(column.name)[0]) in spellings]
    return table.only(found, tag, f"--column {tag}=NAME") if found else None


def _values(table: Table, column: Column, tag: str) -> Floats:
    if (known := _UNITS.get(tag.rpartition(".")[2])) is None:
        return np.array(table.numbers(column), dtype=float)
    dimension, unit, in_si = known
    # Only a column that goes by the bare tag can be taken to have the tag's unit.
    stated = unit if not column.unit and words(column.name) == words(tag) else None
    values: Floats = np.array(table.si(column, dimension, stated, "a word in its header"), dtype=float)
    return values / in_si
