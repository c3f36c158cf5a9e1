"""What the debrief tells of an attempt, line by line."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from pumphouse.controller.logic.messages import Event
from pumphouse.controller.logic.phrase import Phrase
from pumphouse.sim.physics import Fault


@dataclass(frozen=True, slots=True)
class Entry:
    """A line of the timeline. Those of the instructor are hidden from the trainee until the debrief."""

    time_s: float
    who: Literal["instructor", "operator", "field", "station"]
    text: Phrase


def entries_of(time_s: float, events: Iterable[Event]) -> list[Entry]:
    return [
        Entry(time_s, "operator" if event.kind == "command" else "station", event.text)
        for event in filter(_is_notable, events)
    ]


def fault_label(fault: Fault) -> str:
    return f"{fault.name}:{fault.target}" if fault.target else fault.name


def _is_notable(event: Event) -> bool:
    if event.kind == "alarm":
        return event.code == "raised"
    if event.kind == "group":
        return event.code in ("shed", "forced_changeover", "given_up")
    return event.kind != "step"
