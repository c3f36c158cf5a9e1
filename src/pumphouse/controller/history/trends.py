"""Trends of any length at about the same cost, drawn from the coarsest summaries that will do."""

import math
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from pumphouse.controller.history.blocks import MISSING, SUMMARY_WIDTHS_S, TIME_MS, Block, Summary
from pumphouse.controller.history.database import read_layouts
from pumphouse.controller.history.periods import Period
from pumphouse.controller.history.samples import block_starts

MAX_POINTS = 5000

Part = tuple[int, str, float, float, float, int]  # time in ms, name, least, greatest, sum and count


@dataclass(frozen=True, slots=True)
class Series:
    """None where a step has no known value."""

    min: list[float | None]
    mean: list[float | None]
    max: list[float | None]


@dataclass(frozen=True, slots=True)
class Trend:
    step_s: int
    times_s: list[int]  # at which each step begins
    series: dict[str, Series]


def trend(database: sqlite3.Connection, names: Sequence[str], period: Period, points: int) -> Trend:
    wanted_s = max(1.0, (period.to_ms - period.from_ms) / 1000 / min(max(points, 1), MAX_POINTS))
    width_s = max(width_s for width_s in (1, *SUMMARY_WIDTHS_S) if width_s <= 2 * wanted_s)
    step_s = width_s * math.ceil(wanted_s / width_s)
    step_ms = step_s * 1000
    first, end = period.from_ms // step_ms, -(-period.to_ms // step_ms)
    period, names = Period(first * step_ms, end * step_ms), list(dict.fromkeys(names))

    steps: dict[tuple[str, int], tuple[float, float, float, int]] = {}
    parts = (
        _of_summaries(database, names, period, width_s),
        _of_samples(database, names, period, step_ms, width_s),
    )
    for time_ms, name, low, high, total, count in (part for source in parts for part in source):
        if known := steps.get(key := (name, time_ms // step_ms)):
            low, high, total, count = (
                min(low, known[0]),
                max(high, known[1]),
                total + known[2],
                count + known[3],
            )
        steps[key] = (low, high, total, count)

    series = {}
    for name in names:
        found = [steps.get((name, step)) for step in range(first, end)]
        series[name] = Series(
            [each[0] if each else None for each in found],
            [min(max(each[2] / each[3], each[0]), each[1]) if each else None for each in found],
            [each[1] if each else None for each in found],
        )
    return Trend(step_s, [step * step_s for step in range(first, end)], series)


def _places(database: sqlite3.Connection, names: Sequence[str]) -> dict[int, list[tuple[str, int, int]]]:
    return {
        number: [(name, *layout.places[name]) for name in names if name in layout.places]
        for number, layout in read_layouts(database).items()
    }


def _of_summaries(
    database: sqlite3.Connection, names: Sequence[str], period: Period, width_s: int
) -> Iterator[Part]:
    places = _places(database, names)
    query = "SELECT time_ms, layout, data FROM summaries WHERE width_s = ? AND time_ms >= ? AND time_ms < ?"
    for time_ms, layout, data in database.execute(query, (width_s, *period)):
        summary = Summary.unpack(data)
        for name, index, factor in places[layout]:
            if count := summary.counts[index]:
                low, high, total = summary.lows[index], summary.highs[index], summary.sums[index]
                yield time_ms, name, low / factor, high / factor, total / factor, count


def _of_samples(
    database: sqlite3.Connection, names: Sequence[str], period: Period, step_ms: int, width_s: int
) -> Iterator[Part]:
    """Every sample for a short trend; for a long one, those that are in no summary yet."""
    places = _places(database, names)
    source = (
        "samples WHERE"
        if width_s == 1
        else "samples INDEXED BY samples_of_this_minute WHERE NOT summarised AND"
    )
    query = f"SELECT layout, count, data FROM {source} time_ms >= ? AND time_ms < ?"
    for layout, count, data in database.execute(query, block_starts(period)):
        block = Block(count, data)
        steps = [time_ms // step_ms for time_ms in block.column(TIME_MS)]
        for name, index, factor in places[layout]:
            known = (pair for pair in zip(steps, block.column(index), strict=True) if pair[1] != MISSING)
            for step, pairs in groupby(known, key=lambda pair: pair[0]):
                wholes = [whole for _, whole in pairs]
                low, high, total = min(wholes), max(wholes), sum(wholes)
                yield step * step_ms, name, low / factor, high / factor, total / factor, len(wholes)
