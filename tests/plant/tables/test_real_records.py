"""Agencies' own files give their known figures, as they came and as a user might save them again."""

import csv
import io
import re
from datetime import date

import openpyxl
import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import parse_series, parse_time, read_series

USGS = "usgs_03287500_uv.rdb.txt"
RECORDS = {
    "river gauges": (
        "mlit_stage_hagibis_201910.csv",
        {"kind": "level", "column": "s303031283302009", "unit": "m"},
        {"count": 744, "missing": 18, "peak": 8.60, "peak_time": "2019-10-13T18:00:00"},
    ),
    "typhoon rain": (
        "miyagase_rain_hagibis.csv",
        {"kind": "rain", "unit": "mm/h"},
        {"count": 144, "total": pytest.approx(646.5, abs=0.05)},
    ),
    "hours across": (
        "mlit_hourly_discharge_200402.dat",
        {"kind": "flow"},
        {"count": 696, "total": pytest.approx(415.81), "peak": 4.22, "peak_time": "2004-02-23T15:00:00"},
    ),
    "JMA": ("jma_haneda_hourly_20200101.csv", {"kind": "rain"}, {"count": 24, "missing": 0, "total": 0}),
    "USGS stage": (
        USGS,
        {"kind": "level", "column": "07_00065"},
        {"count": 6871, "peak": pytest.approx(26.79 * 0.3048), "peak_time": "2014-02-06T08:45:00-05:00"},
    ),
    "USGS rain": (USGS, {"kind": "rain"}, {"missing": 37, "total": pytest.approx(6.20 * 25.4)}),
    "EA": ("ea_gorple_rain.csv", {"kind": "rain"}, {"count": 2745, "total": pytest.approx(75.6)}),
}


def rewritten(text, separator=",", change=lambda cell: cell):
    rows = csv.reader(io.StringIO(text), delimiter="\t" if "\t" in text else ",")
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows([change(cell) for cell in row] for row in rows)
    return file.getvalue().encode()


def respelt(text, spelling):
    def respell(match):
        return date(*map(int, match.groups())).strftime(spelling)

    return re.sub(r"(20\d\d)[-/](\d\d?)[-/](\d\d?)", respell, text).encode()


def decimal_comma(cell):
    return re.sub(r"^( *-?\d+)\.(\d+)$", r"\1,\2", cell)


def as_workbook(text):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in csv.reader(io.StringIO(rewritten(text).decode())):
        sheet.append(
            [float(cell) if re.fullmatch(r" *-?\d+(\.\d+)?", cell) else cell or None for cell in row]
        )
    book.save(file)
    return file.getvalue()


SAVINGS = {
    "as it came": str.encode,
    "Shift-JIS": lambda text: text.encode("cp932"),
    "UTF-16 with tabs": lambda text: rewritten(text, "\t").decode().encode("utf-16"),
    "commas": rewritten,
    "semicolons and decimal commas": lambda text: rewritten(text, ";", decimal_comma),
    "dotted dates": lambda text: respelt(text, "%d.%m.%Y"),
    "named months": lambda text: respelt(text, "%d %b %Y"),
    "Japanese dates": lambda text: respelt(text, "%Y年%m月%d日"),
}


def assert_known_figures(shared, record, save):
    name, options, expected = RECORDS[record]
    series = parse_series(save((shared / "data" / name).read_bytes().decode()), origin=name, **options)
    found = {
        "count": len(series.values),
        "missing": series.missing,
        "total": series.total,
        "peak": series.values[series.peak_index],
        "peak_time": series.stamp_at(series.peak_index),
    }
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("record", RECORDS)
def test_a_record_gives_its_known_figures_however_it_is_saved(shared, record, saving):
    assert_known_figures(shared, record, SAVINGS[saving])


@pytest.mark.parametrize("record", ["typhoon rain", "hours across", "JMA", "EA"])
def test_a_record_gives_its_known_figures_from_a_workbook(shared, record):
    assert_known_figures(shared, record, as_workbook)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y"])
@pytest.mark.parametrize("record", ["typhoon rain", "hours across", "USGS stage"])
def test_a_day_above_twelve_settles_the_order_of_dates(shared, record, spelling):
    assert_known_figures(shared, record, lambda text: respelt(text, spelling))


def test_rain_with_no_unit_asks_for_one(shared):
    with pytest.raises(InputError, match="--unit"):
        read_series(shared / "data" / "miyagase_rain_hagibis.csv", "rain")


def test_the_change_to_summer_time_is_no_gap(shared):
    series = read_series(shared / "data" / USGS, "level")
    start, end = parse_time("2014-03-09 01:45 EST"), parse_time("2014-03-09 03:00 EDT")
    assert series.as_polyline(start, end).xs == [0, 900]
    assert series.notices_for(start, end) == []
