"""How hard the alarms worked the operator, by the measures of ISA-18.2."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from pumphouse.controller.logic.messages import Event

FLOOD_ALARMS, FLOOD_WINDOW_S = 10, 600  # a flood is more than this many within this time
CHATTER_ALARMS, CHATTER_WINDOW_S = 3, 60  # an alarm chatters if it is raised this often within this time
STANDING_S = 86_400
MOST_FREQUENT = 10


@dataclass(frozen=True, slots=True)
class Flood:
    from_s: float
    to_s: float
    alarms: int


@dataclass(frozen=True, slots=True)
class AlarmStatistics:
    raised: int
    per_hour: float
    peak_in_10_min: int
    floods: list[Flood]
    chattering: list[str]
    standing: dict[
        str, float
    ]  # still active at the end after a day or more, with the seconds they have stood
    most_frequent: dict[str, int]


def alarm_statistics(events: Iterable[tuple[float, Event]], from_s: float, to_s: float) -> AlarmStatistics:
    """Events come in order, each with its time. Those before the period only tell what was standing."""
    raised_s: dict[str, list[float]] = defaultdict(list)
    active_since_s: dict[str, float] = {}
    for time_s, event in events:
        if event.kind != "alarm" or time_s >= to_s:
            continue
        if event.code == "cleared":
            active_since_s.pop(event.subject, None)
        elif event.code == "raised":
            active_since_s.setdefault(event.subject, time_s)
            if time_s >= from_s:
                raised_s[event.subject].append(time_s)
    times_s = sorted(time_s for each in raised_s.values() for time_s in each)
    return AlarmStatistics(
        raised=len(times_s),
        per_hour=3600 * len(times_s) / (to_s - from_s) if times_s else 0.0,
        peak_in_10_min=max(_counts_from_each(times_s, FLOOD_WINDOW_S), default=0),
        floods=_floods(times_s),
        chattering=sorted(
            alarm
            for alarm, each in raised_s.items()
            if max(_counts_from_each(sorted(each), CHATTER_WINDOW_S)) >= CHATTER_ALARMS
        ),
        standing={alarm: to_s - at_s for alarm, at_s in active_since_s.items() if to_s - at_s >= STANDING_S},
        most_frequent=dict(
            Counter({alarm: len(each) for alarm, each in raised_s.items()}).most_common(MOST_FREQUENT)
        ),
    )


def _counts_from_each(times_s: list[float], window_s: float) -> list[int]:
    return [bisect_left(times_s, time_s + window_s) - index for index, time_s in enumerate(times_s)]


def _floods(times_s: list[float]) -> list[Flood]:
    """Overlapping windows make one flood."""
    spans: list[list[int]] = []
    for first, count in enumerate(_counts_from_each(times_s, FLOOD_WINDOW_S)):
        if count > FLOOD_ALARMS:
            if not spans or first > spans[-1][1]:
                spans.append([first, first])
            spans[-1][1] = first + count - 1
    return [Flood(times_s[first], times_s[last], last - first + 1) for first, last in spans]
