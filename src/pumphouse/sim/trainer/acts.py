"""Everything that a trainee or an instructor can do. A lesson, a seed and these decide a whole run."""

from dataclasses import dataclass

from pumphouse.controller.logic.messages import Command
from pumphouse.controller.logic.settings import LABELS
from pumphouse.controller.wire_format import ACTIONS, parse_command
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station
from pumphouse.sim.physics import parse_fault
from pumphouse.sim.trainer.conditions import number, one_of
from pumphouse.sim.trainer.field_work import JOBS
from pumphouse.sim.trainer.weather import WEATHER_KEYS, check_weather

INSTRUCTORS_ACTIONS = ("inject", "clear", *WEATHER_KEYS)
_WITHOUT_A_TARGET = ("changeover", "sluice", "emergency_stop")


@dataclass(frozen=True, slots=True)
class Act:
    """`action` is a command's, a job's name, `hint`, or one of the instructor's."""

    action: str
    target: str = ""
    value: str | float | None = None
    note: str = ""

    def command(self, user: str) -> Command:
        fields = {"action": self.action, "target": self.target, "value": self.value, "note": self.note}
        return parse_command(fields, source="console", user=user, role="engineer")


def check_act(act: Act, station: Station) -> None:
    """Checks the form only. Whether a command is allowed is for the logic to say."""
    one_of(act.action, (*ACTIONS, *JOBS, "hint", *INSTRUCTORS_ACTIONS), "action")
    if act.action in JOBS:
        targets = JOBS[act.action].targets(station)
        if targets == [""] and act.target:
            raise InputError(f"{act.action} takes no target; leave out {act.target[:60]!r}")
        one_of(act.target, targets, f"place for {act.action} called")
    elif act.action == "inject":
        parse_fault(act.target, station)
    elif act.action == "clear":
        parse_fault(f"{act.target}@0", station)
    elif act.action in WEATHER_KEYS:
        if not isinstance(act.value, int | float):
            raise InputError(f"{act.action} needs a number as its value")
        check_weather(act.action, act.value, station)
    elif act.action != "hint":
        act.command("")


def parse_act(text: str, station: Station) -> Act:
    """A command or a job, as lessons write them.

    >>> from pumphouse.plant.station import load_station
    >>> parse_act("handle A series", load_station())
    Act(action='handle', target='A', value='series', note='')
    """
    action, *words = text.split() or [""]
    one_of(action, (*ACTIONS, *JOBS), "command or job")
    if action in _WITHOUT_A_TARGET:
        words.insert(0, "")
    if len(words) > (1 if action in JOBS else 2):
        raise InputError(f"{text!r} has too many words; write it like 'handle A series' or 'reset P1'")
    target, value = (*words, "", "")[:2]
    is_number = action == "shelve" or (action == "set" and not value.isalpha())
    act = Act(action, target, number(value) if is_number else value or None)
    if action in ("handle", "mode"):
        one_of(target, station.groups, "pair or lone pump")
    elif action == "reset" and target:
        one_of(target, {*station.groups, *station.pumps, "station"}, "pump or pair")
    elif action == "set":
        one_of(target, LABELS, "setting")
    check_act(act, station)
    return act
