"""The console's picture at each sample: the last stored view, with that sample's numbers laid over it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pumphouse.controller.history import event_log, samples
from pumphouse.controller.history.database import DamageError, read_layouts, reading
from pumphouse.controller.history.periods import Period
from pumphouse.controller.history.schema import HEALTH, PUMP, REGIONS, STATION
from pumphouse.controller.history.stored_forms import unpack_view
from pumphouse.controller.logic.messages import Event, Quality
from pumphouse.controller.logic.view import PumpView, StationView

_FIELDS = frozenset(field.name for each in (STATION, PUMP, HEALTH) for field in each.fields)
_OF_STATION = ("lake_m", "well_m", "river_m", "lift_m", "flow_m3_s")
_OF_PUMP = ("energy_kwh", "volume_m3", "run_hours")
_OF_DUTY = (
    "flow_m3_s",
    "head_m",
    "shaft_kw",
    "efficiency",
    "npsh_available_m",
    "npsh_required_m",
    "npsh_margin_m",
)


@dataclass(frozen=True, slots=True)
class Moment:
    wall_s: float
    view: StationView
    events: list[Event]  # since the moment before


def moments(path: Path, period: Period) -> Iterator[Moment]:
    with reading(path) as database:
        names = list({name: None for layout in read_layouts(database).values() for name in layout.columns})
        discrete = event_log.signals_before(database, period)
    analogue = [name for name in names if name.partition(".")[2] not in _FIELDS]
    names.append(samples.LOGIC_TIME)
    changes, entries = event_log.changes(path, period), event_log.entries(path, period)
    change, entry = next(changes, None), next(entries, None)
    picture, next_picture_id = None, 0.0
    for number, wall_s, row in samples.rows(path, names, period):
        while change and change.id < number:
            discrete[change.tag], change = change.value, next(changes, None)
        events = []
        while entry and entry.id < number:
            events.append(entry.event)
            entry = next(entries, None)
        if number > next_picture_id:
            picture, next_picture_id = _picture_before(path, number)
        if picture:
            values = dict(zip(names, row, strict=True))
            signals = {**discrete, **{tag: values[tag] for tag in analogue}}
            yield Moment(wall_s, _overlaid(picture, values, signals), events)


def _picture_before(path: Path, number: int) -> tuple[StationView | None, float]:
    """With the id of the picture after it."""
    with reading(path) as database:
        stored = database.execute(
            "SELECT data FROM pictures WHERE id < ? ORDER BY id DESC", (number,)
        ).fetchone()
        (after,) = database.execute("SELECT min(id) FROM pictures WHERE id > ?", (number,)).fetchone()
        try:
            return unpack_view(stored[0]) if stored else None, after or float("inf")
        except ValueError as error:
            raise DamageError("a stored view is unreadable") from error


def _overlaid(
    picture: StationView, values: Mapping[str, Any], signals: Mapping[str, float | None]
) -> StationView:
    now_s = values[samples.LOGIC_TIME]
    quality: dict[str, Quality] = {
        tag: picture.quality.get(tag, "stale")
        for tag, value in signals.items()
        if value is None and (tag in picture.signals or tag in picture.quality)
    }
    return replace(
        picture,
        now_s=now_s,
        pumps={
            name: _pump(name, pump, values, now_s - picture.now_s) for name, pump in picture.pumps.items()
        },
        signals={tag: value for tag, value in signals.items() if value is not None},
        quality=quality,
        **{name: values[f"station.{name}"] for name in _OF_STATION},
    )


def _pump(name: str, pump: PumpView, values: Mapping[str, Any], later_s: float) -> PumpView:
    duty = None
    if pump.duty and (region := values[f"{name}.region"]) is not None:
        numbers = {each: values[f"{name}.{each}"] for each in _OF_DUTY}
        duty = replace(pump.duty, region=REGIONS[int(region)], **numbers)
    return replace(
        pump,
        duty=duty,
        power_kw=values[f"{name}.power_kw"],
        time_left_s=None if pump.time_left_s is None else max(0, pump.time_left_s - later_s),
        rest_left_s=max(0, pump.rest_left_s - later_s),
        **{each: values[f"{name}.{each}"] for each in _OF_PUMP},
    )
