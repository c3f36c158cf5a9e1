"""The dashboards' and alerts' own queries, against a real InfluxDB that holds simulated floods."""

import csv
import json
import subprocess

import pytest

from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station import example_text, parse_station
from tests.dashboards.grafana import Provisioned, Viewer, alert_rows, alert_state
from tests.dashboards.stations import ODD_NAME, renamed_text, two_types_text
from tests.servers import InfluxServer
from tests.support import PUMPHOUSE

START_S = 1_717_243_200  # 2024-06-01 12:00 UTC, three hours before midnight in Japan
POWER_LOSS_S, TRIP_S, LINK_LOSS_S = START_S + 3000, START_S + 9000, START_S + 12_000
TEGA_FAULTS = ("power-loss@3000+300", "lube-loss:P1@9000", "link-loss@12000+900")
FLOODS = {
    "tega": (
        example_text("tega"),
        ["--lake=2.3", "--to=2024-06-01T17:00Z", *(f"--fault={x}" for x in TEGA_FAULTS)],
    ),
    "odd": (two_types_text(), ["--to=2024-06-01T14:00Z", "--fault=power-loss@900+60"]),
}


@pytest.fixture(scope="module")
def influx(tmp_path_factory):
    with InfluxServer(tmp_path_factory.mktemp("influx")) as server:
        server.query('CREATE DATABASE "pumphouse"')
        yield server


