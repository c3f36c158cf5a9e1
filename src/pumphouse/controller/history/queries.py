"""Reading a journal, live or not. Every query blocks, has its own connection, and suits any thread.

Times are Unix seconds, and a period runs from its start up to, but not including, its end.
"""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from pumphouse.controller.history import event_log, replay, samples, trends
from pumphouse.controller.history.alarm_statistics import AlarmStatistics, alarm_statistics
from pumphouse.controller.history.database import FAILURES, FILE_NAME, JournalError, read_layouts, reading
from pumphouse.controller.history.event_log import Change, Entry
from pumphouse.controller.history.periods import ALL_TIME_S, Period
from pumphouse.controller.history.replay import Moment
from pumphouse.controller.history.trends import Trend
from pumphouse.plant.errors import InputError


@dataclass(slots=True)
class Totals:
    volume_m3: float = 0
    energy_kwh: float = 0
    run_hours: float = 0
    starts: int = 0
    trips: int = 0
    alarms: int = 0

    def add(self, quantity: str, amount: float) -> None:
        is_count = quantity in ("starts", "trips", "alarms")
        setattr(self, quantity, getattr(self, quantity) + (round(amount) if is_count else amount))


@dataclass(frozen=True, slots=True)
class DayTotals:
    day: date
    pumps: dict[str, Totals]
    station: Totals = field(default_factory=Totals)


class History:
    def __init__(self, place: Path) -> None:
        """`place` is a data folder, or a journal's own file."""
        self.path = place / FILE_NAME if place.is_dir() else place

    def columns(self) -> dict[str, str]:
        """The name and unit of everything that has been sampled."""
        with reading(self.path) as database:
            layouts = read_layouts(database).values()
        return {name: unit for layout in layouts for name, (unit, _) in layout.columns.items()}

    def span(self) -> tuple[float, float] | None:
        """The times of the earliest and the latest sample."""
        with reading(self.path) as database:
            first_ms, last_ms = database.execute(
                "SELECT (SELECT min(time_ms) FROM samples),"
                " (SELECT last_ms FROM samples ORDER BY time_ms DESC LIMIT 1)"
            ).fetchone()
        return None if first_ms is None else (first_ms / 1000, last_ms / 1000)

    def trend(self, names: Sequence[str], from_s: float, to_s: float, points: int = 600) -> Trend:
        """About `points` steps, or fewer, each with the least, mean and greatest of its samples."""
        self._check_names(names)
        with reading(self.path) as database:
            return trends.trend(database, names, Period.of(from_s, to_s), points)

    def rows(
        self, names: Sequence[str], from_s: float = -ALL_TIME_S, to_s: float = ALL_TIME_S
    ) -> Iterator[tuple[float, list[float | None]]]:
        """Every sample's time and values, in the order they were taken."""
        self._check_names(names)
        return (row[1:] for row in samples.rows(self.path, names, Period.of(from_s, to_s)))

    def events(
        self,
        from_s: float = -ALL_TIME_S,
        to_s: float = ALL_TIME_S,
        *,
        kinds: Sequence[str] = (),
        subject: str = "",
        search: str = "",
        translations: Mapping[str, str] | None = None,
        before: int | None = None,
        limit: int = 100,
    ) -> list[Entry]:
        """A page of the log, newest first. For the next page, give the last entry's id as `before`."""
        wanted = event_log.Filter(kinds, subject, search, translations or {})
        with reading(self.path) as database:
            return event_log.page(database, Period.of(from_s, to_s), wanted, before, limit)

    def iter_events(
        self, from_s: float = -ALL_TIME_S, to_s: float = ALL_TIME_S, *, kinds: Sequence[str] = ()
    ) -> Iterator[Entry]:
        """Oldest first."""
        return event_log.entries(self.path, Period.of(from_s, to_s), kinds)

    def changes(self, from_s: float = -ALL_TIME_S, to_s: float = ALL_TIME_S) -> Iterator[Change]:
        return event_log.changes(self.path, Period.of(from_s, to_s))

    def signals_at(self, wall_s: float) -> dict[str, bool | None]:
        """Each discrete signal just before a time, so that `changes` from that time carry on from it."""
        with reading(self.path) as database:
            return event_log.signals_before(database, Period.of(wall_s, ALL_TIME_S))

    def moments(self, from_s: float = -ALL_TIME_S, to_s: float = ALL_TIME_S) -> Iterator[Moment]:
        return replay.moments(self.path, Period.of(from_s, to_s))

    def daily_totals(self, first: date, last: date) -> list[DayTotals]:
        """By the station's own days, both ends included. Days on which nothing counted are left out."""
        with reading(self.path) as database:
            pumps = [pump for layout in read_layouts(database).values() for pump in layout.groups]
            query = "SELECT * FROM totals WHERE day BETWEEN ? AND ? ORDER BY day"
            stored = database.execute(query, (first.isoformat(), last.isoformat())).fetchall()
        days: dict[str, DayTotals] = {}
        for day, subject, quantity, amount in stored:
            if day not in days:
                days[day] = DayTotals(date.fromisoformat(day), {pump: Totals() for pump in pumps})
            days[day].station.add(quantity, amount)
            if subject in days[day].pumps:
                days[day].pumps[subject].add(quantity, amount)
        return list(days.values())

    def alarm_statistics(self, from_s: float, to_s: float) -> AlarmStatistics:
        with reading(self.path) as database:
            earlier = event_log.alarms_active_before(database, Period.of(from_s, to_s))
        entries = (*earlier, *self.iter_events(from_s, to_s, kinds=["alarm"]))
        return alarm_statistics(((entry.wall_s, entry.event) for entry in entries), from_s, to_s)

    def backup(self, target: Path) -> None:
        """A consistent copy in one new file, safe to take while the controller runs."""
        with reading(self.path) as database:
            try:
                target.touch(exist_ok=False)
            except OSError as error:
                raise JournalError(
                    f"{target}: cannot make it ({error.strerror}); choose another name"
                ) from None
            try:
                with closing(sqlite3.connect(target)) as copy:
                    database.backup(copy)
                    copy.execute("PRAGMA journal_mode = DELETE")
            except FAILURES as error:
                target.unlink()
                raise JournalError(f"{target}: the backup failed ({error}); choose another place") from None

    def _check_names(self, names: Sequence[str]) -> None:
        known = self.columns()
        for name in names:
            if known and name not in known:
                raise InputError(
                    f"{self.path}: nothing is sampled as {name!r}; names look like station.lake_m"
                )
