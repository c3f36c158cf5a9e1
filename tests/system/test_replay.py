"""`pumphouse replay`, on journals of simulated floods whose inflow is known."""

import json
import re

import pytest
from playwright.async_api import expect

from pumphouse.controller.history.recorder import Recorder
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station import example_text
from pumphouse.sim.physics import Fault, Weather
from pumphouse.sim.replay.player import serve_recording
from pumphouse.sim.replay.recording import Recording
from pumphouse.sim.rig import Rig
from pumphouse.sim.trainer.lesson import load_lesson
from pumphouse.sim.trainer.session import Session
from tests.browser import assert_accessible, open_page
from tests.system.processes import start

BEGAN_S = 1_570_838_400  # 2019-10-12 09:00 in Tokyo
HOUR_S = 3600
# The sluice drains the lake for the first hour, and then the river shuts it.
FLOOD = Weather(
    Polyline([0, HOUR_S, 1.5 * HOUR_S], [1.6, 1.6, 4.0]), Polyline([0, 2 * HOUR_S, 4 * HOUR_S], [60, 150, 40])
)
SILENCE_S = (3 * HOUR_S, 3.5 * HOUR_S)


def record(folder, rig, duration_s, silence_s=(0, 0)):
    def observe(scan):
        if not silence_s[0] < rig.time_s < silence_s[1]:
            recorder.record(BEGAN_S + rig.time_s, rig.logic.view(), scan)

    with Recorder(rig.station, folder=folder, every_s=rig.longest_stride_s) as recorder:
        rig.observers.append(observe)
        rig.run_until(duration_s)
    return folder


@pytest.fixture(scope="module")
def journal(tega, tmp_path_factory):
    rig = Rig(tega, FLOOD, lake_m=2.0, faults=[Fault("lube-loss", "P1", 2 * HOUR_S)], longest_stride_s=20)
    return record(tmp_path_factory.mktemp("flood"), rig, 4 * HOUR_S, SILENCE_S)


async def test_an_incident_is_stepped_through_in_the_console(tega, journal):
    recording = Recording(journal, tega, BEGAN_S + 1.9 * HOUR_S, None)
    async with serve_recording(recording, 0) as (url, _), open_page(url) as page:
        first, clock = page.get_by_role("group", name="P1"), page.locator(".tools time")
        await expect(page.locator(".mark")).to_contain_text("REPLAY")
        await expect(first).to_contain_text("Running")
        await expect(page.get_by_role("button", name="EMERGENCY STOP")).to_be_disabled()

        await page.get_by_role("button", name="Next event").click()
        await expect(page.locator(".alarm-strip")).to_contain_text("P1 lost its bearing oil")
        await expect(first).to_contain_text("Tripped")
        await expect(clock).to_contain_text("2019-10-12 11:00")
        await assert_accessible(page)
        await page.get_by_role("button", name="−1 min").click()
        await expect(first).to_contain_text("Running")

        await page.get_by_role("slider").fill(str(round(BEGAN_S + SILENCE_S[0] + 900)))
        await expect(page.locator(".replay")).to_contain_text("Nothing was recorded at this time")
        await page.get_by_role("button", name="600×").click()
        await page.get_by_role("button", name="Play").click()
        await expect(clock).to_contain_text("12:59")
        await expect(page.get_by_role("button", name="Play")).to_be_visible()


def test_the_command_serves_the_period_and_leaves_the_journal_as_it_was(journal, tmp_path):
    before = (journal / "journal.sqlite").read_bytes()
    with start(
        tmp_path, "replay", journal, "--from", "2019-10-12 11:30", "--port", 0, "--no-browser"
    ) as replay:
        state = replay.state()
        assert (state["pumps"]["P1"]["state"], state["river_m"]) == ("tripped", pytest.approx(4.0, abs=0.002))
        assert not json.loads(replay.request("/api/commands", {"action": "reset"})[1])["done"]
        assert replay.request("/api/replay", {"action": "seek", "value": BEGAN_S})[0] == 400
        assert replay.terminate() == 0
    assert (journal / "journal.sqlite").read_bytes() == before


def test_a_period_becomes_a_lesson_with_the_river_and_inflow_that_it_had(cli, tega, journal, tmp_path):
    path = tmp_path / "flood.toml"
    assert cli("replay", journal, "--to", "2019-10-12 12:00", "--lesson", path).err == ""

    weather = Session(load_lesson(str(path), tega), 0).rig.plant.weather
    came_m3 = weather.inflow_m3(3 * HOUR_S) - weather.inflow_m3(0)
    assert came_m3 == pytest.approx(FLOOD.inflow_m3(3 * HOUR_S), rel=0.02)
    for time_s in (0.5 * HOUR_S, 1.25 * HOUR_S, 2.5 * HOUR_S):
        assert weather.river_m(time_s) == pytest.approx(FLOOD.river_m(time_s), abs=0.02)
        assert weather.inflow_m3_s(time_s) == pytest.approx(FLOOD.inflow_m3_s(time_s), rel=0.1)
    passed = [cli("train", path, "--operator", each, "--json").json["passed"] for each in ("model", "idle")]
    assert passed == [True, False]


def test_a_silence_in_the_period_is_pointed_out(cli, journal, tmp_path):
    outcome = cli("replay", journal, "--from", "2019-10-12 11:50", "--lesson", tmp_path / "flood.toml")
    assert re.search(r"nothing is known from \S+ (11:59|12:00):\d\d to \S+ 12:30", outcome.err)


def test_another_stations_journal_needs_its_file_and_then_makes_a_lesson(cli, wet_well, tmp_path):
    rig = Rig(wet_well, Weather.steady(6, 0.2), lake_m=1.9, longest_stride_s=5)
    data = record(tmp_path / "data", rig, 1800)
    (station := tmp_path / "station.toml").write_text(example_text("wet-well"), encoding="utf-8")
    lesson = tmp_path / "storm.toml"

    assert "its pumps are North, South, which are not Tega's" in cli("replay", data, "--lesson", lesson).err
    assert cli("replay", data, "--lesson", lesson, "--station", station).code == 0
    inflows = [flow for _, flow in load_lesson(str(lesson), wet_well).file.weather.inflow_m3_s]
    assert inflows == pytest.approx([0.2] * len(inflows), rel=0.1)
    assert sum(inflows) / len(inflows) == pytest.approx(0.2, rel=0.02)
    assert cli("train", lesson, "--station", station, "--operator", "model", "--json").json["passed"]
    assert "already exists" in cli("replay", data, "--lesson", lesson, "--station", station).err


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["--from", "2020-01-01 00:00"], "between 2019-10-12 09:00:00 and 2019-10-12 12:59"),
        (["--from", "2019-10-12 11:00", "--to", "2019-10-12 10:00"], "--to: it is not after --from"),
        (["--from", "yesterday-ish"], "--from: "),
    ],
)
def test_a_period_that_cannot_be_shown_gets_a_message(cli, journal, arguments, told):
    outcome = cli("replay", journal, *arguments)
    assert outcome.code == 2
    assert told in outcome.err


def test_a_place_with_no_journal_gets_a_message(cli, tmp_path):
    assert "there is no journal here" in cli("replay", tmp_path).err
    (tmp_path / "journal.sqlite").write_text("not a database" * 100)
    assert "cannot read the journal" in cli("replay", tmp_path).err