@pytest.fixture(scope="module")
def floods(influx, tmp_path_factory):
    """What `simulate` said of each."""
    summaries = {}
    for name, (text, flood) in FLOODS.items():
        file = tmp_path_factory.mktemp(name) / "station.toml"
        file.write_text(text, encoding="utf-8")
        options = ["--station", file, "--from", "2024-06-01T12:00Z", "--influx-url", influx.url, "--json"]
        done = subprocess.run([*PUMPHOUSE, "simulate", *options, *flood], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        summaries[name] = json.loads(done.stdout)
    return summaries


@pytest.fixture(scope="module")
def whole_flood(influx, floods):
    return Viewer(influx, START_S, START_S + int(floods["tega"]["duration_s"]))


def write(influx, station, fields, *times_s, simulated="false"):
    """Samples as a controller at a real station would send them."""
    name = station.replace(" ", r"\ ").replace(",", r"\,")
    lines = (f"station,simulated={simulated},station={name} {fields} {time_s}" for time_s in times_s)
    influx.post("/write?db=pumphouse&precision=s", "\n".join(lines).encode())


def has_values(rows, *, but=()):
    columns = {key for row in rows for key in row} - {"time", *but}
    return bool(columns) and all(any(row.get(key) is not None for row in rows) for key in columns)


def last_delivered_s(influx, pump):
    (row,) = influx.query(f"SELECT last(flow_m3_s) FROM pump WHERE pump = '{pump}'", epoch="s")
    return row["time"] + 1


@pytest.mark.parametrize("flood", FLOODS)
def test_every_query_of_every_panel_returns_values(influx, floods, flood):
    station = parse_station(FLOODS[flood][0])
    # A batch run has no operator. The odd station has no gauge in its well, and no sluice.
    unfilled = {"Command", "Target", "User", *(["Well", "Sluice open"] if flood == "odd" else [])}
    asked, empty = 0, []
    for board in Provisioned(station).boards:
        pumps = next((each["query"] for each in board["templating"]["list"] if each["name"] == "pump"), "")
        for pump in pumps.split(","):
            viewer = Viewer(influx, START_S, last_delivered_s(influx, pump or next(iter(station.pumps))))
            variables = viewer.variables(board, pump=pump)
            assert variables.get("station", station.name) == station.name
            for panel in board["panels"]:
                for target in (each for each in panel["targets"] if "query" in each):
                    asked += 1
                    if not has_values(viewer.rows(panel, target, variables), but=unfilled):
                        empty.append((board["title"], panel["title"], pump))
    assert asked > 60
    assert empty == []


@pytest.mark.parametrize("flood", FLOODS)
def test_every_alert_query_returns_rows(influx, floods, flood):
    for rule in Provisioned(parse_station(FLOODS[flood][0]), simulated=True).rules.values():
        assert has_values(alert_rows(influx, rule, START_S + 1000)), rule["title"]


def test_the_totals_agree_with_the_flood_and_with_each_other(whole_flood, floods, tega):
    board = Provisioned(tega).board("energy")
    (total,) = whole_flood.panel(board, "Pumped")
    days = whole_flood.panel(board, "Volume by day")
    pumps = whole_flood.panel(board, "Each pump over the period")
    assert total["Volume"] == pytest.approx(floods["tega"]["pumped_m3"], rel=0.02)
    assert sum(day["Volume"] or 0 for day in days) == pytest.approx(total["Volume"], rel=1e-5)
    assert sum(pump["Starts"] for pump in pumps) == floods["tega"]["starts"]
    assert {day["time"] - START_S for day in days} == {-21 * 3600, 3 * 3600}


def test_a_total_that_starts_again_from_zero_loses_nothing(influx, tega):
    for minute, total in enumerate([5000, 5010, 5020, 0, 5]):
        write(influx, "New journal", f"energy_kwh={total}", 6000 + 60 * minute)
    board = Provisioned(tega).board("energy")
    (row,) = Viewer(influx, 6000, 6600).panel(board, "Electrical energy", station="New journal")
    assert row["Energy"] == 25


def test_the_latest_point_lies_on_the_curve_that_is_drawn_under_it(influx, floods, tega):
    board, title = Provisioned(tega).board("pumps"), "Operating point over the curve"
    curve = next(panel for panel in board["panels"] if panel["title"] == title)["targets"][0]
    header, *points = csv.reader(curve["csvContent"].splitlines())
    head_m = Polyline(*zip(*((float(flow), float(head)) for flow, head in points), strict=True))
    (latest,) = Viewer(influx, START_S, POWER_LOSS_S - 60).panel(board, title, target=-1, pump="P1")
    assert list(latest)[1] == header[0]  # the chart takes each table's first number as x
    assert latest["Latest head, m"] == pytest.approx(head_m(latest[header[0]]), abs=0.1)


def test_a_lost_link_shows_as_a_gap_and_not_as_a_level(influx, floods, tega):
    provisioned, viewer = Provisioned(tega), Viewer(influx, LINK_LOSS_S - 300, LINK_LOSS_S + 300)
    heard = viewer.panel(provisioned.board("fleet"), "Reporting a lake level", simulated="true")
    assert viewer.panel(provisioned.board("overview"), "Lake") == []
    assert [row["Heard"] for row in heard if row["station"] == "Tega"][1::8] == [1, 0]


def test_the_fleet_keeps_a_station_that_has_fallen_silent(whole_flood, floods, tega):
    rows = whole_flood.panel(
        Provisioned(tega).board("fleet"), "Latest report of each station", simulated="true"
    )
    heard_s = {row["station"]: row["time"] - START_S for row in rows}
    expected_s = {"Tega": floods["tega"]["duration_s"], ODD_NAME: floods["odd"]["duration_s"]}
    assert heard_s == pytest.approx(expected_s, abs=60)


def test_real_data_is_shown_first_and_never_mixed_with_simulated(influx, tega):
    write(influx, "Both", "lake_m=1", 1000)
    write(influx, "Both", "lake_m=3", 1001, simulated="true")
    write(influx, "Both 2", "lake_m=5", 1002)
    board, viewer = Provisioned(tega).board("overview"), Viewer(influx, 0, 1010)
    assert [row["Lake"] for row in viewer.panel(board, "Lake", station="Both")] == [1]
    assert [row["Lake"] for row in viewer.panel(board, "Lake", station="Both", simulated="true")] == [3]


@pytest.mark.parametrize(
    ("now_s", "state"),
    [
        (POWER_LOSS_S - 60, "Normal"),
        (POWER_LOSS_S + 60, "Alerting"),
        (POWER_LOSS_S + 600, "Normal"),
        (TRIP_S + 60, "Alerting"),
        (TRIP_S + 2000, "Alerting"),
    ],
)
def test_any_trip_alerts_and_a_latched_one_goes_on_alerting(influx, floods, tega, now_s, state):
    assert alert_state(influx, Provisioned(tega, simulated=True).rules["trip"], now_s) == state


def test_a_simulated_flood_neither_raises_a_real_alert_nor_hides_a_real_silence(influx, floods, tega):
    states = {name: alert_state(influx, rule, TRIP_S + 60) for name, rule in Provisioned(tega).rules.items()}
    assert states == {"lake": "KeepLast", "trip": "KeepLast", "silent": "Alerting"}


@pytest.mark.parametrize("name", ["Real", f"{ODD_NAME} 2", "$interval $timeFilter"])
def test_a_real_station_alerts_on_a_high_lake_a_failed_gauge_and_silence(influx, name):
    rules = Provisioned(parse_station(renamed_text(name))).rules
    write(influx, name, "lake_m=2.49,high_lake_m=2.5", 1000)
    write(influx, name, "lake_m=2.5,high_lake_m=2.5", 2000)
    write(influx, name, "high_lake_m=2.5", 3000)
    write(influx, f"{name} East", "lake_m=9,high_lake_m=2.5", 1000, 3000, 4000)

    def states(now_s):
        return [alert_state(influx, rules[rule], now_s) for rule in ("lake", "silent")]

    assert states(1010) == ["Normal", "Normal"]
    assert states(2010) == ["Alerting", "Normal"]
    assert states(3010) == states(4010) == ["KeepLast", "Alerting"]
    assert rules["silent"]["execErrState"] == "Alerting"  # InfluxDB itself is down
