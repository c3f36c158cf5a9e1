"""Against a real InfluxDB."""

import asyncio
import itertools

import pytest

from pumphouse.controller.history import forwarder
from pumphouse.controller.history.forwarder import InfluxForwarder
from pumphouse.controller.history.schema import COMMON_TAGS, MEASUREMENTS
from pumphouse.controller.history.sender import Sender
from pumphouse.controller.logic.phrase import say
from pumphouse.plant.errors import InputError
from pumphouse.plant.station.telemetry import InfluxSettings
from tests.controller.history.rig import START_S, Flood, Rig, event, record_flood, running
from tests.servers import InfluxServer, eventually
from tests.support import edited_station

ODD_NAME = """手賀 "No. 1", O'Neil/x=y #2 +%d"""
databases = (f"test{number}" for number in itertools.count())


@pytest.fixture(scope="module")
def influx(tmp_path_factory):
    with InfluxServer(tmp_path_factory.mktemp("influx"), http="max-body-size = 400000") as server:
        yield server


@pytest.fixture
def settings(influx, monkeypatch):
    monkeypatch.setattr(forwarder, "POLL_S", 0.05)
    monkeypatch.setattr(forwarder, "LONGEST_PAUSE_S", 0.1)
    return InfluxSettings(url=influx.url, database=next(databases), alarm_after_s=0.1)


def count(influx, settings, field="scans", measurement="health"):
    return sum(
        row["count"] for row in influx.query(f"SELECT count({field}) FROM {measurement}", settings.database)
    )


def test_a_flood_arrives_with_exactly_the_schemas_fields_and_odd_names_intact(influx, settings):
    station = edited_station(('name = "Tega"', f"name = '''{ODD_NAME}'''"), ('"P1"', '"１号機"'))
    note = 'a "b", c=d\\\ne\\'
    events = [
        event("step", "１号機", "priming", state="starting", lamp=6),
        event("alarm", "１号機.hot", "raised", priority="urgent"),
        event("trip", "１号機", "hot", latched=True),
        event("command", "A", "set", value=2.0, source="mqtt", user="葵", note=note, done=False),
        event("command", "A", "mode", value="auto", done=True),
        event("sluice", "sluice", "shut", say("The sluice shut")),
    ]
    record_flood(None, station, range(700), {5: events}, influx=settings)  # past the server's body limit

    def query(statement):
        return influx.query(statement, settings.database)

    for name, measurement in MEASUREMENTS.items():
        fields = {row["fieldKey"]: row["fieldType"] for row in query(f'SHOW FIELD KEYS FROM "{name}"')}
        assert fields == {field.name: field.type for field in measurement.fields}
        assert {row["tagKey"] for row in query(f'SHOW TAG KEYS FROM "{name}"')} == {
            *COMMON_TAGS,
            *measurement.tags,
        }
    quoted = ODD_NAME.replace("'", "\\'")
    rows = query(f"SELECT lake_m FROM station WHERE station = '{quoted}' AND simulated = 'true'")
    assert rows == [{"time": (START_S + at) * 10**9, "lake_m": Flood.lake_m(at)} for at in range(700)]
    assert len(query("SELECT head_m FROM pump WHERE pump = '１号機'")) == 700
    assert [row["note"] for row in query("SELECT note, done FROM command")] == [note.replace("\n", " "), None]


async def test_a_field_that_is_first_zero_and_then_a_half_keeps_one_type(tmp_path, tega, influx, settings):
    with Rig(tmp_path, tega) as rig:
        async with running(InfluxForwarder(rig.controller, rig.journal, settings).run()):
            for samples, reading in enumerate((0, 0.5, None, 1), 1):
                rig.plant.values["P1.vibration"] = reading
                rig.plant.values = {
                    tag: value for tag, value in rig.plant.values.items() if value is not None
                }
                await rig.scan()
                await eventually(lambda samples=samples: count(influx, settings) == samples)
    rows = influx.query("SELECT vibration_mm_s, state FROM pump WHERE pump = 'P1'", settings.database)
    assert [row["vibration_mm_s"] for row in rows] == [0, 0.5, None, 1]


