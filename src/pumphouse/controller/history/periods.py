"""Finding a period of wall time among records that are kept in the order they happened."""

import math
import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pumphouse.controller.history.database import reading
from pumphouse.plant.errors import InputError

ALL_TIME_S = 1e11
PAGE_ROWS = 200


class Period(NamedTuple):
    from_ms: int
    to_ms: int

    @classmethod
    def of(cls, from_s: float, to_s: float) -> "Period":
        if math.isnan(from_s) or math.isnan(to_s):
            raise InputError("a period's start and end must be numbers")
        return cls(*(round(1000 * min(max(end_s, -ALL_TIME_S), ALL_TIME_S)) for end_s in (from_s, to_s)))

    def ids(self, database: sqlite3.Connection, table: str) -> tuple[int, int]:
        """The first and last id within it. If the clock has stepped, some between them lie outside it."""
        first, last = database.execute(
            f"SELECT min(id), max(id) FROM {table} WHERE time_ms >= ? AND time_ms < ?", self
        ).fetchone()
        return first or 0, last or 0


def stream(
    path: Path, table: str, columns: str, period: Period, condition: str = "1", values: Sequence[str] = ()
) -> Iterator[Any]:
    """Rows in order, id first. Each page is read apart, so a slow consumer holds nothing open."""
    with reading(path) as database:
        first, last = period.ids(database, table)
    query = (
        f"SELECT id, {columns} FROM {table} NOT INDEXED WHERE id BETWEEN ? AND ?"
        f" AND time_ms >= ? AND time_ms < ? AND {condition} ORDER BY id LIMIT {PAGE_ROWS}"
    )
    while first <= last:
        with reading(path) as database:
            page = database.execute(query, (first, last, *period, *values)).fetchall()
        yield from page
        first = page[-1][0] + 1 if page else last + 1
