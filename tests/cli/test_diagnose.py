import csv
from datetime import datetime, timedelta

import pytest

from pumphouse.cli.app import main
from pumphouse.controller.history.queries import History
from pumphouse.controller.wear import WearWatch
from pumphouse.plant.station import example_text
from pumphouse.sim.physics import parse_fault
from tests.plant.wear.floods import site_log


@pytest.fixture(scope="module")
def journal(tmp_path_factory):
    folder = tmp_path_factory.mktemp("journal") / "data"
    period = ["--from", "2026-06-01 00:00", "--to", "2026-06-03 00:00", "--sample-s", "300"]
    with pytest.raises(SystemExit, match="0"):
        main(["simulate", *period, "--data", str(folder), "--fault", "wear:P1=6%@86400", "--json"])
    return folder


@pytest.fixture(scope="module")
def rough_log(tega):
    return site_log(tega, [parse_fault("pipe-rough:P3=40%@0", tega)], 1)


def write_table(path, log, headers=None, factors=None, newest_first=False):
    rows = [
        [datetime(2026, 6, 1) + timedelta(seconds=time_s)]
        + [round(column[row] * (factors or {}).get(tag, 1), 4) for tag, column in log.values.items()]
        for row, time_s in enumerate(log.times_s)
    ]
    with path.open("w", newline="", encoding="utf-8") as file:
        header = ["time", *((headers or {}).get(tag, tag) for tag in log.values)]
        csv.writer(file).writerows([header, *(rows[::-1] if newest_first else rows)])
    return path


def causes(outcome):
    return [(finding["cause"], finding["subject"]) for finding in outcome.json["findings"]]


def test_a_journal_shows_the_wear_its_date_and_its_cost(cli, journal):
    found = cli("diagnose", journal, "--json").json
    (finding,) = found["findings"]
    assert found["running_hours"] == pytest.approx(48, rel=0.1)
    assert (finding["cause"], finding["subject"], finding["rivals"]) == ("wear", "P1", [])
    assert finding["size"] == pytest.approx(0.06, abs=0.005)
    onset = datetime.fromisoformat("2026-06-02T00:00+09:00")
    assert abs(datetime.fromisoformat(finding["since"]) - onset) < timedelta(hours=2)
    assert finding["extra_kwh"] > 100
    assert "P1's impeller is worn" in cli("diagnose", journal / "journal.sqlite").out


def test_a_period_before_the_fault_is_clean(cli, journal):
    assert "No fault found" in cli("diagnose", journal, "--to", "2026-06-01 23:00").out
    assert "no samples" in cli("diagnose", journal, "--to", "2020-01-01").err


def test_another_stations_journal_is_refused(cli, journal, tmp_path):
    (tmp_path / "other.toml").write_text(example_text("wet-well"), encoding="utf-8")
    assert "--station" in cli("diagnose", journal, "--station", tmp_path / "other.toml").err


def test_the_console_gets_a_trend_by_day(tega, journal):
    watch = WearWatch(tega, History(journal))
    trend = watch("P1")
    assert trend.days == ["2026-06-01", "2026-06-02"]
    assert trend.head_ratio == pytest.approx([1, 0.94], abs=0.01)
    assert "worn" in str(trend.verdict)
    assert "No wear found" in str(watch("P2").verdict)


def test_with_no_journal_the_console_is_told_to_wait(tega, tmp_path):
    trend = WearWatch(tega, History(tmp_path))("P1")
    assert (trend.days, "long enough" in str(trend.verdict)) == ((), True)


def test_a_table_named_by_tag_needs_no_options(cli, tmp_path, rough_log):
    assert causes(cli("diagnose", write_table(tmp_path / "log.csv", rough_log), "--json")) == [("pipe", "P3")]


def test_a_table_may_have_its_own_names_units_and_order(cli, tmp_path, rough_log):
    headers = {
        "P3.flow": "P3 flow (m3/min)",
        "P3.discharge.pressure": "PT-302 [bar]",
        "lake.level": "Lake (cm)",
    }
    factors = {"P3.flow": 60, "P3.discharge.pressure": 0.01, "lake.level": 100}
    path = write_table(tmp_path / "log.csv", rough_log, headers, factors, newest_first=True)
    outcome = cli("diagnose", path, "--column", "P3.discharge.pressure=PT-302", "--json")
    assert causes(outcome) == [("pipe", "P3")]
    assert "P3.discharge.pressure" in outcome.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,level\n2026-06-01 00:00,2\n", "--column TAG=NAME"),
        ("time,lake.level,P1.flow,P2.flow\n2026-06-01 00:00,2,0,0\n", "longer period"),
        ("time,Lake,P1.flow\n2026-06-01 00:00,2,0\n", "unit"),
    ],
)
def test_a_table_that_cannot_be_judged_says_why(cli, tmp_path, text, words):
    (tmp_path / "log.csv").write_text(text)
    outcome = cli("diagnose", tmp_path / "log.csv")
    assert (outcome.code, words in outcome.err) == (2, True)


def test_a_missing_file_and_an_empty_folder_are_refused(cli, tmp_path):
    assert [cli("diagnose", place).code for place in (tmp_path, tmp_path / "nothing.csv")] == [2, 2]
