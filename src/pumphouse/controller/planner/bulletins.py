"""From what the sources hold to a forecast that can be believed, or the reason that there is none."""

import re
from collections.abc import Mapping
from pathlib import Path
from zoneinfo import ZoneInfo

from pumphouse.controller.logic.phrase import say
from pumphouse.controller.planner.forecast import Forecast, LookAheadError
from pumphouse.controller.planner.scales import Scales
from pumphouse.controller.planner.situation import Situation
from pumphouse.controller.planner.sources import Document, Source
from pumphouse.plant.errors import InputError
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.runoff import runoff
from pumphouse.plant.station import Station
from pumphouse.plant.station.planner import Subject
from pumphouse.plant.tables import Kind, Series, parse_series

KINDS: dict[Subject, Kind] = {"rain": "rain", "inflow": "flow", "river": "level"}
LEAST_STEPS_AHEAD = 6
PAST_STEPS = 72  # rain that fell this long ago may still be running off
LATEST_START_S = 3 * 3600.0
WETTEST_HOUR_MM = 200.0  # and the world's records grow about as the square root of the duration
RIVER_BELOW_M, RIVER_ABOVE_M, RIVER_OFF_GAUGE_M = 10.0, 2.0, 2.0


class Bulletins:
    def __init__(self, station: Station, scales: Scales, folder: Path) -> None:
        self._station, self._scales, self._settings = station, scales, station.planner
        self._sources = {
            subject: Source(source, folder, self._settings.timeout_s)
            for subject, source in self._settings.sources.items()
        }
        self._read: tuple[dict[Subject, Document], Forecast] | None = None

    def forecast(self, now: Situation, published: Mapping[Subject, bytes]) -> Forecast:
        """The same object for as long as the sources hold the same."""
        for subject, content in published.items():
            self._sources[subject].receive(content, now.time_s)
        try:
            documents = {subject: source.fetch(now.time_s) for subject, source in self._sources.items()}
            self._check_ages(documents, now.time_s)
            if self._read is None or self._read[0] != documents:
                self._read = documents, self._combine(documents, now.time_s)
        except InputError as error:
            raise LookAheadError(say("a forecast cannot be used ({why})", why=str(error))) from None
        forecast = self._read[1]
        self._check_reach(forecast.end_s, now.time_s)
        if forecast.river_m and now.river_m is not None:
            expected_m = forecast.river_m(now.time_s - forecast.zero_s)
            if abs(expected_m - now.river_m) > RIVER_OFF_GAUGE_M:
                why = say("the river is forecast at {expected_m:.2f} m now, but stands at {river_m:.2f} m")
                raise LookAheadError(why.about(expected_m=expected_m, river_m=now.river_m))
        return forecast

    def _check_ages(self, documents: dict[Subject, Document], now_s: float) -> None:
        for subject, document in documents.items():
            if (age_s := now_s - document.issued_s) > self._settings.max_age_s:
                why = say("the forecast from {origin} is {hours:.1f} h old")
                raise LookAheadError(why.about(origin=self._sources[subject].origin, hours=age_s / 3600))

    def _check_reach(self, end_s: float, now_s: float) -> None:
        if end_s - now_s < (least_s := LEAST_STEPS_AHEAD * self._scales.step_s):
            why = say("the forecast reaches less than {minutes:.0f} min ahead", minutes=least_s / 60)
            raise LookAheadError(why)

    def _combine(self, documents: dict[Subject, Document], now_s: float) -> Forecast:
        records = {subject: self._parse(subject, each.content) for subject, each in documents.items()}
        wanted_s = now_s + self._settings.max_age_s + self._scales.horizon_s
        end_s = min(wanted_s, *(record.last_s for record in records.values()))
        self._check_reach(end_s, now_s)
        zero_s = now_s - PAST_STEPS * self._scales.step_s
        lines = {subject: _line(record, zero_s, now_s, end_s) for subject, record in records.items()}
        for subject, line in lines.items():
            self._check_sense(subject, line)
        if "rain" in lines:
            lines["inflow"] = runoff(self._station.catchment, lines["rain"], end_s - zero_s)
        return Forecast(zero_s, end_s - zero_s, lines["inflow"], lines.get("river"))

    def _parse(self, subject: Subject, content: bytes) -> Series:
        source, prefix = self._sources[subject], f"planner.{subject}."
        settings = source.settings
        try:
            record = parse_series(
                content,
                KINDS[subject],
                source.origin,
                column=settings.column,
                unit=settings.unit,
                scale=settings.scale,
                offset=settings.offset,
                zone=ZoneInfo(settings.timezone or self._station.timezone),
                time_column=settings.time_column,
                date_order=settings.date_order,
                decimal=settings.decimal,
                sheet=settings.sheet,
                option_prefix=prefix,
            )
        except InputError as error:  # the reader spells its options as the command line does
            raise InputError(re.sub(rf"({re.escape(prefix)}\w+)-", r"\1_", str(error))) from None
        if record.elapsed:
            raise InputError(f"{source.origin}: its times have no dates; give each row a date and a time")
        return record

    def _check_sense(self, subject: Subject, line: Polyline) -> None:
        station, least, most = self._station, min(line.ys), max(line.ys)
        if subject == "river":
            lowest_m = min(station.river.usual_m, station.lake.level_m[0]) - RIVER_BELOW_M
            absurd = least < lowest_m or most > station.river.highest_m + RIVER_ABOVE_M
        elif subject == "inflow":
            catchment = station.catchment
            absurd = least < 0 or most > catchment.base_flow_m3_s + catchment.area_km2 * WETTEST_HOUR_MM / 3.6
        else:
            absurd = any(
                line(time_s + hours * 3600) - fallen_mm > WETTEST_HOUR_MM * hours**0.5
                for time_s, fallen_mm in zip(line.xs, line.ys, strict=True)
                for hours in (1, 24, 240)
            )
        if absurd:
            why = say("the forecast from {origin} is beyond belief; check its unit and column")
            raise LookAheadError(why.about(origin=self._sources[subject].origin))


def _line(record: Series, zero_s: float, now_s: float, end_s: float) -> Polyline:
    """Against seconds from `zero_s`."""
    if record.first_s > now_s + LATEST_START_S:
        raise InputError(
            f"{record.origin}: it does not begin until {record.stamp_at(0)}; check its time zone"
        )
    if any("LONG GAP" in notice for notice in record.notices_for(now_s, end_s)):
        raise InputError(f"{record.origin}: it has a long gap, which could hide a flood; fill it in")
    start_s = zero_s if record.kind == "rain" else max(zero_s, record.first_s)
    line = record.as_polyline(start_s, end_s)
    return Polyline([x + start_s - zero_s for x in line.xs], line.ys)