async def test_a_rejected_point_is_set_aside_and_blocks_nothing(tmp_path, tega, influx, settings):
    influx.query(f"CREATE DATABASE {settings.database}")
    influx.post(f"/write?db={settings.database}", f'station lake_m="high" {START_S * 10**9}'.encode())
    with Rig(tmp_path, tega) as rig:
        async with running(InfluxForwarder(rig.controller, rig.journal, settings).run()):
            for samples in (5, 10):
                await rig.scan(5)
                await eventually(lambda samples=samples: rig.journal.forwarding.get("rejected") == samples)
    assert (count(influx, settings), count(influx, settings, "state", "pump")) == (10, 60)
    assert "field type conflict" in (tmp_path / "influx-rejected.txt").read_text()
    influx.query("DROP MEASUREMENT station", settings.database)
    influx.post(f"/write?db={settings.database}", (tmp_path / "influx-rejected.txt").read_bytes())
    assert count(influx, settings, "lake_m", "station") == 10
    assert rig.controller.troubles == {}


async def test_a_clock_stepped_back_onto_the_same_times_overwrites_no_point(tmp_path, tega, influx, settings):
    with Rig(tmp_path, tega) as rig:
        for _ in range(3):
            rig.clock.wall = START_S
            await rig.command("acknowledge")
            await rig.scan(69)
        async with running(InfluxForwarder(rig.controller, rig.journal, settings).run()):
            await eventually(lambda: count(influx, settings) == 210)
    assert count(influx, settings, "done", "command") == 3


def test_live_data_goes_first_while_a_backlog_drains(tmp_path, tega, influx, settings):
    record_flood(tmp_path, tega, range(2000))
    sender = Sender(tmp_path / "journal.sqlite", settings, pumps=6)
    sender.send_some()
    assert influx.query("SELECT last(scans) FROM health", settings.database)[0]["last"] == 2000
    assert count(influx, settings) < 1000 < sender.backlog
    while sender.backlog:
        sender.send_some()
    sender.close()
    assert count(influx, settings) == 2000


async def test_a_database_that_hangs_raises_an_alarm_and_gets_everything_later(
    tmp_path, tega, influx, settings
):
    settings = settings.model_copy(update={"timeout_s": 1})
    with Rig(tmp_path, tega) as rig:
        async with running(InfluxForwarder(rig.controller, rig.journal, settings).run()):
            with influx.frozen():
                await rig.scan(20)
                await eventually(lambda: "influx-down" in rig.controller.troubles)
                assert (await rig.command("mode", "A", "manual")).done
            await eventually(lambda: count(influx, settings) == 21 and not rig.controller.troubles)


async def test_a_restart_sends_only_what_is_unsent(tmp_path, tega, influx, settings):
    for wall_s in (START_S, START_S + 100):
        influx.query(f"DROP DATABASE {settings.database}")
        with Rig(tmp_path, tega, wall_s) as rig:
            await rig.scan(10)
            await eventually(lambda rig=rig, wall_s=wall_s: wall_s + 10 in rig.sample_times())
            async with running(InfluxForwarder(rig.controller, rig.journal, settings).run()):
                await eventually(lambda rig=rig: rig.journal.forwarding.get("backlog") == 0)
        assert count(influx, settings) == 10


async def test_over_tls_a_wrong_password_loses_nothing_and_a_mended_file_is_picked_up(
    tmp_path, tega, settings
):
    password = tmp_path / "password"
    password.write_text("wrong\n")
    with (
        InfluxServer(tmp_path / "influx", tls=True, login=("tega", "s3:cret")) as secure,
        Rig(tmp_path, tega) as rig,
    ):
        untrusting = InfluxSettings(
            url=secure.url, username="tega", password_file=str(password), alarm_after_s=0.1
        )
        with pytest.raises(InputError, match="CERTIFICATE_VERIFY_FAILED"):
            await asyncio.to_thread(record_flood, None, tega, [0], influx=untrusting)
        settings = untrusting.model_copy(update={"ca_file": str(secure.certificate)})
        await rig.scan(5)
        async with running(InfluxForwarder(rig.controller, rig.journal, settings).run()):
            assert "401" in str(await eventually(lambda: rig.controller.troubles.get("influx-down")))
            password.write_bytes(b"\xef\xbb\xbfs3:cret\r\n")
            await eventually(lambda: count(secure, settings) == 5)
