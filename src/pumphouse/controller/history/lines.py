"""Journal records as InfluxDB's line protocol.

A record always gives the same lines, so sending it again overwrites it with itself. The digits below the
millisecond keep apart points that would otherwise share a time: events of one scan, and samples from either
side of a step back of the clock.
"""

import re
import sqlite3
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from influxdb_client import Point

from pumphouse.controller.history import schema
from pumphouse.controller.history.blocks import ERA, ID, MISSING, TIME_MS, Block
from pumphouse.controller.history.database import read_layouts
from pumphouse.controller.history.event_log import EVENT_COLUMNS, Entry
from pumphouse.controller.history.layout import Layout
from pumphouse.controller.logic.messages import Event

NS_IN_MS = 1_000_000
_CONTROL = re.compile(r"[\x00-\x1f]")

Series = tuple[str, list[tuple[str, int]]]  # its key, and each field's format and column


def lines_between(database: sqlite3.Connection, after_id: int, last_id: int) -> list[str]:
    layouts, ids = read_layouts(database), (after_id, last_id)
    lines: list[str] = []
    query = "SELECT first_id, layout, count, data FROM samples WHERE id > ? ORDER BY id"
    for first_id, layout, count, data in database.execute(query, (after_id,)):
        if first_id > last_id:
            break
        lines += _sample_lines(layouts[layout], Block(count, data), after_id, last_id)
    query = "SELECT layout, id, time_ms, tag, value FROM changes WHERE id > ? AND id <= ?"
    for layout, number, time_ms, tag, value in database.execute(query, ids):
        values = {"signal": tag, "value": value, "good": value is not None}
        lines.append(_line(layouts[layout], schema.SIGNAL, values, time_ms, number))
    for layout, *row in database.execute(
        f"SELECT layout, id, {EVENT_COLUMNS} FROM events WHERE id > ? AND id <= ?", ids
    ):
        lines.append(
            _line(layouts[layout], *_event_values(Entry.of(row).event), time_ms=row[1], number=row[0])
        )
    return lines


def _event_values(event: Event) -> tuple[schema.Measurement, Mapping[str, object]]:
    values = {**event.data, "text": event.text}
    match event.kind:
        case "step":
            return schema.STEP, values | {"pump": event.subject, "step": event.code}
        case "trip":
            return schema.TRIP, values | {"pump": event.subject, "cause": event.code}
        case "command":
            return schema.COMMAND, values | {"target": event.subject, "action": event.code}
        case "alarm":
            active = {"raised": 1, "cleared": 0}.get(event.code)
            return schema.ALARM, values | {"alarm": event.subject, "change": event.code, "active": active}
    return schema.EVENT, values | {"kind": event.kind, "subject": event.subject, "code": event.code}


def _point(layout: Layout, measurement: schema.Measurement, tags: Mapping[str, object]) -> Point:
    point = (
        Point(measurement.name).tag("station", layout.station).tag("simulated", str(layout.simulated).lower())
    )
    for name in measurement.tags:
        point.tag(name, str(tags[name]).replace("\\", "/"))  # line protocol cannot escape a backslash
    return point


def _line(
    layout: Layout, measurement: schema.Measurement, values: Mapping[str, object], time_ms: int, number: int
) -> str:
    point = _point(layout, measurement, values).time(time_ms * NS_IN_MS + number % NS_IN_MS)
    for field in measurement.fields:
        value = values.get(field.name)
        if field.type == "string" and value is not None:
            point.field(field.name, _CONTROL.sub(" ", str(value)))
        elif isinstance(value, int | float):
            point.field(field.name, int(value))
    return str(point.to_line_protocol())


@lru_cache(maxsize=8)
def _series(layout_json: str) -> list[Series]:
    """`Point` escapes each key once. For every sample it would be several times slower than the server."""
    layout, series = Layout.from_json(layout_json), []
    owners = [
        (schema.STATION, "station"),
        (schema.HEALTH, "station"),
        *((schema.PUMP, pump) for pump in layout.groups),
    ]
    for measurement, owner in owners:
        point = _point(layout, measurement, {"pump": owner, "group": layout.groups.get(owner)})
        key = point.field("end", 0).to_line_protocol().removesuffix("end=0i")
        fields = []
        for field in measurement.fields:
            is_station_tag = field.signal and owner == "station"
            column = field.signal if is_station_tag else f"{owner}.{field.signal or field.name}"
            if column in layout.columns:
                ending = "i" if field.type == "integer" else f"e-{layout.columns[column][1]}"
                fields.append((f"{field.name}=%d{ending}", layout.places[column][0]))
        series.append((key.replace("%", "%%"), fields))
    return series


def _sample_lines(layout: Layout, block: Block, after_id: int, last_id: int) -> Iterator[str]:
    ids = block.column(ID)
    wanted = slice(bisect_right(ids, after_id), bisect_right(ids, last_id))
    era = block.column(ERA)[0] % NS_IN_MS
    stamps = [time_ms * NS_IN_MS + era for time_ms in block.column(TIME_MS)[wanted]]
    for key, fields in _series(layout.json):
        yield from _format(key, [(form, block.column(index)[wanted]) for form, index in fields], stamps)


def _format(key: str, fields: Sequence[tuple[str, list[int]]], stamps: list[int]) -> list[str]:
    known = [(form, column) for form, column in fields if column.count(MISSING) < len(column)]
    if not known:
        return []
    if any(MISSING in column for _, column in known):  # halve until each part has the same fields throughout
        halves = slice(len(stamps) // 2), slice(len(stamps) // 2, None)
        return [
            line
            for half in halves
            for line in _format(key, [(form, column[half]) for form, column in known], stamps[half])
        ]
    template = f"{key}{','.join(form for form, _ in known)} %d"
    return [template % row for row in zip(*(column for _, column in known), stamps, strict=True)]
