"""One record, saved in many ways, always reads the same."""

from datetime import datetime

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import parse_series, parse_table

TIMES = ["2019-10-13T23:00:00", "2019-10-14T00:00:00", "2019-10-14T01:00:00"]
LEVELS = [1.25, -0.5, 3.0]
STAMPS = ["2019-10-13 23:00", "2019-10-14 00:00", "2019-10-14 01:00"]


def table(header="time,level_m", stamps=STAMPS, values=("1.25", "-0.5", "3"), row="{},{}"):
    return "\n".join([header, *map(row.format, stamps, values)]) + "\n"


def assert_reads_alike(data, **options):
    series = parse_series(data, "level", "a.csv", **options)
    assert [series.stamp_at(index) for index in range(len(series.values))] == TIMES
    assert series.values == pytest.approx(LEVELS)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932", "euc_jp"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_japanese_names_are_read_in_any_encoding_and_line_end(encoding, line_end):
    text = table("日時,気温(℃),水位（ｍ）", row="{},20.5,{}")
    assert_reads_alike(text.replace("\n", line_end).encode(encoding))


@pytest.mark.parametrize("name", ["Höhe", "Débit ± é", "Niederschläge", "Tom’s gauge", "Größe"])
def test_western_names_are_not_taken_for_japanese(name):
    found = parse_table(table(f"time,{name} (m³/s)").encode("cp1252"), "a.csv")
    assert (found.columns[1].name, found.columns[1].unit) == (f"{name} (m³/s)", "m3/s")


def test_a_stray_byte_does_not_spoil_a_utf8_file():
    assert_reads_alike(b"# caf\xe9\n" + table("日時,気温,水位(m)", row="{},20,{}").encode())


