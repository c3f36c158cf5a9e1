"""The journal, for the history pages: trends, events, the daily report, and each as CSV."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Annotated, Self
from zoneinfo import ZoneInfo

from aiohttp import web
from pydantic import BaseModel, ConfigDict, Field, model_validator

from pumphouse.controller.console.api.spreadsheet import Row, send_csv
from pumphouse.controller.console.api.worker import Worker
from pumphouse.controller.console.language import catalogue
from pumphouse.controller.console.routes import CONSOLE, Route, language, read_query, refuse
from pumphouse.controller.history.alarm_statistics import AlarmStatistics
from pumphouse.controller.history.event_log import Entry
from pumphouse.controller.history.queries import DayTotals, History, Totals
from pumphouse.controller.history.trends import Trend
from pumphouse.controller.logic.messages import EventKind
from pumphouse.controller.logic.phrase import say
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station

MAX_SERIES = 16
MAX_EXPORTS = 4
MAX_REPORTED_ALARMS = 500
LAST_TIME_S = 1e10

UnixTime = Annotated[float, Field(ge=0, le=LAST_TIME_S, description="Unix time")]


class Period(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)

    from_s: UnixTime
    to_s: UnixTime

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.to_s <= self.from_s:
            raise ValueError("to_s must be after from_s")
        return self


class SamplesQuery(Period):
    names: str = Field(max_length=1000, description="Names from /api/columns, with commas between")


class TrendQuery(SamplesQuery):
    points: int = Field(default=600, ge=2, le=2000)


class EventFilter(Period):
    from_s: UnixTime = 0
    to_s: UnixTime = LAST_TIME_S
    kind: EventKind | None = None
    search: str = Field(default="", max_length=100)


class EventsQuery(EventFilter):
    before: int | None = Field(default=None, ge=0, lt=2**63, description="The last id of the page before")
    limit: int = Field(default=100, ge=1, le=500)


class ReportQuery(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)

    day: date = Field(ge=date(1970, 1, 2), le=date(2200, 1, 1), description="In the station's time zone")


@dataclass(frozen=True, slots=True)
class DailyReport:
    day: str
    station: Totals
    pumps: Mapping[str, Totals]
    levels: Trend  # hour by hour
    statistics: AlarmStatistics
    alarms: list[Entry]  # the first of those raised


class HistoryApi:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._exports = 0

    def routes(self) -> list[Route]:
        rows = (
            ("columns", self._columns, "What can be trended, with its unit", None, dict[str, str]),
            ("trend", self._trend, "Least, mean and most over a period", TrendQuery, Trend),
            ("samples.csv", self._samples_csv, "Every sample of a period", SamplesQuery, "text/csv"),
            ("events", self._events, "The event log, newest first", EventsQuery, list[Entry]),
            ("events.csv", self._events_csv, "The event log, newest first", EventFilter, "text/csv"),
            ("report", self._report, "One day's volume, energy, hours and alarms", ReportQuery, DailyReport),
        )
        return [
            Route("GET", f"/api/{path}", "viewer", handler, summary, query=query, returns=returns)
            for path, handler, summary, query, returns in rows
        ]

    async def _columns(self, request: web.Request) -> web.Response:
        return await self._worker.json(request, request.app[CONSOLE].history.columns)

    async def _trend(self, request: web.Request) -> web.Response:
        history, query = request.app[CONSOLE].history, read_query(request, TrendQuery)
        return await self._worker.json(
            request, lambda: history.trend(_names(history, query), query.from_s, query.to_s, query.points)
        )

    async def _events(self, request: web.Request) -> web.Response:
        history, query = request.app[CONSOLE].history, read_query(request, EventsQuery)
        words = catalogue(language(request))
        return await self._worker.json(request, _entries, history, query, words, query.before, query.limit)

    async def _report(self, request: web.Request) -> web.Response:
        console, query = request.app[CONSOLE], read_query(request, ReportQuery)
        station, now_s = console.controller.station, console.controller.clock.wall_s()
        return await self._worker.json(request, _daily_report, console.history, query.day, station, now_s)

    async def _samples_csv(self, request: web.Request) -> web.StreamResponse:
        console, query = request.app[CONSOLE], read_query(request, SamplesQuery)
        rows = _sample_rows(console.history, query, console.controller.station.zone)
        return await self._export(request, "samples.csv", rows)

    async def _events_csv(self, request: web.Request) -> web.StreamResponse:
        console, query = request.app[CONSOLE], read_query(request, EventFilter)
        rows = _event_rows(
            console.history, query, console.controller.station.zone, catalogue(language(request))
        )
        return await self._export(request, "events.csv", rows)

    async def _export(self, request: web.Request, name: str, rows: Iterator[Row]) -> web.StreamResponse:
        if self._exports >= MAX_EXPORTS:
            raise refuse(503, say("The console is busy; try again"), retry_s=10)
        self._exports += 1
        try:
            return await send_csv(request, self._worker, name, rows)
        finally:
            self._exports -= 1


def _names(history: History, query: SamplesQuery) -> list[str]:
    names, known = query.names.split(","), history.columns()
    if len(names) > MAX_SERIES:
        raise InputError(f"names: ask for at most {MAX_SERIES} at once")
    for name in names:
        if known and name not in known:
            raise InputError(f"names: there is no {name!r}; /api/columns lists them")
    return names


def _entries(
    history: History, query: EventFilter, words: Mapping[str, str], before: int | None, limit: int
) -> list[Entry]:
    return history.events(
        from_s=query.from_s,
        to_s=query.to_s,
        kinds=(query.kind,) if query.kind else (),
        search=query.search,
        translations=words,
        before=before,
        limit=limit,
    )


def _daily_report(history: History, day: date, station: Station, now_s: float) -> DailyReport:
    from_s, to_s = (
        datetime.combine(day + timedelta(days), time(), station.zone).timestamp() for days in (0, 1)
    )
    idle = DayTotals(day, {pump: Totals() for pump in station.pumps})
    totals = next(iter(history.daily_totals(day, day)), idle)
    raised = (
        entry for entry in history.iter_events(from_s, to_s, kinds=["alarm"]) if entry.event.code == "raised"
    )
    hours = round((to_s - from_s) / 3600)
    return DailyReport(
        day=day.isoformat(),
        station=totals.station,
        pumps=totals.pumps,
        levels=history.trend(["station.lake_m", "station.river_m"], from_s, to_s, hours),
        statistics=history.alarm_statistics(from_s, now_s if from_s < now_s < to_s else to_s),
        alarms=list(islice(raised, MAX_REPORTED_ALARMS)),
    )


def _stamp(wall_s: float, zone: ZoneInfo) -> str:
    return datetime.fromtimestamp(wall_s, zone).isoformat(timespec="seconds")


def _sample_rows(history: History, query: SamplesQuery, zone: ZoneInfo) -> Iterator[Row]:
    names, units = _names(history, query), history.columns()
    yield ["time", *(f"{name} ({units[name]})" if units.get(name) else name for name in names)]
    for wall_s, values in history.rows(names, query.from_s, query.to_s):
        yield [_stamp(wall_s, zone), *values]


def _event_rows(
    history: History, query: EventFilter, zone: ZoneInfo, words: Mapping[str, str]
) -> Iterator[Row]:
    yield ["time", "kind", "subject", "code", "text", "user", "source", "done", "note"]
    before = None
    while entries := _entries(history, query, words, before, 200):
        for entry in entries:
            event = entry.event
            who = (str(event.data.get(key, "")) for key in ("user", "source", "done", "note"))
            yield [
                _stamp(entry.wall_s, zone),
                event.kind,
                event.subject,
                event.code,
                event.text.render(words),
                *who,
            ]
        before = entries[-1].id
