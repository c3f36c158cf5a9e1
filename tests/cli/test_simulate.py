import csv

import pytest

from pumphouse.plant.signals import station_signals
from tests.support import edited_text, hagibis_arguments


@pytest.fixture
def records(tmp_path):
    """Six hours with the river 2 m up and 30 m³/s coming in."""
    river, inflow = tmp_path / "river.csv", tmp_path / "inflow.csv"
    river.write_text("time,level_m\n2024-06-01 00:00,4.0\n2024-06-01 03:00,4.0\n2024-06-01 06:00,4.0\n")
    inflow.write_text("time,inflow_m3_s\n2024-06-01 00:00,30\n2024-06-01 03:00,30\n2024-06-01 06:00,30\n")
    return ["--river", river, "--inflow", inflow, "--lake", 1.92]


def test_the_hagibis_flood_agrees_with_swmm_with_no_violation_trip_or_alarm(cli, shared):
    result = cli("simulate", *hagibis_arguments(shared), "--json").json
    assert result["inflow_m3"] == pytest.approx(23.28e6, rel=0.01)
    assert result["peak_lake_m"] == pytest.approx(3.17, abs=0.03)
    assert result["pumped_m3"] == pytest.approx(20.33e6, rel=0.03)
    assert result["shaft_kwh"] == pytest.approx(223_500, rel=0.04)
    assert result["changeovers"] == 2
    assert result["violations"] == result["excused"] == result["trips"] == result["alarms"] == []


@pytest.mark.parametrize("example", ["tega", "wet-well"])
def test_the_built_in_storm_is_pumped_down_at_either_station(cli, tmp_path, example):
    (tmp_path / "station.toml").write_text(edited_text(example=example))
    result = cli("simulate", "--station", tmp_path / "station.toml", "--json").json
    assert result["final_lake_m"] < 1.9 < result["peak_lake_m"]
    assert result["violations"] == result["alarms"] == []


def test_a_fault_shows_in_the_alarms_and_trips(cli, records):
    result = cli("simulate", *records, "--fault", "lube-loss:P1@3600", "--json").json
    assert [(trip["pump"], trip["cause"]) for trip in result["trips"]] == [("P1", "lube-lost")]
    assert [(alarm["time_s"], alarm["id"]) for alarm in result["alarms"]] == [
        (pytest.approx(3603, abs=1), "P1.lube-lost")
    ]


def test_the_trace_has_every_discrete_signal_at_time_0_and_then_only_changes(cli, records, tmp_path, tega):
    assert cli("simulate", *records, "--trace", tmp_path / "trace.csv").code == 0
    with (tmp_path / "trace.csv").open() as file:
        rows = list(csv.DictReader(file))
    tags = {signal.tag for signal in station_signals(tega) if signal.kind != "analogue"}
    assert {row["tag"] for row in rows[: len(tags)] if float(row["time_s"]) == 0} == tags
    assert [row["value"] for row in rows if row["tag"] == "P1.motor.run"] == ["0", "1"]
    times_s = [float(row["time_s"]) for row in rows]
    assert times_s == sorted(times_s)


def test_the_report_is_one_file_in_which_the_stations_name_stays_text(cli, records, tmp_path):
    (tmp_path / "station.toml").write_text(edited_text(('name = "Tega"', 'name = "<i>Tega</i>"')))
    cli("simulate", "--station", tmp_path / "station.toml", *records, "--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "<h1>&lt;i&gt;Tega&lt;/i&gt;: flood report</h1>" in page
    assert page.count("<script>Plotly.newPlot(") == 4
    assert "<script src=" not in page


def test_the_seasonal_level_comes_from_the_option_or_the_calendar(cli, records, tmp_path):
    assert cli("simulate", *records, "--seasonal-level", 2.2, "--json").json["starts"] == 0
    season = '[[control.seasons]]\nfirst_day = "04-01"\nlast_day = "08-31"\nlevel_m = 2.2'
    (tmp_path / "station.toml").write_text(edited_text(append=season))
    assert cli("simulate", "--station", tmp_path / "station.toml", *records, "--json").json["starts"] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--rain", "rain.csv"], "--rain and --inflow each give the whole inflow"),
        (["--rain-unit", "mm"], "--rain-unit: there is no --rain record"),
        (["--river-scale", 100], "the river reaches 400 m"),
        (["--lake", 99], "--lake: 99 m is outside the lake's table"),
        (["--seasonal-level", 9], "--seasonal-level: Give a level from 1.50 to 2.40 m"),
        (["--river-timezone", "Mars"], "--river-timezone: 'Mars' is not a time zone"),
        (["--from", "soon"], "--from:"),
        (["--from", "2024-06-01 05:00", "--to", "2024-06-01 04:00"], "--to: it is not after --from"),
        (["--from", "2025-01-01 00:00"], "there is no period to run"),
        (["--fault", "air-leak:P9@0"], "choose from P1, P2"),
        (["--trace", "/nonexistent/trace.csv"], "cannot write it"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, records, arguments, message):
    outcome = cli("simulate", *records, *arguments, "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_an_output_never_overwrites_a_record(cli, records):
    before = records[1].read_text()
    assert cli("simulate", *records, "--trace", records[1]).code == 2
    assert records[1].read_text() == before


def test_a_run_that_cannot_begin_gives_one_message_and_leaves_an_earlier_report(cli, records, tmp_path):
    report = tmp_path / "report.html"
    report.write_text("an earlier run")
    outcome = cli("simulate", *records[:2], "--report", report, "--trace", tmp_path)
    assert (outcome.code, len(outcome.err.splitlines())) == (2, 1)
    assert report.read_text() == "an earlier run"


def test_the_built_in_storm_has_the_same_limit_on_its_period(cli):
    outcome = cli("simulate", "--from", "1900-01-01", "--to", "2100-01-01")
    assert outcome.code == 2
    assert "past the limit of 11 years" in outcome.err


def test_an_inflow_far_beyond_the_station_runs_to_its_end_with_a_notice(cli, records):
    outcome = cli("simulate", *records, "--inflow-scale", 30_000, "--json")
    assert outcome.json["inflow_m3"] == pytest.approx(900_000 * 6 * 3600)
    assert "above the top of the lake's table" in outcome.err


def test_an_inflow_below_zero_gets_a_notice(cli, records):
    assert "the inflow falls to -30 m³/s" in cli("simulate", *records, "--inflow-scale", -1).err
