"""From what clocks showed to instants in order."""

from collections.abc import Sequence
from datetime import timedelta, tzinfo
from functools import cache
from itertools import pairwise
from statistics import median_low

from pumphouse.plant.tables.stamps import DAY_S, EPOCH


def zone_offsets(wall_s: Sequence[float], stated: Sequence[int | None], zone: tzinfo) -> list[int | None]:
    """Each stamp's offset from UTC, by the zone's rules wherever the file states none."""

    def offset_at(seconds: float, fold: int = 0) -> int:
        offset = zone.utcoffset((EPOCH + timedelta(seconds=seconds)).replace(fold=fold))
        return round(offset.total_seconds()) if offset else 0

    @cache
    def offset_all_day(day: float) -> int | None:
        offsets = {offset_at(day * DAY_S), offset_at((day + 1) * DAY_S, fold=1)}
        return offsets.pop() if len(offsets) == 1 else None

    offsets = list(stated)
    rows = range(len(wall_s))
    latest = float("-inf")
    for row in rows if wall_s[0] <= wall_s[-1] else reversed(rows):
        wall = wall_s[row]
        if offsets[row] is None:
            offset = offset_all_day(wall // DAY_S)
            # When summer time ends the clock shows an hour twice, and a stamp steps back.
            offsets[row] = offset_at(wall, fold=int(wall <= latest)) if offset is None else offset
        latest = max(latest, wall)
    return offsets


def intervals(times_s: Sequence[float]) -> tuple[float, list[float]]:
    """The usual step, and the time up to each stamp that its value speaks for.

    A wider space than usual is rows left out, unless it recurs, as when a logger's rate is changed.

    >>> intervals([0, 10, 20, 50, 60])
    (10, [10, 10, 10, 10, 10])
    """
    spaces = [after - before for before, after in pairwise(times_s)]
    step = median_low(spaces)
    widest = 1.5 * step
    if sum(abs(space - step) < 0.05 * step for space in spaces) * 2 < len(spaces):
        step = sorted(spaces)[len(spaces) // 4]
        widest = long_gap_s(step)  # with no rhythm, only a long silence is a gap
    spans = [space if space <= widest else step for space in spaces]
    for index, (first, second, third) in enumerate(zip(spaces, spaces[1:], spaces[2:], strict=False)):
        if first > widest and first == second == third:
            spans[index : index + 3] = first, second, third
    return step, [spans[0], *spans]


def long_gap_s(step_s: float) -> float:
    """A flood can rise and fall unseen in a gap longer than this."""
    return max(3 * 3600, 3 * step_s)
