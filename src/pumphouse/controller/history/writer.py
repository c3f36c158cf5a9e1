"""Putting records into the journal, a transaction at a time. After a failure, open a new writer."""

import json
import logging
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path

from pumphouse.controller.history.blocks import (
    ERA,
    ID,
    MISSING,
    SUMMARY_WIDTHS_S,
    TIME_MS,
    Block,
    Row,
    Summary,
    pack_rows,
)
from pumphouse.controller.history.database import (
    DamageError,
    connect_to_write,
    newest_id,
    read_layouts,
    read_state,
)
from pumphouse.controller.history.layout import Layout
from pumphouse.controller.history.pruning import prune, used_bytes
from pumphouse.controller.history.records import Item, Record, Sample, Switched
from pumphouse.controller.history.stored_forms import pack_view, phrase_json
from pumphouse.controller.logic.messages import Event
from pumphouse.plant.station import Station

RUNNING_TOTALS = ("volume_m3", "energy_kwh", "run_hours")
COUNTED = {"start": "starts", "trip": "trips"}

log = logging.getLogger(__name__)


class Writer:
    def __init__(self, path: Path, station: Station, after_id: int = 0) -> None:
        """Ids carry on above `after_id`, even in a new file."""
        self._max_bytes, self._zone = station.journal.max_mb * 2**20, station.zone
        self._database = connect_to_write(path)
        self._stored = 0  # how many of this minute's samples are in the file
        self._totals: dict[tuple[str, str, str], float] = defaultdict(float)
        self._summaries: dict[tuple[int, int], Summary] = {}  # by the minute and layout
        try:
            self.inode = path.stat().st_ino
            self.last_id = max(after_id, newest_id(self._database))
            self.size_bytes = used_bytes(self._database)
            self._layouts = read_layouts(self._database)
            self._load_newest_samples()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    @property
    def last_sample_s(self) -> float | None:
        return self._minute[-1][TIME_MS] / 1000 if self._minute else None

    def state(self, key: str) -> str | None:
        return read_state(self._database, key)

    def write(self, layout: Layout, records: Iterable[Record], state: Mapping[str, str]) -> None:
        with self._database:
            number = self._number_of(layout)
            for wall_s, item in records:
                self.last_id += 1
                try:
                    self._add(round(wall_s * 1000), number, item)
                except (ValueError, TypeError, LookupError, OverflowError):
                    log.exception("a record could not be stored; the journal goes on without it")
            for row in self._minute[self._stored :]:
                self._insert_block([row], summarised=False)
            self._stored = len(self._minute)
            self._store_summaries()
            self._store_totals()
            self._database.executemany("INSERT OR REPLACE INTO state VALUES (?, ?)", state.items())
            prune(self._database, self._max_bytes, self.last_id)
        self.size_bytes = used_bytes(self._database)

    def claim(self, names: Sequence[str]) -> list[bool]:
        """For each command id, whether this is its first use."""
        insert = "INSERT OR IGNORE INTO command_ids (name) VALUES (?)"
        with self._database:
            return [self._database.execute(insert, (name,)).rowcount == 1 for name in names]

    def _load_newest_samples(self) -> None:
        query = "SELECT layout, count, data FROM samples WHERE NOT summarised ORDER BY id"
        stored = self._database.execute(query).fetchall()
        try:
            self._minute: list[Row] = [row for _, count, data in stored for row in Block(count, data).rows()]
        except (ValueError, TypeError, ZeroDivisionError) as error:
            raise DamageError("a sample is unreadable") from error
        self._minute_layout: int = stored[0][0] if stored else 0
        self._stored = len(self._minute)

    def _number_of(self, layout: Layout) -> int:
        for number, known in self._layouts.items():
            if known.json == layout.json:
                return number
        number = max(self._layouts, default=0) + 1
        self._database.execute("INSERT INTO layouts VALUES (?, ?)", (number, layout.json))
        self._layouts[number] = layout
        return number

    def _add(self, time_ms: int, layout: int, item: Item) -> None:
        head = (self.last_id, time_ms, layout)
        if isinstance(item, Sample):
            self._add_sample(time_ms, layout, item)
        elif isinstance(item, Switched):
            self._database.execute(
                "INSERT INTO changes VALUES (?, ?, ?, ?, ?)", (*head, item.tag, item.value)
            )
        elif isinstance(item, Event):
            words = (str(item.text), phrase_json(item.text), json.dumps(dict(item.data), ensure_ascii=False))
            self._database.execute(
                "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (*head, item.time_s, item.kind, item.subject, item.code, *words),
            )
            if item.kind in COUNTED:
                self._totals[self._day(time_ms), item.subject, COUNTED[item.kind]] += 1
            elif (item.kind, item.code) == ("alarm", "raised"):
                self._totals[self._day(time_ms), item.subject.partition(".")[0], "alarms"] += 1
        else:
            self._database.execute("INSERT INTO pictures VALUES (?, ?)", (self.last_id, pack_view(item)))

    def _add_sample(self, time_ms: int, layout: int, sample: Sample) -> None:
        before = self._minute[-1] if self._minute else None
        era = before[ERA] + (time_ms <= before[TIME_MS]) if before else 0
        row = [self.last_id, time_ms, era, round(sample.logic_s * 1000), *sample.values]
        if before:
            self._count_up(before, row, self._layouts[layout])
            place = (time_ms // 60_000, era, layout)
            if place != (before[TIME_MS] // 60_000, before[ERA], self._minute_layout):
                self._close_minute()
        self._minute.append(row)
        self._minute_layout = layout

    def _count_up(self, before: Row, row: Row, layout: Layout) -> None:
        day, places_before = self._day(row[TIME_MS]), self._layouts[self._minute_layout].places
        for pump in layout.groups:
            for quantity in RUNNING_TOTALS:
                index, factor = layout.places[name := f"{pump}.{quantity}"]
                index_before, factor_before = places_before.get(name, (0, 0))
                if factor_before == factor and before[index_before] < row[index] < MISSING:
                    self._totals[day, pump, quantity] += (row[index] - before[index_before]) / factor

    def _close_minute(self) -> None:
        if self._stored:
            self._database.execute("DELETE FROM samples WHERE NOT summarised")
        self._insert_block(self._minute, summarised=True)
        _merge(self._summaries, (self._minute[0][TIME_MS], self._minute_layout), 60, Summary.of(self._minute))
        self._minute, self._stored = [], 0

    def _insert_block(self, rows: Sequence[Row], *, summarised: bool) -> None:
        span = (rows[-1][ID], rows[0][ID], rows[0][TIME_MS], rows[-1][TIME_MS])
        self._database.execute(
            "INSERT INTO samples VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            (*span, self._minute_layout, len(rows), summarised, pack_rows(rows)),
        )

    def _store_summaries(self) -> None:
        finer, self._summaries = self._summaries, {}
        for width_s in SUMMARY_WIDTHS_S:
            coarser: dict[tuple[int, int], Summary] = {}
            for key, summary in finer.items():
                _merge(coarser, key, width_s, summary)
            for key, summary in coarser.items():
                _add_to_stored(self._database, (width_s, *key), summary)
            finer = coarser

    def _store_totals(self) -> None:
        self._database.executemany(
            "INSERT INTO totals VALUES (?, ?, ?, ?)"
            " ON CONFLICT DO UPDATE SET amount = amount + excluded.amount",
            [(*key, amount) for key, amount in self._totals.items()],
        )
        self._totals.clear()

    def _day(self, time_ms: int) -> str:
        return datetime.fromtimestamp(time_ms / 1000, self._zone).date().isoformat()


def _merge(
    summaries: dict[tuple[int, int], Summary], key: tuple[int, int], width_s: int, new: Summary
) -> None:
    time_ms, layout = key
    key = (time_ms - time_ms % (width_s * 1000), layout)
    summaries[key] = summaries[key] + new if key in summaries else new


def _add_to_stored(database: sqlite3.Connection, key: tuple[int, int, int], summary: Summary) -> None:
    stored = database.execute("SELECT data FROM summaries WHERE (width_s, time_ms, layout) = (?, ?, ?)", key)
    for (data,) in stored.fetchall():
        summary += Summary.unpack(data)
    database.execute(
        "INSERT OR REPLACE INTO summaries (width_s, time_ms, layout, data) VALUES (?, ?, ?, ?)",
        (*key, summary.pack()),
    )
