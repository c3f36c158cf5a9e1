"""What goes into a scan, and what comes out of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pumphouse.controller.logic.phrase import Phrase
from pumphouse.plant.hydraulics import Arrangement

Quality = Literal["good", "bad", "stale"]
Role = Literal["viewer", "operator", "engineer"]
Handle = Literal["stop", "first", "second", "parallel", "series"]
Trouble = Literal[
    "journal-failed", "journal-damaged", "influx-down", "broker-down", "forecast-lost", "clock-stepped"
]
Action = Literal[
    "handle",  # target: a group; value: a Handle
    "mode",  # target: a group; value: a Mode
    "changeover",  # value: an Arrangement, for the pairs in automatic
    "sluice",  # value: auto, open or shut
    "reset",  # target: a pump or group, or none for everything
    "emergency_stop",
    "acknowledge",  # target: an alarm's id, or none for all
    "shelve",  # target: an alarm's id; value: seconds
    "unshelve",  # target: an alarm's id
    "set",  # target: a setting; value: its new value
    "plan",  # value: a Plan, or none to hand back to level control
]
EventKind = Literal["step", "group", "start", "trip", "alarm", "command", "changeover", "sluice", "system"]


@dataclass(frozen=True, slots=True)
class Unusable:
    quality: Literal["bad", "stale"]  # the device answered with no believable value, or did not answer
    good_at_s: float | None = None  # when it was last good, if ever


@dataclass(frozen=True, slots=True)
class Inputs:
    """Only good readings are in `values`, so a bad or stale one cannot satisfy a permissive.

    Until the controller's first write, `values` also holds the outputs as read back from the racks.
    """

    values: Mapping[str, float]  # discrete signals are bools
    unusable: Mapping[str, Unusable] = field(default_factory=dict)
    expired: frozenset[str] = frozenset()  # outputs that a rack's watchdog is holding off
    troubles: Mapping[Trouble, Phrase] = field(default_factory=dict)  # of the service, each with its detail

    def quality(self, tag: str) -> Quality:
        if tag in self.values:
            return "good"
        return self.unusable[tag].quality if tag in self.unusable else "stale"


@dataclass(frozen=True, slots=True)
class Plan:
    """What the planner asks for in place of level control, until it lapses."""

    pumps: int  # counted as level control counts them: in series, pair k runs from 2k − 1
    arrangement: Arrangement
    sluice: bool  # let the sluice open whenever the lake is above the river
    floor_m: float  # neither pump nor drain below this lake level
    valid_s: float


@dataclass(frozen=True, slots=True)
class Command:
    action: Action
    target: str = ""
    value: str | float | Plan | None = None
    source: str = "console"  # or mqtt, planner, calendar
    user: str = ""
    role: Role = "operator"
    note: str = ""


@dataclass(frozen=True, slots=True)
class Reply:
    done: bool
    text: Phrase  # what was done, or why not


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happened. `code` is a stable word for programs, and `text` is for people.

    kind        subject         code                                data
    step        a pump          the step it entered                 state, lamp
    group       a group         the state it entered
    start       a pump          motor
    trip        a pump          the cause                           latched
    alarm       the alarm's id  raised, cleared, acknowledged,      priority, sound, under (the first-out
                                shelved, unshelved or suppressed    alarm's id, if suppressed)
    command     its target      its action                          value, source, user, done, note
    changeover  station         the new arrangement
    sluice      sluice          open or shut
    system      station         what the service noticed
    """

    time_s: float
    kind: EventKind
    subject: str
    code: str
    text: Phrase
    data: Mapping[str, str | float | bool] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Scan:
    outputs: dict[str, bool]  # every output; empty until the plant has first been read
    events: list[Event]
    replies: list[Reply]  # one for each command, in order
