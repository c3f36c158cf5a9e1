import asyncio
import csv
import io
import subprocess
import sys

import psutil
import pytest
from jsonschema import Draft202012Validator

from pumphouse.controller.console.api import state as state_module
from pumphouse.controller.console.api.spreadsheet import as_text
from pumphouse.controller.console.console import Extension
from tests.controller.console.rig import EPOCH_S, command, deaf_browser, fetch, poll, running
from tests.controller.console.samples import OUTLOOK, WEAR
from tests.servers import PATIENCE_S, eventually

HOUR = f"from_s={EPOCH_S}&to_s={EPOCH_S + 3600}"


async def rows_of(client, path):
    response = await fetch(client, path)
    return list(csv.reader(io.StringIO(await response.text("utf-8-sig"), newline="")))


async def test_a_commanded_start_shows_in_the_state_the_trend_the_export_and_the_report(wet_well, tmp_path):
    async with (
        running(wet_well, tmp_path, lake_m=1.9, river_m=6, inflow_m3_s=0.1) as rig,
        rig.client() as client,
    ):
        await command(client, "mode", target="North", value="manual")
        assert (await command(client, "handle", target="North", value="first"))["done"]
        await rig.hurry(lambda view: view.pumps["North"].run_hours > 0.05)
        state = await poll(client, "/api/state", lambda state: state["pumps"]["North"]["state"] == "running")
        assert state["lake_m"] == pytest.approx(rig.plant.levels_m()[0], abs=0.2)
        assert state["river_m"] == pytest.approx(6, abs=0.2)

        pumped_m3 = rig.plant.totals.pumped_m3
        report = await poll(
            client, "/api/report?day=2026-10-12", lambda day: day["station"]["volume_m3"] > 0.9 * pumped_m3
        )
        assert report["station"]["volume_m3"] < 1.1 * pumped_m3
        assert [report["pumps"][name]["starts"] for name in ("North", "South")] == [1, 0]
        trend = await poll(client, f"/api/trend?names=station.lake_m&{HOUR}", bool)
        lake_m = trend["series"]["station.lake_m"]["mean"]
        assert lake_m[0] == pytest.approx(1.9, abs=0.02) and lake_m[-1] is None
        header, first, *_ = await rows_of(client, f"/api/samples.csv?names=station.lake_m&{HOUR}")
        assert header == ["time", "station.lake_m (m)"] and first[0].startswith("2026-10-12T01:00:0")


async def test_each_command_is_journalled_with_who_when_and_the_outcome(guarded, tokens):
    async with guarded.client(tokens["operator"]) as client:
        assert (await command(client, "set", target="high_lake_m", value=2.8, note="typhoon"))["done"]
        assert not (await command(client, "set", target="high_lake_m", value=9))["done"]
        refused, done = await poll(client, "/api/events?kind=command", lambda entries: len(entries) == 2)
    assert [entry["event"]["data"]["done"] for entry in (done, refused)] == [True, False]
    assert (
        done["event"]["data"].items() >= {"user": "operator", "note": "typhoon", "source": "console"}.items()
    )
    assert EPOCH_S <= done["wall_s"] <= refused["wall_s"] <= guarded.wall_s()


async def test_refusals_and_the_log_come_in_japanese(demo):
    async with demo.client() as client:
        client.headers["Accept-Language"] = "ja"
        assert "手動" in (await command(client, "handle", target="A", value="first"))["text"]
        (entry,) = await poll(client, "/api/events?search=手動", bool)
    assert entry["event"]["code"] == "handle"


async def test_formulas_in_notes_and_targets_stay_text_in_the_export(demo):
    note = '=HYPERLINK("x","y"),\r\n;=1+1'
    async with demo.client() as client:
        await command(client, "reset", target="@SUM(1)", note=note)
        await poll(client, "/api/events?kind=command", bool)
        header, row = await rows_of(client, "/api/events.csv?kind=command")
    assert dict(zip(header, row, strict=True)).items() >= {"note": f"'{note}", "subject": "'@SUM(1)"}.items()


