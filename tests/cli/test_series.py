import pytest

from tests.support import edited_text

RAIN = "time,Rain (mm)\n2019-10-13 01:00,2\n2019-10-13 02:00,\n2019-10-13 03:00,5.5\n"


@pytest.fixture
def rain(tmp_path):
    (tmp_path / "rain.csv").write_text(RAIN)
    return tmp_path / "rain.csv"


def test_json_is_alone_on_standard_output_and_notices_go_to_standard_error(cli, rain):
    outcome = cli("series", rain, "--kind", "rain", "--json")
    assert outcome.json == {
        "count": 3,
        "missing": 1,
        "first": "2019-10-13T01:00:00",
        "last": "2019-10-13T03:00:00",
        "step_s": 3600,
        "peak": 5.5,
        "peak_time": "2019-10-13T03:00:00",
        "total_mm": 7.5,
        "columns": {"'time' (column 1)": "time", "'Rain (mm)' (column 2)": "rain in mm"},
    }
    assert "short gap" in outcome.err


def test_the_summary_says_what_each_column_was_taken_to_be(cli, rain):
    out = cli("series", rain, "--kind", "rain", "--scale", "2").out
    assert "'Rain (mm)' (column 2): rain in mm" in out
    assert "total 15 mm" in out


def test_the_zone_comes_from_the_option_or_the_station(cli, rain, tmp_path):
    (tmp_path / "station.toml").write_text(edited_text(), encoding="utf-8")
    command = ("series", rain, "--kind", "rain", "--json", "--station", tmp_path / "station.toml")
    assert cli(*command).json["first"] == "2019-10-13T01:00:00+09:00"
    assert cli(*command, "--timezone", "Europe/London").json["first"] == "2019-10-13T01:00:00+01:00"


@pytest.mark.parametrize(
    ("options", "mend"),
    [
        (["--kind", "flow"], "--column"),
        (["--kind", "rain", "--unit", "cfs"], "--unit"),
        (["--kind", "rain", "--scale", "-1"], "--scale"),
        (["--kind", "rain", "--timezone", "Mars/Olympus"], "Asia/Tokyo"),
    ],
)
def test_bad_input_exits_2_with_one_line(cli, rain, options, mend):
    outcome = cli("series", rain, "--json", *options)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert mend in outcome.err
