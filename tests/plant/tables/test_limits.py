"""Large files, files past the limits, and damaged ones."""

import math
import random
from datetime import date, timedelta
from zoneinfo import ZoneInfo

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import limits, parse_series, parse_table, read_table
from tests.plant.tables.test_layouts import LAYOUTS
from tests.plant.tables.test_workbook import ROWS, saved, workbook


def test_ten_years_of_ten_minute_rain_are_within_the_limits():
    clocks = [f"{minute // 60}:{minute % 60:02}" for minute in range(0, 1440, 10)]
    days = [str(date(2010, 1, 1) + timedelta(day)) for day in range(3652)]
    text = "time,rain_mm\n" + "".join(f"{day} {clock},0.5\n" for day in days for clock in clocks)
    series = parse_series(text, "rain", "a.csv")
    assert (len(series.values), series.total) == (525_888, 262_944)


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 128 MB"):
        read_table(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("piece", "times", "things"),
    [
        ("1,2\n", limits.MAX_ROWS, "rows"),
        ("1,", limits.MAX_COLUMNS, "columns"),
        ("1", limits.MAX_LINE_CHARACTERS, "characters in a line"),
    ],
)
def test_a_table_past_a_limit_is_told_which(piece, times, things):
    with pytest.raises(InputError, match=f"limit of {times:,} {things}"):
        parse_table(piece * (times + 1), "a.csv")


SPLINTERS = [
    *(bytes([byte]) for byte in b'\x00\xff\x81\n\r\t ",;|#:-+./()09eTZ'),
    *(
        text.encode()
        for text in ("24:00", "1e308", "-9999", "9" * 30, "²", "٣", "時", "\ufeff", "(m)", "0000")
    ),
]


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        source = chance.randrange(len(data) + 1)
        patch = chance.choice([b"", data[source : source + 20], *chance.sample(SPLINTERS, 3)])
        data[start : start + chance.choice([0, 1, 1, 5, 30])] = patch
    return bytes(data)


def fuzz(seed, runs):
    """How many damaged files were read, and how many refused. Anything else raises."""
    chance, refused = random.Random(seed), 0
    samples = [*(text.encode() for text in LAYOUTS.values()), saved(workbook(Data=ROWS))]
    for _ in range(runs):
        kind, unit = chance.choice([("level", None), ("level", "m"), ("rain", "mm/h")])
        zone = chance.choice([None, ZoneInfo("Europe/London")])
        data = damaged(chance.choice(samples), chance)
        try:
            series = parse_series(
                data, kind, "a.csv", unit=unit, zone=zone, column="2" if kind == "rain" else None
            )
        except InputError as error:
            assert str(error).startswith("a.csv") and "\n" not in str(error), data
            refused += 1
            continue
        line = series.as_polyline(series.first_s, series.last_s)
        assert all(map(math.isfinite, line.ys)) and list(line.xs) == sorted(set(line.xs)), data
        assert series.stamp_at(series.peak_index)
        assert all(text.startswith("a.csv") for text in series.notices_for(series.first_s, series.last_s))
    return runs - refused, refused


def test_a_damaged_file_is_read_or_gets_one_clean_message():
    assert min(fuzz(seed=1, runs=1500)) > 150
