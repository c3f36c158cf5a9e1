"""A column of dates, read in one order of day and month or not at all."""

import re
from datetime import timedelta

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables.stamps import (
    DATE_ORDERS,
    EPOCH,
    DateOrder,
    parse_date,
)
from pumphouse.plant.tables.table import Column, Table
from pumphouse.plant.tables.words import quoted


def read_days(table: Table, column: Column, days: list[str], order: DateOrder | None) -> dict[str, int]:
    """Days since 1970 for each spelling, in the one order of day and month that suits them all."""
    different = list(dict.fromkeys(days))
    dotted = all(re.fullmatch(r"\d\d?\. ?\d\d?\. ?\d{4}", day) for day in different)
    orders = [order] if order else DATE_ORDERS
    if not order and re.match(r"\d{4}", different[0]) and all(day[:4].isdigit() for day in different):
        orders = ["ymd"]
    readings = []
    for candidate in orders:
        reading = {}
        for day in different:
            if (number := parse_date(day, candidate)) is None:
                break
            reading[day] = number
        readings.append(reading)
    best = max(readings, key=len)
    if len(best) < len(different):
        day = different[len(best)]
        cause = (
            f"{quoted(day)} is not a date" + (f" in the order {order}" if order else "")
            if day
            else "the date is missing"
        )
        raise InputError(
            f"{table.place(days.index(day), column)}: {cause}; write it like 2019-10-11, or delete the row"
        )
    best, *others = _plausible([reading for reading in readings if len(reading) == len(best)])
    rival = next((reading for reading in others if reading != best), None)
    if rival and not dotted:  # no country writes the month first with dots
        day = next(day for day in different if best[day] != rival[day])
        one, other = (f"{EPOCH + timedelta(reading[day]):%Y-%m-%d}" for reading in (best, rival))
        raise InputError(
            f"{table.place(days.index(day), column)}: {quoted(day)} could be {one} or {other}; "
            f"say whether day, month or year comes first with {table.option_prefix}date-order dmy, mdy or ymd"
        )
    return best


def _plausible(readings: list[dict[str, int]]) -> list[dict[str, int]]:
    """Not those that take each day of 13/10/19, 14/10/19 for a year."""
    spans = [max(reading.values()) - min(reading.values()) for reading in readings]
    return [reading for reading, span in zip(readings, spans, strict=True) if span <= 100 * min(spans)]