@pytest.mark.parametrize("cell", ["+1", "-1+2", "\t=1", "\r=1", "＝1"])
def test_every_way_to_begin_a_formula_is_disarmed(cell):
    assert as_text(cell) == f"'{cell}"


@pytest.mark.parametrize(
    "query",
    [
        "trend",
        f"trend?names=nothing&{HOUR}",
        f"samples.csv?names=nothing&{HOUR}",
        "trend?names=station.lake_m&from_s=nan&to_s=1",
        "trend?names=station.lake_m&from_s=2&to_s=1",
        f"trend?names=station.lake_m&{HOUR}&points=1000000",
        "events?before=99999999999999999999",
        "events?limt=5",
        "report?day=9999-12-31",
    ],
)
async def test_a_bad_query_gets_a_reason(demo, query):
    async with demo.client() as client:
        await poll(client, "/api/columns", bool)
        answer = await poll(client, f"/api/{query}", bool, status=400)
    assert answer["error"] and str(demo.data) not in answer["error"]


async def test_every_answer_fits_the_openapi_document(tega, tmp_path):
    queries = {"/api/trend": f"?names=station.lake_m&{HOUR}", "/api/report": "?day=2026-10-12"}
    hooks = {"outlook": lambda: OUTLOOK, "wear": lambda pump: WEAR}
    async with running(tega, tmp_path, lake_m=2.0, **hooks) as rig, rig.client() as client:
        rig.inject("sensor-open:well.level")
        await rig.hurry(lambda view: view.flow_m3_s and view.alarms)
        await poll(client, "/api/events", bool)
        document = await poll(client, "/api/openapi.json", bool)
        checked = set()
        for path, operations in document["paths"].items():
            content = operations.get("get", {}).get("responses", {}).get("200", {}).get("content", {})
            if schema := content.get("application/json", {}).get("schema"):
                response = await fetch(client, path.replace("{name}", "P1") + queries.get(path, ""))
                assert response.status == 200, path
                Draft202012Validator(schema | {"components": document["components"]}).validate(
                    await response.json()
                )
                checked.add(path)
    assert checked > {"/api/state", "/api/events", "/api/report", "/api/outlook", "/api/pumps/{name}/wear"}


async def test_when_scans_stop_health_fails_and_commands_are_not_left_waiting(demo):
    demo.scanning.cancel()
    demo.controller.health.scanned_at_s -= 60
    async with demo.client() as client:
        assert (await fetch(client, "/healthz")).status == 503
        assert "not scanning" in (await command(client, "reset"))["error"]
        await poll(client, "/api/state", lambda state: not state["scanning"])
        demo.console.paused = True
        assert (await fetch(client, "/healthz")).status == 200
        assert "paused" in (await command(client, "reset"))["text"]


async def test_the_controller_can_be_swapped_under_an_open_stream(tega, demo, tmp_path_factory):
    async with (
        running(tega, tmp_path_factory.mktemp("other"), river_m=7.0) as other,
        demo.client() as client,
        client.ws_connect("/api/live") as stream,
        asyncio.timeout(PATIENCE_S),
    ):
        assert (await stream.receive_json())["river_m"] < 5
        demo.console.controller = other.controller
        while (await stream.receive_json())["river_m"] < 5:
            pass
        await command(client, "emergency_stop")
        assert other.view.emergency_stop and not demo.view.emergency_stop


async def test_a_browser_that_never_reads_is_dropped(tega, tmp_path, monkeypatch):
    monkeypatch.setattr(state_module, "SEND_PATIENCE_S", 0.5)
    filler = "x" * 200_000  # fills the socket's buffers in a few ticks
    async with running(tega, tmp_path, extension=Extension(state=lambda: filler)) as rig:
        with deaf_browser(rig.port) as deaf:

            def is_served():
                return deaf.getsockname() in [each.raddr for each in psutil.Process().net_connections()]

            await eventually(is_served)
            await eventually(lambda: not is_served())


def test_serving_needs_no_heavy_library():
    code = "import sys, pumphouse.controller.console.server as s; s.Assets(None); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"plotly", "numpy", "scipy"} & set(modules.split())
