"""The files that `pumphouse dashboards` writes."""

import json
import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft7Validator

from pumphouse.plant.station import example_text, parse_station
from tests.dashboards.grafana import Provisioned
from tests.dashboards.stations import ODD_NAME, renamed_text, two_types_text

COMMITTED = Path(__file__).parents[2] / "deploy" / "grafana"
COMPOSE_OPTIONS = ("--simulated", "--influx-url", "http://influxdb:8086")
BUILT_IN_SOURCES = {("datasource", "-- Mixed --"), ("__expr__", "__expr__")}
CORE_PANELS = {"stat", "state-timeline", "table", "timeseries", "xychart"}


@pytest.fixture(scope="module", params=[example_text("tega"), two_types_text()], ids=["tega", "odd"])
def provisioned(request):
    return Provisioned(parse_station(request.param))


def texts(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8") for path in files}


def objects(value):
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from objects(inner)


def test_the_committed_files_have_not_drifted(cli, tmp_path):
    assert cli("dashboards", *COMPOSE_OPTIONS, tmp_path).code == 0
    mend = f"run: pumphouse dashboards {' '.join(COMPOSE_OPTIONS)} deploy/grafana"
    assert texts(tmp_path) == texts(COMMITTED), mend


def test_dashboards_panel_options_and_rules_fit_grafanas_schemas(provisioned, shared):
    def validate(value, file, definition):
        schema = json.loads((shared / "grafana-schema" / f"{file}.jsonschema.json").read_text())
        Draft7Validator(schema | {"$ref": f"#/definitions/{definition}"}).validate(value)

    for board in provisioned.boards:
        validate(board, "dashboard", "Dashboard")
        for panel in board["panels"]:
            file = panel["type"].replace("-", "")
            validate(panel["options"], file, "Options")
            if custom := panel["fieldConfig"]["defaults"].get("custom"):
                validate(custom, file, "FieldConfig")
    for rule in provisioned.rules.values():
        validate(rule, "alerting", "Rule")


def test_every_data_source_that_is_named_is_provisioned(provisioned):
    sources = yaml.safe_load(provisioned.files["datasources/pumphouse.yaml"])["datasources"]
    defined = {(source["type"], source["uid"]) for source in sources}
    everything = list(objects([provisioned.boards, provisioned.group]))
    named = {
        (each["datasource"]["type"], each["datasource"]["uid"]) for each in everything if "datasource" in each
    }
    assert named - BUILT_IN_SOURCES == defined
    for each in everything:
        if "datasourceUid" in each:
            assert each["datasourceUid"] == each["model"]["datasource"]["uid"]


def test_panels_are_core_ones_with_a_version_a_unit_and_a_place_of_their_own(provisioned):
    for board in provisioned.boards:
        cells = []
        for panel in board["panels"]:
            assert panel["type"] in CORE_PANELS
            assert panel["pluginVersion"] and panel["fieldConfig"]["defaults"]["unit"]
            x, y, width, height = (panel["gridPos"][key] for key in "xywh")
            cells += [(x + right, y + down) for right in range(width) for down in range(height)]
        assert len(cells) == len(set(cells)) and max(cells)[0] == 23, board["title"]


def test_each_pump_is_offered_with_the_curve_of_its_own_type():
    boards = [
        board for board in Provisioned(parse_station(two_types_text())).boards if "pumps" in board["uid"]
    ]
    shut_off = {
        board["templating"]["list"][-1]["query"]: each["csvContent"].splitlines()[1]
        for board in boards
        for each in objects(board)
        if "Curve head" in each.get("csvContent", "")
    }
    assert shut_off == {"北-1": "0,10.5", "南": "0,11.5"}


def test_a_name_in_an_alert_is_neither_an_environment_variable_nor_a_template():
    files = Provisioned(parse_station(two_types_text())).files
    (text,) = (text for name, text in files.items() if name.startswith("alerting/"))
    rule = yaml.safe_load(text)["groups"][0]["rules"][0]
    assert rule["title"] == f"{ODD_NAME.replace('$', '$$')}: high lake"
    assert rule["labels"]["station"].endswith('[$$HOME] {{"{{"}}x}}')


def test_stations_with_like_names_share_a_folder_without_clashing(cli, tmp_path):
    names = ["手賀沼", "印旛沼", "A very long name, east", "A very long name, west", "../tega", "Tega"]
    for name in names:
        (tmp_path / "station.toml").write_text(renamed_text(name), encoding="utf-8")
        for flag in (["--simulated"], []):
            assert (
                cli("dashboards", "--station", tmp_path / "station.toml", *flag, tmp_path / "out").code == 0
            )
    loaded = [json.loads(text) for name, text in texts(tmp_path / "out").items() if name.endswith(".json")]
    titled = [each for each in objects(loaded) if "uid" in each and "title" in each]
    assert len(titled) == 5 + len(names) * (1 + 2 * 3)
    assert len({each["uid"] for each in titled}) == len({each["title"] for each in titled}) == len(titled)
    assert all(re.fullmatch(r"[a-z0-9-]{1,40}", each["uid"]) for each in titled)


def test_the_data_source_follows_the_station_file_and_holds_no_secret(cli, tmp_path):
    text = example_text("wet-well") + '[influx]\nurl = "https://db.example:8086"\ndatabase = "2024"\n'
    (tmp_path / "station.toml").write_text(text)
    written = cli("dashboards", "--station", tmp_path / "station.toml", "--json", tmp_path / "out").json
    files = texts(tmp_path / "out")
    source = yaml.safe_load(files["datasources/pumphouse.yaml"])["datasources"][0]
    assert sorted(written["files"]) == sorted(files)
    assert (source["url"], source["jsonData"]["dbName"]) == ("https://db.example:8086", "2024")
    assert source["secureJsonData"] == {"password": "$PUMPHOUSE_INFLUX_PASSWORD"}


def test_bad_input_gets_a_message_and_writes_nothing(cli, tmp_path):
    (tmp_path / "file").write_text("kept")
    bad_url = cli("dashboards", "--influx-url", "influxdb:8086", tmp_path)
    not_a_folder = cli("dashboards", tmp_path / "file")
    assert (bad_url.code, not_a_folder.code) == (2, 2)
    assert "--influx-url" in bad_url.err and "cannot write" in not_a_folder.err
    assert texts(tmp_path) == {"file": "kept"}
