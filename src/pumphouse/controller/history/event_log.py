"""Reading events and discrete changes back."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pumphouse.controller.history.periods import Period, stream
from pumphouse.controller.history.stored_forms import parse_phrase
from pumphouse.controller.logic.messages import Event

MAX_PAGE = 1000
MAX_SEARCH_WORDS = 8
EVENT_COLUMNS = "time_ms, logic_s, kind, subject, code, phrase, data"


@dataclass(frozen=True, slots=True)
class Entry:
    id: int
    wall_s: float
    event: Event

    @classmethod
    def of(cls, row: Sequence[Any]) -> "Entry":
        number, time_ms, logic_s, kind, subject, code, phrase, data = row
        event = Event(logic_s, kind, subject, code, parse_phrase(phrase), json.loads(data))
        return cls(number, time_ms / 1000, event)


@dataclass(frozen=True, slots=True)
class Change:
    id: int
    wall_s: float
    tag: str
    value: bool | None  # None while it is bad or stale


@dataclass(frozen=True, slots=True)
class Filter:
    kinds: Sequence[str] = ()
    subject: str = ""
    search: str = ""  # every word must appear, in English or in its translation
    translations: Mapping[str, str] = field(default_factory=dict)

    def sql(self) -> tuple[str, list[str]]:
        conditions, values = ["1"], []
        if self.kinds:
            conditions.append("kind IN (SELECT value FROM json_each(?))")
            values.append(json.dumps(list(self.kinds)))
        if self.subject:
            conditions.append("subject = ?")
            values.append(self.subject)
        for word in self.search.split()[:MAX_SEARCH_WORDS]:
            templates = [
                json.dumps(template, ensure_ascii=False)
                for template, translation in self.translations.items()
                if word.casefold() in translation.casefold()
            ]
            conditions.append(
                "(instr(lower(subject || ' ' || code || ' ' || text), lower(?))"
                " OR EXISTS (SELECT 1 FROM json_each(data)"
                " WHERE type = 'text' AND instr(lower(value), lower(?)))"
                " OR EXISTS (SELECT 1 FROM json_each(?) WHERE instr(phrase, value)))"
            )
            values += [word, word, json.dumps(templates)]
        return " AND ".join(conditions), values


def page(
    database: sqlite3.Connection, period: Period, wanted: Filter, before: int | None, limit: int
) -> list[Entry]:
    first, last = period.ids(database, "events")
    condition, values = wanted.sql()
    last = last if before is None else max(0, min(last, before - 1))
    rows = database.execute(
        f"SELECT id, {EVENT_COLUMNS} FROM events NOT INDEXED WHERE id BETWEEN ? AND ?"
        f" AND time_ms >= ? AND time_ms < ? AND {condition} ORDER BY id DESC LIMIT ?",
        (first, last, *period, *values, min(max(limit, 0), MAX_PAGE)),
    )
    return [Entry.of(row) for row in rows]


def entries(path: Path, period: Period, kinds: Sequence[str] = ()) -> Iterator[Entry]:
    return map(Entry.of, stream(path, "events", EVENT_COLUMNS, period, *Filter(kinds).sql()))


def changes(path: Path, period: Period) -> Iterator[Change]:
    for number, time_ms, tag, value in stream(path, "changes", "time_ms, tag, value", period):
        yield Change(number, time_ms / 1000, tag, None if value is None else bool(value))


def signals_before(database: sqlite3.Connection, period: Period) -> dict[str, bool | None]:
    rows = database.execute(
        "SELECT tag, value, max(id) FROM changes WHERE time_ms < ? GROUP BY tag", (period.from_ms,)
    )
    return {tag: None if value is None else bool(value) for tag, value, _ in rows}


def alarms_active_before(database: sqlite3.Connection, period: Period) -> list[Entry]:
    """The entry that raised each of them."""
    rows = database.execute(
        f"SELECT max(id), {EVENT_COLUMNS} FROM events WHERE time_ms < ? AND kind = 'alarm'"
        " AND code IN ('raised', 'cleared') GROUP BY subject",
        (period.from_ms,),
    )
    return [entry for entry in map(Entry.of, rows) if entry.event.code == "raised"]