SPLIT_STAMPS = [stamp.replace(" ", ",") for stamp in STAMPS]
COMMAS = ("1,25", "-0,5", "3")
LAYOUTS = {
    "semicolons and decimal commas": table("Zeit;Pegel [m]", values=COMMAS, row="{};{}"),
    "tabs": table("time\tlevel_m", row="{}\t{}"),
    "quoted decimal commas": table(values=COMMAS, row='"{}", "{}"'),
    "a separator line": "sep=|\n" + table("time|level_m", row="{}|{}"),
    "markdown": table("| time | level (m) |\n| --- | ---: |", row="| {} | {} |"),
    "spaces": table("Date Time Level (m)", row="{} {}"),
    "spaces and decimal commas": table("time level_m", values=COMMAS, row="{} {}"),
    "aligned": table("Lake Tega\n\nObserved at       Water level (m)\n-----  -----", row="{}    {}"),
    "names in a comment": "# made by a logger\n" + table("# time,level_m"),
    "names among comments": "Site,Tega\n#日付,時刻,水位(m)\n# provisional" + table("", SPLIT_STAMPS),
    "title and details": 'The "Tega" gauge\nStation,Tega,Height,12 m\nExported,2020-01-05\n' + table(),
    "details shaped like values": "Site,Tega\nExported,2020-01-05\n\n" + table("level_m,time", row="{1},{0}"),
    "units row": table("time,level\n,m"),
    "units row after an empty one": table("time,level\n\nyyyy-mm-dd hh:mm,[m]"),
    "groups above": table(",Air,Lake\ntime,temperature,level\n-,C,m", row="{},20,{}"),
    "unit in a note": "単位：m\n" + table("time,level"),
    "unit in a column": table("time,level gauge,value,unit", row="{},Tega,{},m"),
    "unit in the cells": table("time,level", row="{},{} m"),
    "a datum in the unit": table("日時,水位(Y.P.m)"),
    "logger": '"TOA5","CR1000","7"\n"TIMESTAMP","RECORD","Lvl"\n"TS","RN","m"\n"",""'
    + table(',"Smp"', row='"{}",7,{}'),
    "pandas index": table(",time,lake (m)", row="4,{},{}"),
    "row numbers": table("#,time,level_m", row="#1,{},{}"),
    "empty rows": table(row="\n{},{},\n,,"),
    "totals and a remark": table() + "Total,3.75\n平均,1.25\nProvisional data\nSource,MLIT\n",
    "joined files": table(stamps=STAMPS[:2]) + "\ufeff" + table(stamps=STAMPS[1:], values=["-0.5", "3"]),
    "newest first": table(stamps=STAMPS[::-1], values=LEVELS[::-1]),
    "a remark of two lines": table("time,level_m,note", row='{},{},"gate 2;\nopen, by hand"'),
    "typed numbers": table(values=["１．２５", "−0.5", "+3.0E0"]),
    "only a unit for a name": table("time,cm", values=[125, -50, 300]),
    "a place for a name": table("time,site no,Site A (m)", row="{},7,{}"),
    "centimetres": table("time,Stage [cm]", values=[125, -50, 300]),
    "thousands": table("time;level (mm);air", values=["1.250", "-500", "3.000"], row="{};{};20,5"),
    "an unusual unit": table("time,level (decimeter)", values=[12.5, -5, 30]),
    "a forecast's issue time": table("issued,time,level_m", row="2019-10-13 12:00,{},{}"),
    "start and end": table("start,end,level_m", row="{0}:01,{0},{1}"),
    "24:00": table("日付,時刻,水位(m)", ["2019/10/13,23:00", "2019/10/13,24:00", "2019/10/14,1:00"]),
    "a date only where it changes": table(
        "date,time,level_m", ["2019-10-13,23:00", "2019-10-14,0:00", ",1:00"]
    ),
    "hours as numbers": table("date,hour,level_m", ["20191013,23", "20191013,24", "20191014,1"]),
    "hhmm": table("date,time,level_m", ["2019-10-13,2300", "2019-10-14,0", "2019-10-14,100"]),
    "a column for each field": table(
        "年,月,日,時,水位(m)", ["2019,10,13,23", "2019,10,13,24", "2019,10,14,1"]
    ),
    "a gauge's number above a date and a time": "観測所名,布川\n観測所記号,3030312833\n"
    + table("#日付,時刻,水位(m)", SPLIT_STAMPS),
    "a legend below the names": table(
        "#日付,時刻,水温,水位(m)\n#フラグ *:暫定値,$:欠測,#:閉局,-:未登録", SPLIT_STAMPS, row="{},9,{}"
    ),
    "a quantity named only in the title": table(
        "リアルタイム10分水位一覧表\n#日付,時刻,データ,フラグ", SPLIT_STAMPS, row="{},{}, "
    ),
    "German names": table("Zeit;Messwert;Wasserstand [m ü. NHN]", values=COMMAS, row="{};7;{}"),
    "a datum after centimetres": table("time,level (cm NAP)", values=[125, -50, 300]),
    "a trend beside the number": table(values=["1.25→", "-0.5↓", "3 ↑"]),
    "spreadsheet serials": table(stamps=["43751.95833", "43752", "43752.04167"]),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_an_ordinary_layout_reads_like_a_clean_one(name):
    assert_reads_alike(LAYOUTS[name])


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S.000",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%Y %H.%M",
        "%d.%m.%Y, %H:%M Uhr",
        "%d. Okt %Y %H:%M",
        "%d/%m/%Y %Hh%M",
        "%d-%b-%y %H:%M",
        "%B %d, %Y %I %p",
        "%a, %d %b %Y %H:%M",
        "%Y年%m月%d日 %H時%M分",
        "%Y年%m月%d日(日)%H時",
        "令和元年%m月%d日 %H:%M",
        "%Y%m%d%H%M",
        "%Y%m%d%H",
        "%Y%m%dT%H%M%S",
        "%Y-%m-%d %H",
        "%H:%M %d/%m/%Y",
    ],
)
def test_a_usual_spelling_of_dates_is_read(spelling):
    stamps = [datetime.fromisoformat(time).strftime(spelling) for time in TIMES]
    assert_reads_alike(table(stamps=stamps, row='"{}",{}'))


def test_a_table_with_no_header_needs_only_its_unit():
    assert_reads_alike(table(""), unit="m")


@pytest.mark.parametrize("label", ["{}", "{}時", "{:02}:00"])
def test_a_day_in_each_row_is_read_across(label):
    header = ",".join(["date", *(label.format(hour) for hour in range(1, 25)), "total"])
    days = [",".join([f"2019-10-{day}", *map(str, range(24)), "276"]) for day in (13, 12)]
    series = parse_series("\n".join([header, *days]), "rain", "a.csv", unit="mm")
    assert series.values == pytest.approx([*range(24), *range(24)])
    assert (series.stamp_at(0), series.stamp_at(-1)) == ("2019-10-12T01:00:00", "2019-10-14T00:00:00")


@pytest.mark.parametrize(
    "header", ["日時,水位(m),,気温\n,内水位,外水位,(℃)", ",Level (m),,Air\ntime,Lake,River,temperature"]
)
def test_a_heading_merged_over_two_columns_belongs_to_both(header):
    text = table(header, row="{},9,{},20")
    with pytest.raises(InputError, match=r"2 columns could be the level.*(外水位|River)"):
        parse_series(text, "level", "a.csv")
    assert_reads_alike(text, column="3")
