"""Conditions such as `lake_m > 2.1 and P1.state == running`. They can see only what the console shows."""

import math
import operator
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, get_args

from pumphouse.controller.logic.alarm_kinds import ALARMS
from pumphouse.controller.logic.messages import Handle
from pumphouse.controller.logic.view import PumpState, StationView
from pumphouse.plant.errors import InputError
from pumphouse.plant.hydraulics import Arrangement
from pumphouse.plant.signals import station_signals
from pumphouse.plant.station import Station
from pumphouse.plant.station.station import Mode

_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_COMPARISON = re.compile(r"([^\s<>=!]+) ?(<=|>=|==|!=|<|>) ?([^\s<>=!]+)")


@dataclass(frozen=True, slots=True)
class Sight:
    """All that somebody at the console knows."""

    view: StationView
    minute: float  # of the lesson
    field_work: bool  # a job is under way


Condition = Callable[[Sight], bool]


@dataclass(frozen=True, slots=True)
class _Quantity:
    read: Callable[[Sight], float | str | None]
    words: tuple[str, ...] = ()  # its values, unless it is a number or a switch
    is_switch: bool = False


class Vocabulary:
    """The names that conditions may use at one station."""

    def __init__(self, station: Station) -> None:
        self._quantities = _station_quantities()
        for signal in station_signals(station):
            self._quantities[signal.tag] = _signal(signal.tag, is_switch=signal.kind != "analogue")
        for name in station.pumps:
            self._quantities |= _pump_quantities(name)
        for name in station.groups:
            self._quantities |= _group_quantities(name)
        owners = {name.partition(".")[0] for name in self._quantities}
        self._alarm_subjects = {"station", "screen", *owners, *self._quantities}

    def condition(self, text: str) -> Condition:
        """Clauses joined by `and`. With none, it always holds."""
        text = " ".join(text.split())
        clauses = [self._clause(clause) for clause in text.split(" and ")] if text else []
        return lambda sight: all(clause(sight) for clause in clauses)

    def _clause(self, text: str) -> Condition:
        positive = self._positive(text.removeprefix("not "))
        return (lambda sight: not positive(sight)) if text.startswith("not ") else positive

    def _positive(self, text: str) -> Condition:
        if match := _COMPARISON.fullmatch(text):
            return self._comparison(*match.groups())
        match text.split():
            case ["alarm", alarm_id]:
                return self._alarm(alarm_id)
            case [name] if self._quantity(name).is_switch:
                return lambda sight: bool(self._quantities[name].read(sight))
        raise InputError(
            f"{text!r} is no condition; write it like 'lake_m > 2.1', 'P1.state == running', "
            "'not power.ok' or 'alarm P1.lube-lost', with 'and' between"
        )

    def _comparison(self, name: str, sign: str, written: str) -> Condition:
        quantity, compare = self._quantity(name), _COMPARISONS[sign]
        if quantity.is_switch:
            raise InputError(f"{name} is on or off; write '{name}' or 'not {name}'")
        if quantity.words and sign not in ("==", "!="):
            raise InputError(f"{name} is a word; compare it with == or !=")
        value = one_of(written, quantity.words, f"value of {name}") if quantity.words else number(written)
        return lambda sight: (seen := quantity.read(sight)) is not None and compare(seen, value)

    def _alarm(self, alarm_id: str) -> Condition:
        subject, _, kind = alarm_id.rpartition(".")
        one_of(kind, ALARMS, "kind of alarm")
        if subject:
            one_of(subject, self._alarm_subjects, "equipment called")
        return lambda sight: any(
            alarm.active and alarm_id in (alarm.id, alarm.id.rpartition(".")[2])
            for alarm in sight.view.alarms
        )

    def _quantity(self, name: str) -> _Quantity:
        return self._quantities[one_of(name, self._quantities, "reading called")]


def one_of(word: str, choices: Collection[str], what: str) -> str:
    """
    >>> one_of("paralel", ["parallel", "series"], "arrangement")
    Traceback (most recent call last):
    pumphouse.plant.errors.InputError: there is no arrangement 'paralel'; choose from parallel, series
    """
    if word in choices:
        return word
    if len(choices) <= 8:
        mend = f"choose from {', '.join(choices)}" if choices else "this station has none"
    else:
        mend = f"did you mean {get_close_matches(word[:60], sorted(choices), n=1, cutoff=0)[0]}?"
    raise InputError(f"there is no {what} {word[:60]!r}; {mend}")


def number(written: str) -> float:
    try:
        if math.isfinite(value := float(written)):
            return value
    except ValueError:
        pass
    raise InputError(f"{written!r} is not a number; write it like 2.5, with no unit")


def _station_quantities() -> dict[str, _Quantity]:
    return {
        "minute": _Quantity(lambda sight: sight.minute),
        "field_work": _Quantity(lambda sight: sight.field_work, is_switch=True),
        "lake_m": _Quantity(lambda sight: sight.view.lake_m),
        "well_m": _Quantity(lambda sight: sight.view.well_m),
        "river_m": _Quantity(lambda sight: sight.view.river_m),
        "lift_m": _Quantity(lambda sight: sight.view.lift_m),
        "flow_m3_s": _Quantity(lambda sight: sight.view.flow_m3_s),
        "advised": _Quantity(lambda sight: sight.view.advised, get_args(Arrangement)),
        "pumps_running": _Quantity(
            lambda sight: sum(pump.state == "running" for pump in sight.view.pumps.values())
        ),
    }


def _signal(tag: str, *, is_switch: bool) -> _Quantity:
    return _Quantity(lambda sight: sight.view.signals.get(tag), is_switch=is_switch)


def _pump_quantities(name: str) -> dict[str, _Quantity]:
    return {
        f"{name}.state": _Quantity(lambda sight: sight.view.pumps[name].state, get_args(PumpState)),
        f"{name}.lamp": _Quantity(lambda sight: sight.view.pumps[name].lamp),
        f"{name}.rest_left_s": _Quantity(lambda sight: sight.view.pumps[name].rest_left_s),
    }


def _group_quantities(name: str) -> dict[str, _Quantity]:
    return {
        f"{name}.handle": _Quantity(lambda sight: sight.view.groups[name].handle, get_args(Handle)),
        f"{name}.mode": _Quantity(lambda sight: sight.view.groups[name].mode, get_args(Mode)),
    }
