"""Turns each scan's conditions into alarms, after ISA-18.2: delays, first-out and shelving."""

from collections.abc import Mapping

from pumphouse.controller.logic.alarm_kinds import ALARMS
from pumphouse.controller.logic.names import name_of
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.state import AlarmState, LogicState
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.view import Sound

MAX_SHELVE_S = 24 * 3600
OUTLIVES_CAUSE_S = 90  # a consequence that stands this long after its cause has gone is news

_WORDING = {
    "raised": say("{text}"),
    "suppressed": say("As a consequence: {text}"),
    "cleared": say("Back to normal: {text}"),
    "acknowledged": say("Acknowledged: {text}"),
    "shelved": say("Shelved: {text}"),
    "unshelved": say("No longer shelved: {text}"),
}


def annunciate(tick: Tick, *, blind: bool) -> None:
    """While blind, the plant's alarms stay as they are: nothing is known to have cleared."""
    alarms = tick.state.alarms
    for alarm_id, (kind, subject, values) in tick.conditions.items():
        alarm = alarms.get(alarm_id)
        if alarm is None or not alarm.active:
            if tick.held(alarm_id, ALARMS[kind].on_s):
                _raise(tick, alarm_id, kind, subject, values)
        elif (
            alarm.under
            and not tick.standing(alarm.under)
            and tick.held(f"{alarm_id} alone", OUTLIVES_CAUSE_S)
        ):
            _raise(tick, alarm_id, kind, subject, values)
    for alarm_id, pump in tick.stopped_by:
        if alarm_id in alarms and pump not in alarms[alarm_id].stopped:
            alarms[alarm_id].stopped.append(pump)
    if not blind:
        for alarm_id in [key for key, alarm in alarms.items() if alarm.active and key not in tick.conditions]:
            if tick.held(f"{alarm_id} gone", ALARMS[alarms[alarm_id].kind].off_s):
                _clear(tick, alarm_id)
    for alarm_id, until_s in list(tick.state.memory.shelved_until_s.items()):
        if tick.reached(until_s):
            unshelve(tick, alarm_id)


def sounds(state: LogicState) -> set[Sound]:
    return {
        ALARMS[alarm.kind].sound
        for alarm_id, alarm in state.alarms.items()
        if alarm.active
        and not (alarm.acknowledged or alarm.under or alarm_id in state.memory.shelved_until_s)
    }


def acknowledge(tick: Tick, alarm_id: str) -> None:
    alarm = tick.state.alarms[alarm_id]
    if not (alarm.acknowledged or alarm.under):
        alarm.acknowledged = True
        _report(tick, alarm_id, "acknowledged")
        if not alarm.active:
            del tick.state.alarms[alarm_id]


def shelve(tick: Tick, alarm_id: str, duration_s: float) -> None:
    tick.state.memory.shelved_until_s[alarm_id] = tick.now_s + duration_s
    _report(tick, alarm_id, "shelved")


def unshelve(tick: Tick, alarm_id: str) -> None:
    del tick.state.memory.shelved_until_s[alarm_id]
    if alarm := tick.state.alarms.get(alarm_id):
        alarm.acknowledged = False  # it sounds again, since whoever shelved it may have gone home
        _report(tick, alarm_id, "unshelved")


def _raise(
    tick: Tick, alarm_id: str, kind: str, subject: str, values: Mapping[str, str | float | Phrase]
) -> None:
    state = tick.state
    explains = (
        other_id
        for other_id, other in state.alarms.items()
        if other.kind in ALARMS[kind].under
        and other.active
        and not other.under
        and other_id != alarm_id
        and other_id not in state.memory.shelved_until_s
    )
    text = ALARMS[kind].text.about(subject=name_of(subject), **values)
    alarm = state.alarms[alarm_id] = AlarmState(kind, subject, text, tick.now_s, under=next(explains, None))
    quiet = alarm.under or alarm_id in state.memory.shelved_until_s
    _report(tick, alarm_id, "suppressed" if quiet else "raised")


def _clear(tick: Tick, alarm_id: str) -> None:
    alarm = tick.state.alarms[alarm_id]
    alarm.active = False
    _report(tick, alarm_id, "cleared")
    if alarm.acknowledged or alarm.under or alarm_id in tick.state.memory.shelved_until_s:
        del tick.state.alarms[alarm_id]


def _report(tick: Tick, alarm_id: str, code: str) -> None:
    alarm = tick.state.alarms[alarm_id]
    kind = ALARMS[alarm.kind]
    shelved_quiet = code == "suppressed" and not alarm.under
    text = _WORDING["shelved" if shelved_quiet else code].about(text=alarm.text)
    under = {"under": alarm.under} if alarm.under else {}
    tick.report("alarm", alarm_id, code, text, priority=kind.priority, sound=kind.sound, **under)
