"""The offsets from UTC that a table states: in its stamps, a column, the header or a note."""

import re
from itertools import chain

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables.stamps import (
    zone_offset_s,
)
from pumphouse.plant.tables.table import Column, Table
from pumphouse.plant.tables.words import plain, quoted

_ZONE_NOTE = re.compile(r"(?:time ?zone|times(?: are)?(?: in)?)[\s:=]+([\w+:-]+)", re.IGNORECASE)


def stated_offsets(
    table: Table, time_columns: list[Column], zone_column: Column | None, in_stamps: list[int | None]
) -> list[int | None]:
    """For each row. One that states none, among others that do, follows the row before it."""
    in_column = _column_offsets(table, zone_column) if zone_column else in_stamps
    offsets = [other if own is None else own for own, other in zip(in_stamps, in_column, strict=True)]
    notes = (_ZONE_NOTE.search(plain(" ".join(cells))[:300]) for cells in table.notes)
    in_notes = (zone_offset_s(note[1]) for note in notes if note)
    anywhere = chain(offsets, map(header_offset_s, time_columns), in_notes)
    latest = next((offset for offset in anywhere if offset is not None), None)
    return [(latest := latest if offset is None else offset) for offset in offsets]


def header_offset_s(column: Column) -> int | None:
    header = plain(" ".join(column.labels)).upper()
    offsets = map(zone_offset_s, re.findall(r"(?:UTC|GMT) ?[+-][\d:]+|日本時間|[A-Z]{3,}", header))
    return next((offset for offset in offsets if offset is not None), None)


def _column_offsets(table: Table, column: Column) -> list[int | None]:
    cells = column.cells
    known = {cell: zone_offset_s(plain(cell)) for cell in dict.fromkeys(cells)}
    for cell, offset in known.items():
        if offset is None and cell:
            place = table.place(cells.index(cell), column)
            raise InputError(f"{place}: the time zone {quoted(cell)} is not known; write it like +09:00")
    return [known[cell] for cell in cells]
