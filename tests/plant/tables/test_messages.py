"""What is ambiguous or wrong gets a message with its place and its mend, never a guess."""

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import parse_series, parse_time, read_series

HEAD = "time,level_m\n2019-10-13 01:00,1.5\n"
TAIL = "2019-10-13 03:00,1.7\n2019-10-13 04:00,1.8\n"


def refusal(text, kind="level", **options):
    with pytest.raises(InputError) as error:
        parse_series(text, kind, "a.csv", **options)
    assert str(error.value).startswith("a.csv")
    return str(error.value)


@pytest.mark.parametrize(
    ("text", "option", "answer", "first"),
    [
        ("time,level\n2019-10-13,2\n2019-10-14,3", "unit", "ft", ("2019-10-13T00:00:00", 0.6096)),
        ("date,level_m\n01/02/2024,2\n02/02/2024,3", "date_order", "dmy", ("2024-02-01T00:00:00", 2)),
        ("date,level_m\n01/02/2024,2\n02/02/2024,3", "date_order", "mdy", ("2024-01-02T00:00:00", 2)),
        (
            "t,lake level_m,river level_m\n2019-10-13,2,5\n2019-10-14,3,6",
            "column",
            "river",
            ("2019-10-13T00:00:00", 5),
        ),
        ("t,level_m,level_m\n2019-10-13,2,5\n2019-10-14,3,6", "column", "3", ("2019-10-13T00:00:00", 5)),
        (
            "t\tlevel_m\n2019-10-13\t1,234\n2019-10-14\t2,345",
            "decimal",
            "comma",
            ("2019-10-13T00:00:00", 1.234),
        ),
        (
            "t\tlevel_m\n2019-10-13\t1,234\n2019-10-14\t2,345",
            "decimal",
            "point",
            ("2019-10-13T00:00:00", 1234),
        ),
        (
            "a,b,level_m\n2019-10-13,2019-11-13,2\n2019-10-14,2019-11-14,3",
            "time_column",
            "b",
            ("2019-11-13T00:00:00", 2),
        ),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(text, option, answer, first):
    assert f"--river-{option.replace('_', '-')}" in refusal(text, option_prefix="--river-")
    series = parse_series(text, "level", "a.csv", **{option: answer})
    assert (series.stamp_at(0), series.values[0]) == first


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2019-10-13 02:00,about 1.6", "is not a number"),
        ("2019-10-13 02:00,inf", "is not a number"),
        ("2019-10-13 02:00,1e999", "too large"),
        ("2019-10-13 02:00,1,6", "3 cells, not 2"),
        ('2019-10-13 02:00,"1,6"', "another decimal mark"),
        ("2019-10-13 02:00,160 cm", "not in the unit"),
        ('2019-10-13 02:00,"1.6', "quotation mark"),
        ("2019-13-13 02:00,1.6", "is not a date"),
        ("2019-10-13 25:00,1.6", "is not a time of day"),
        ("time,level_ft", "another table"),
        (",1.6", "date is missing"),
        ("2019-10-13 01:00,1.6", "also that of line 2"),
    ],
)
def test_a_faulty_row_is_named_by_its_line(row, cause):
    message = refusal(f"{HEAD}{row}\n{TAIL}")
    assert "line 3" in message
    assert cause in message


@pytest.mark.parametrize("row", ["2019-10-13 02:00,high", "2019-10-1x 02:00,1.6"])
def test_a_faulty_first_row_does_not_pass_for_a_header(row):
    assert "line 2" in refusal(f"time,level_m\n{row}\n{TAIL}")


def test_a_hole_in_spaced_text_does_not_shift_the_columns():
    assert "line 3" in refusal("time_s level_m air\n0 1.5 20\n60 21\n120 1.6 22\n180 1.7 23\n")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "no rows"),
        ("time,level_m\n", "no rows"),
        (HEAD, "two times"),
        ("<html><body>404</body></html>", "web page"),
        (bytes(range(256)) * 4, "not a text file"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("время,уровень,расход\n2019-10-13,1,2\n2019-10-14,1,2".encode("cp1251"), "as UTF-8"),
        (f"time,rain_mm\n{TAIL}", "looks like level"),
        (f"time,level (m3/s)\n{TAIL}", "cannot be in"),
        (f"time,level in 0.1 m\n{TAIL}", "no unit"),
        ("time,level_m\n0,1\n60,2\n", "time_s"),
        ("time,level_m\n2019-10-13,\n2019-10-14,NaN\n", "no readings"),
    ],
)
def test_a_file_that_is_no_such_record_says_why(data, cause):
    assert cause in refusal(data)


def test_hourly_rain_in_rows_closer_than_an_hour_is_not_counted_several_times():
    text = "日時,時間雨量(mm)\n2019-10-13 01:00,6\n2019-10-13 01:10,6"
    assert "--unit mm/h" in refusal(text, "rain")
    assert parse_series(text, "rain", "a.csv", unit="mm/h").total == pytest.approx(2)


def test_an_unknown_column_lists_the_known_ones():
    assert "'level_m' (column 2)" in refusal(HEAD + TAIL, column="stage")


def test_a_cell_cannot_send_control_codes_to_the_terminal():
    assert "\x1b" not in refusal(f"{HEAD}2019-10-13 02:00,\x1b[2J\n{TAIL}")


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.csv: there is no such file"):
        read_series(tmp_path / "none.csv", "rain")
    with pytest.raises(InputError, match="is a folder"):
        read_series(tmp_path, "rain")


@pytest.mark.parametrize("text", ["01/02/2024", "soon", "", "2019-02-30", "09:00"])
def test_a_typed_time_must_be_one_instant(text):
    with pytest.raises(InputError, match="write it like"):
        parse_time(text)
