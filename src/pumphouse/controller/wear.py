"""The wear watch on a journal: its readings for `diagnose`, and the trend on the console's pump page.

NumPy is imported only once someone asks, so that the service starts as fast and as small without it.
"""

import math
import time
from collections.abc import Iterator
from datetime import datetime
from itertools import islice, pairwise
from operator import itemgetter
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING

from pumphouse.controller.console.wear import WearTrend
from pumphouse.controller.history.queries import History
from pumphouse.controller.history.schema import PUMP_STATES
from pumphouse.controller.history.trends import MAX_POINTS
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station

if TYPE_CHECKING:
    from pumphouse.plant.wear.diagnosis import Diagnosis, Finding
    from pumphouse.plant.wear.log import Log

# A journal is dipped into, not read through, so a year costs no more than a day.
BUSY_DIPS, IDLE_DIPS, SAMPLES_IN_A_DIP = 300, 30, 20
DIAGNOSIS_KEPT_S = 600

_RUNNING = "station.pumps_running"
_MOTOR_IN_STATE = {"running": 1.0, "stopped": 0.0, "tripped": 0.0}


def is_journal(place: Path) -> bool:
    """A data folder, or an SQLite file."""
    try:
        with place.open("rb") as file:
            return place.is_file() and file.read(16) == b"SQLite format 3\0"
    except OSError:
        return place.is_dir()


def journal_log(
    station: Station, history: History, from_s: float = -math.inf, to_s: float = math.inf
) -> "Log":
    import numpy as np

    from pumphouse.plant.wear.log import Log, useful_tags

    sampled, (first_s, last_s) = history.columns(), history.span() or (0, -1)
    from_s, to_s = max(from_s, first_s), min(to_s, last_s + 1)
    if from_s >= to_s:
        raise InputError(f"{history.path}: it has no samples in that period; check --from and --to")
    states = [f"{pump}.state" for pump in station.pumps]
    if {name for name in sampled if name.endswith(".state")}.isdisjoint(states):
        raise InputError(
            f"{history.path}: it knows no pump of {station.name}; give its own file with --station"
        )
    names = [name for name in (*useful_tags(station), *states) if name in sampled]

    rows = []
    for start_s, end_s, stands_for_s in _dips(history, from_s, to_s):
        dip = list(islice(history.rows(names, start_s, end_s), SAMPLES_IN_A_DIP))
        rows += [(time_s, stands_for_s / 3600 / len(dip), *values) for time_s, values in dip]
    table = np.array(sorted(rows, key=itemgetter(0)), dtype=float).reshape(-1, 2 + len(names))
    values = dict(zip(names, table[:, 2:].T, strict=True))
    motor = {float(PUMP_STATES.index(state)): running for state, running in _MOTOR_IN_STATE.items()}
    for pump in station.pumps:
        if (state := values.pop(f"{pump}.state", None)) is not None:
            values[f"{pump}.motor.running"] = np.array([motor.get(each, math.nan) for each in state])
    return Log(str(history.path), table[:, 0], table[:, 1], values)


def _dips(history: History, from_s: float, to_s: float) -> Iterator[tuple[float, float, float]]:
    """Where each begins, where it must end, and how many seconds it stands for."""
    trend = history.trend([_RUNNING], from_s, to_s, MAX_POINTS)
    steps = [
        (at_s, most > 0)
        for at_s, most in zip(trend.times_s, trend.series[_RUNNING].max, strict=True)
        if most is not None
    ]
    # A batch run's samples may lie further apart than the trend's steps.
    gaps_s = sorted(later - earlier for (earlier, _), (later, _) in pairwise(steps)) or [trend.step_s]
    spacing_s = fmean(gap_s for gap_s in gaps_s if gap_s <= 3 * gaps_s[len(gaps_s) // 2])
    dips = []
    for busy, count in ((True, BUSY_DIPS), (False, IDLE_DIPS)):
        starts_s = [at_s for at_s, running in steps if running == busy]
        stride = 1 + len(starts_s) // count
        dips += [(at_s, stride * spacing_s) for at_s in starts_s[::stride]]
    dips.sort()
    ends_s = [*(at_s for at_s, _ in dips[1:]), to_s]
    for (at_s, stands_for_s), end_s in zip(dips, ends_s, strict=False):
        yield max(at_s, from_s), min(end_s, at_s + stands_for_s), stands_for_s


class WearWatch:
    """Gives the console each pump's trend. Call it from a worker thread, one call at a time."""

    def __init__(self, station: Station, history: History) -> None:
        self._station, self._history = station, history
        self._diagnosis: Diagnosis | None = None
        self._stale_at_s = -math.inf

    def __call__(self, pump: str) -> WearTrend:
        diagnosis, zone = self._fresh_diagnosis(), self._station.zone
        times_s = diagnosis.spells.times_s if diagnosis else ()
        days = [datetime.fromtimestamp(time_s, zone).date().isoformat() for time_s in times_s]
        wear = diagnosis.wear_by_period(pump, days) if diagnosis else {}
        if not diagnosis or not wear:
            return WearTrend(say("It has not run steadily for long enough to judge."))
        return WearTrend(
            _verdict(pump, diagnosis),
            days=list(wear),
            head_ratio=[1 - estimate.size for estimate in wear.values()],
            uncertainty=[estimate.uncertainty for estimate in wear.values()],
        )

    def _fresh_diagnosis(self) -> "Diagnosis | None":
        from pumphouse.plant.wear.diagnosis import Diagnosis

        if time.monotonic() >= self._stale_at_s:
            try:
                self._diagnosis = Diagnosis(self._station, journal_log(self._station, self._history))
            except InputError:
                self._diagnosis = None
            self._stale_at_s = time.monotonic() + DIAGNOSIS_KEPT_S
        return self._diagnosis


def _verdict(pump: str, diagnosis: "Diagnosis") -> Phrase:
    def concerns(finding: "Finding") -> bool:
        subjects = (each.cause.subject for each in (finding.estimate, *finding.rivals))
        return not finding.gone and any(subject.partition(".")[0] == pump for subject in subjects)

    own = sorted(filter(concerns, diagnosis.findings), key=lambda each: each.estimate.cause.kind != "wear")
    if not own:
        least = next(each for each in diagnosis.smallest_seen() if each.cause.subject == pump)
        return say("No wear found. A loss of {share:.0%} of its head would show.", share=least.size)
    cause, size = own[0].estimate.cause, own[0].estimate.size
    if own[0].rivals:
        return say("It is off its curve, but these instruments cannot tell why.")
    if cause.kind == "gauge":
        return say("The gauge {tag} has drifted; have it calibrated.", tag=cause.subject)
    if size < 0:
        return say("It does better than the station file says; check the file's curve and losses.")
    if cause.kind == "pipe":
        return say("Its pipes lose {share:.0%} more head than when clean.", share=size)
    return say("Its impeller is worn, and gives {share:.1%} less head.", share=size)
