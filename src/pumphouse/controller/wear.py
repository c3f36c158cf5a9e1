"""The wear watch on a journal: its readings for `diagnose`, and the trend on the console's pump page.

The service imports this module, so NumPy is imported only where it is used.
"""

import logging
import math
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import islice, pairwise
from operator import itemgetter
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING

from pumphouse.controller.console.wear import WearTrend
from pumphouse.controller.history.queries import History
from pumphouse.controller.history.schema import PUMP_STATES
from pumphouse.controller.history.trends import MAX_POINTS
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station

if TYPE_CHECKING:
    from pumphouse.plant.wear.log import Log

# A journal is dipped into, not read through, so a year costs no more than a day.
BUSY_DIPS, IDLE_DIPS, SAMPLES_IN_A_DIP = 300, 30, 20
DIAGNOSIS_KEPT_S = 600
DIAGNOSIS_PATIENCE_S = 60

_RUNNING = "station.pumps_running"
_MOTOR_IN_STATE = {"running": 1.0, "stopped": 0.0, "tripped": 0.0}

log = logging.getLogger(__name__)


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
    """Gives the console each pump's trend. Call it from a worker thread, one call at a time.

    A process of its own does the work, which here would compete with the scan and never give its memory back.
    """

    def __init__(self, station: Station, history: History) -> None:
        self._station, self._history = station, history
        self._trends: dict[str, WearTrend] = {}
        self._stale_at_s = -math.inf

    def __call__(self, pump: str) -> WearTrend | None:
        if time.monotonic() >= self._stale_at_s:
            self._trends = self._diagnose()
            self._stale_at_s = time.monotonic() + DIAGNOSIS_KEPT_S
        return self._trends.get(pump)

    def _diagnose(self) -> dict[str, WearTrend]:
        try:
            answer = subprocess.check_output(
                (sys.executable, "-P", "-m", "pumphouse.controller.wear_trends"),
                input=pickle.dumps((self._station, self._history)),
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                timeout=DIAGNOSIS_PATIENCE_S,
                start_new_session=True,  # Ctrl-C is for the controller
            )
        except (OSError, subprocess.SubprocessError) as error:
            log.warning("the wear trends could not be worked out (%s); control goes on", error)
            return {}
        trends: dict[str, WearTrend] = pickle.loads(answer)
        return trends
