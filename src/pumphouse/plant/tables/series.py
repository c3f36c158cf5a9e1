"""A record of rain, level or flow in SI, and how it is laid over a period."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, timezone
from functools import cached_property
from itertools import pairwise

from pumphouse.plant.errors import InputError
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.tables.instants import long_gap_s
from pumphouse.plant.tables.quantities import Kind
from pumphouse.plant.tables.stamps import EPOCH
from pumphouse.plant.tables.words import listed


@dataclass(frozen=True)
class Series:
    origin: str
    kind: Kind
    times_s: Sequence[float] = field(repr=False)  # Unix, rising
    values: Sequence[float | None] = field(repr=False)  # m, m³/s, or mm in the interval; None if missing
    intervals_s: Sequence[float] = field(repr=False)  # the time that each value speaks for, up to its stamp
    offsets_s: Sequence[int | None] = field(repr=False)  # from UTC; None if no zone is known
    step_s: float  # the usual interval
    columns: Mapping[str, str]  # what each column was taken to be
    notices: Sequence[str]
    elapsed: bool = False  # the times count from 0, not from a date
    stamp_to_end_s: float = 0  # a day's rain is stamped with the date on which the day begins

    @property
    def missing(self) -> int:
        return len(self.values) - len(self._present)

    @property
    def first_s(self) -> float:
        """The first instant with a value; for rain, the start of the first interval."""
        if self.kind == "rain":
            return self.times_s[0] + self.stamp_to_end_s - self.intervals_s[0]
        return self.times_s[self._present[0]]

    @property
    def last_s(self) -> float:
        return (
            self.times_s[-1] + self.stamp_to_end_s if self.kind == "rain" else self.times_s[self._present[-1]]
        )

    @property
    def peak_index(self) -> int:
        return max(self._present, key=lambda index: self.values[index] or 0.0)

    @property
    def total(self) -> float:
        return sum(filter(None, self.values))

    def time_at(self, index: int) -> datetime:
        """A stamp as the file's own clock showed it."""
        offset_s = self.offsets_s[index]
        wall = EPOCH + timedelta(seconds=self.times_s[index] + (offset_s or 0))
        return wall if offset_s is None else wall.replace(tzinfo=timezone(timedelta(seconds=offset_s)))

    def stamp_at(self, index: int) -> str:
        """In ISO 8601; elapsed time is written as a duration."""
        return f"PT{self.times_s[index]:.10g}S" if self.elapsed else self.time_at(index).isoformat()

    def starting_at(self, unix_s: float) -> "Series":
        """A record of elapsed time with its zero put at an instant. A dated record stays as it is."""
        return replace(self, times_s=[unix_s + time_s for time_s in self.times_s]) if self.elapsed else self

    def as_polyline(self, start_unix_s: float, end_unix_s: float) -> Polyline:
        """Against seconds from the start: level or flow, or the rain in mm since the start.

        Gaps are bridged, so show the user `notices_for` the same period.
        """
        if self.kind == "rain":
            return self._rain_since(start_unix_s, end_unix_s)
        if start_unix_s < self.first_s - self._long_gap_s or end_unix_s > self.last_s + self._long_gap_s:
            raise InputError(
                f"{self.origin}: the {self.kind} is known from {self._span(self.first_s, self.last_s)}, "
                f"but is needed from {self._span(start_unix_s, end_unix_s)}; "
                "shorten the period with --from and --to, or give a longer record"
            )
        first = max(0, bisect_right(self._present, start_unix_s, key=self.times_s.__getitem__) - 1)
        last = bisect_left(self._present, end_unix_s, key=self.times_s.__getitem__)
        used = self._present[first : last + 1]
        return Polyline([self.times_s[i] - start_unix_s for i in used], [self.values[i] or 0.0 for i in used])

    def notices_for(self, start_unix_s: float, end_unix_s: float) -> list[str]:
        """All that a user should know before trusting the record over a period."""
        rain = self.kind == "rain"
        filling = "counted as dry" if rain else "bridged by a straight line"
        gaps = [(a, b) for a, b in self._gaps() if b > start_unix_s and a < end_unix_s]
        long = [f"{self._span(a, b)} ({(b - a) / 3600:.4g} h)" for a, b in gaps if b - a > self._long_gap_s]
        short = [self._when(a) for a, b in gaps if b - a <= self._long_gap_s]
        notices = []
        if long:
            notices.append(
                f"LONG GAP with no {self.kind}, {filling}, so a peak may be lost: {listed(long, 5)}"
            )
        if short:
            notices.append(f"short gap {filling} after {listed(short, 3)}")
        if start_unix_s < self.first_s or end_unix_s > self.last_s:
            beyond = "rain counts as none" if rain else f"the nearest {self.kind} is held"
            notices.append(
                f"the record runs from {self._span(self.first_s, self.last_s)}; beyond it {beyond}"
            )
        return [*self.notices, *(f"{self.origin}: {notice}" for notice in notices)]

    @cached_property
    def _present(self) -> list[int]:
        return [index for index, value in enumerate(self.values) if value is not None]

    @cached_property
    def _long_gap_s(self) -> float:
        return long_gap_s(self.step_s)

    def _gaps(self) -> Iterator[tuple[float, float]]:
        if self.kind == "rain":
            known_until = self.first_s
            for start, end, _ in self._showers():
                if start - known_until > self.step_s / 2:
                    yield known_until, start
                known_until = end
            if known_until < self.last_s:
                yield known_until, self.last_s
            return
        for before, after in pairwise(self._present):
            start, end = self.times_s[before], self.times_s[after]
            if (
                end - start > 1.5 * self.intervals_s[after]
                or after > before + 1
                or end - start > self._long_gap_s
            ):
                yield start, end

    def _showers(self) -> Iterator[tuple[float, float, float]]:
        for index in self._present:
            end = self.times_s[index] + self.stamp_to_end_s
            yield end - self.intervals_s[index], end, self.values[index] or 0.0

    def _rain_since(self, start_unix_s: float, end_unix_s: float) -> Polyline:
        xs, ys = [0.0], [0.0]
        for start, end, depth_mm in self._showers():
            if end > start_unix_s and start < end_unix_s:
                if start - start_unix_s > xs[-1]:
                    xs.append(start - start_unix_s)
                    ys.append(ys[-1])
                xs.append(end - start_unix_s)
                ys.append(ys[-1] + depth_mm * min(1, (end - start_unix_s) / (end - start)))
        return Polyline(xs, ys)

    def _span(self, start_s: float, end_s: float) -> str:
        return f"{self._when(start_s)} to {self._when(end_s)}"

    def _when(self, unix_s: float) -> str:
        if self.elapsed:
            return f"{(unix_s - self.times_s[0]) / 3600:g} h"
        offset_s = self.offsets_s[min(bisect_left(self.times_s, unix_s), len(self.times_s) - 1)]
        return f"{EPOCH + timedelta(seconds=unix_s + (offset_s or 0)):%Y-%m-%d %H:%M}"
