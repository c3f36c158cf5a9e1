"""A period of a journal, in which any moment can be looked up."""

from dataclasses import dataclass
from datetime import datetime
from itertools import islice, pairwise
from pathlib import Path
from statistics import median

from pumphouse.controller.history.event_log import Entry
from pumphouse.controller.history.replay import Moment
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station
from pumphouse.sim.sparse_history import SparseHistory

MAX_LANDMARKS = 2000
_LANDMARK_KINDS = ("start", "trip", "alarm", "command", "changeover", "sluice", "system")
_MS = 0.001


@dataclass(frozen=True, slots=True)
class Landmarks:
    entries: list[Entry]
    is_cut_short: bool


class Recording:
    """Times are Unix seconds. The period shrinks to its first and last samples. Every method blocks."""

    def __init__(self, place: Path, station: Station, from_s: float | None, to_s: float | None) -> None:
        self.station = station
        self.history = history = SparseHistory(place, 1)
        if not history.path.is_file():
            raise InputError(
                f"{place}: there is no journal here; name a controller's data folder, or a backup"
            )
        span = history.span()
        if span is None:
            raise InputError(
                f"{history.path}: it holds no samples yet; name a journal of a controller that has run"
            )
        if from_s is not None and to_s is not None and to_s <= from_s:
            raise InputError("--to: it is not after --from; give a later time")
        self.from_s = span[0] if from_s is None else max(from_s, span[0])
        self.to_s = span[1] if to_s is None else min(to_s, span[1])
        first = (
            list(islice(history.moments(self.from_s, self.to_s + _MS), 200))
            if self.from_s <= self.to_s
            else []
        )
        if not first:
            raise InputError(
                f"{history.path}: nothing was recorded in that period; "
                f"give --from and --to between {self.stamp(span[0])} and {self.stamp(span[1])}"
            )
        self._check_station(first[0])
        self.from_s = first[0].wall_s
        gaps_s = [later.wall_s - earlier.wall_s for earlier, later in pairwise(first)]
        history.spacing_s = max(1, round(median(gaps_s or [1])))
        self._first = first[0]

    def stamp(self, wall_s: float) -> str:
        return f"{datetime.fromtimestamp(wall_s, self.station.zone):%Y-%m-%d %H:%M:%S}"

    def moment_at(self, wall_s: float) -> Moment:
        """The latest sample by then, however long ago the controller fell silent."""
        back_s = 2 * self.history.spacing_s
        while True:
            times_s = [
                row[0] for row in self.history.rows([], max(wall_s - back_s, self.from_s), wall_s + _MS)
            ]
            if times_s or wall_s - back_s <= self.from_s:
                sampled_s = max(times_s, default=self.from_s)
                return next(self.history.moments(sampled_s, sampled_s + _MS), self._first)
            wall_s, back_s = wall_s - back_s, 4 * back_s

    def first_sample_from_s(self, wall_s: float) -> float:
        return next(self.history.rows([], wall_s, self.to_s + _MS), (self.to_s,))[0]

    def landmarks(self) -> Landmarks:
        """What is worth stepping to: not a sequence's steps, nor an alarm's later life."""
        entries = self.history.iter_events(self.from_s, self.to_s + _MS, kinds=_LANDMARK_KINDS)
        notable = (each for each in entries if each.event.kind != "alarm" or each.event.code == "raised")
        found = list(islice(notable, MAX_LANDMARKS + 1))
        return Landmarks(found[:MAX_LANDMARKS], len(found) > MAX_LANDMARKS)

    def _check_station(self, moment: Moment) -> None:
        recorded = {name: tuple(group.pumps) for name, group in moment.view.groups.items()}
        if recorded != {name: group.pumps for name, group in self.station.groups.items()}:
            raise InputError(
                f"{self.history.path}: its pumps are {', '.join(moment.view.pumps)}, which are not "
                f"{self.station.name}'s; give the station file that it was recorded with, as --station"
            )
