"""`pumphouse train`, as a command and in Chromium."""

import json
import select
import socket
from contextlib import ExitStack

import pytest
from playwright.async_api import expect

from pumphouse.sim.trainer.classroom import Enrolment
from pumphouse.sim.trainer.lesson import load_lesson
from pumphouse.sim.trainer.results import read_results
from pumphouse.sim.trainer.server import serve_lesson
from tests.browser import assert_accessible, open_page
from tests.servers import InfluxServer, eventually, wait_for
from tests.sim.trainer.drill import DRILL
from tests.support import edited_text
from tests.system.processes import start


def test_the_list_names_the_lessons_from_easy_to_hard(cli):
    lessons = cli("train", "--list", "--json").json["scenarios"]
    assert (len(lessons), lessons[0]["name"], lessons[-1]["name"]) == (12, "first-start", "typhoon")


def test_results_are_kept_for_each_trainee(cli, tmp_path):
    def played(operator, trainee):
        return cli(
            "train", "first-start", "--operator", operator, "--trainee", trainee, "--data", tmp_path, "--json"
        )

    assert played("model", "佐藤 健").json["passed"]
    assert not played("idle", "Ito").json["passed"]
    assert played("model", "Ito").json["score"] == 100
    (tmp_path / "results" / "Ito" / "torn.json").write_text('{"format": 1, "sco')

    listed = cli("train", "--results", "--trainee", "ito", "--data", tmp_path, "--json")
    assert [(each["lesson"], each["passed"]) for each in listed.json["results"]] == [
        ("first-start", False),
        ("first-start", True),
    ]
    assert "torn.json" in listed.err
    assert "佐藤 健" in cli("train", "--results", "--data", tmp_path).out


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ([], "name a lesson"),
        (["frist-start"], "did you mean first-start?"),
        (["missing.toml"], "missing.toml: there is no such file"),
        (["first-start", "--json"], "add --operator"),
        (["first-start", "--trainee", "../other"], "cannot name a folder"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, told):
    outcome = cli("train", *arguments)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert told in outcome.err


def test_the_servers_that_a_station_file_names_see_no_connection(tmp_path):
    with ExitStack() as stack:
        servers = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        rack, influx, broker = (server.getsockname()[1] for server in servers)
        station = tmp_path / "station.toml"
        text = edited_text(
            ("[influx]", f'[influx]\nurl = "http://127.0.0.1:{influx}"'),
            append=f'[mqtt]\nurl = "mqtt://127.0.0.1:{broker}"\n'
            f'[io.devices.rack]\nhost = "127.0.0.1"\nport = {rack}',
        )
        station.write_text(text, encoding="utf-8")
        place = ("--station", station, "--data", tmp_path / "data", "--port", 0)

        with start(tmp_path, "train", "first-start", *place, "--no-browser") as trainer:
            desk = "/api" + trainer.wait_for_line(r"/instructor/\S+(?=\n)")[0]
            trainer.request(desk, {"action": "resume"})
            _, reply = trainer.request("/api/commands", {"action": "handle", "target": "A", "value": "first"})
            assert json.loads(reply)["done"]
            trainer.request(desk, {"action": "speed", "value": 600})
            wait_for(lambda: trainer.state()["extension"]["result"])
            assert trainer.state()["extension"]["result"]["passed"]
            assert trainer.terminate() == 0
        assert not select.select(servers, [], [], 0)[0]

        with start(tmp_path, "run", *place):  # the same file does lead to all three
            wait_for(lambda: len(select.select(servers, [], [], 0)[0]) == 3)


def test_telemetry_that_is_asked_for_is_tagged_as_simulated(cli, tmp_path):
    (lesson := tmp_path / "drill.toml").write_text(DRILL)
    with InfluxServer(tmp_path) as database:
        assert cli("train", lesson, "--operator", "model", "--influx-url", database.url, "--json").json[
            "passed"
        ]
        rows = database.query("SELECT * FROM station")
    assert len(rows) >= 120
    assert {row["simulated"] for row in rows} == {"true"}


def button(place, name):
    return place.get_by_role("button", name=name, exact=True)


async def move_handle(page, position):
    await button(page.get_by_role("region", name="Pair A"), position).click()
    async with page.expect_response("**/api/commands"):
        await button(page, "Confirm").click()


async def test_a_trainee_plays_from_briefing_to_debrief_with_a_rewind(tega, tmp_path):
    enrolment = Enrolment(load_lesson("second-pump", tega), 0, "Sato", tmp_path)
    async with serve_lesson(enrolment, 0) as served, open_page(served.trainee_url) as page:
        room, first = served.classroom, page.get_by_role("group", name="P1")
        desk = await page.context.browser.new_page()
        await desk.goto(served.instructor_url)
        await expect(page.locator(".mark")).to_contain_text("TRAINING")
        await expect(page.locator(".briefing")).to_contain_text("Bring P2 in beside it")
        await assert_accessible(page)

        await button(desk, "1×").click()
        await button(page, "Begin the lesson").click()
        await button(page, "Hint (costs points)").click()
        await expect(page.locator(".messages")).to_contain_text("names all that should run")
        await button(desk, "Save a snapshot").click()
        await expect(button(desk, "Go back to this")).to_be_visible()

        await move_handle(page, "P2")  # the typical mistake
        await button(desk, "20×").click()
        await expect(first).to_contain_text("Stopp")
        await desk.get_by_label("Fault", exact=True).select_option("sensor-open")
        await desk.get_by_label("Where").select_option("well.level")
        await button(desk, "Inject").click()
        await expect(desk.get_by_role("row", name="well.level").first).to_contain_text("no signal")
        await assert_accessible(desk)

        await button(desk, "Go back to this").first.click()
        await expect(page.locator(".mark")).to_contain_text("Paused")
        await expect(first).to_contain_text("Running")
        await button(desk, "1×").click()
        await button(desk, "Run the clock").click()
        await eventually(lambda: room.phase == "running")
        await move_handle(page, "Parallel")
        await page.get_by_label("Field work").select_option("read-staff")
        await page.get_by_label("Where").select_option("lake")
        await button(page, "Begin the job").click()
        await expect(page.locator(".job")).to_contain_text("Read a staff gauge: Lake")
        await button(desk, "600×").click()
        await expect(page.locator(".verdict")).to_contain_text("Passed")

        async with page.expect_download() as download:
            await page.get_by_role("link", name="Save the debrief").click()
        await (await download.value).save_as(tmp_path / "debrief.html")
        await desk.close()
        await page.context.set_offline(True)
        await page.goto((tmp_path / "debrief.html").as_uri())
        await expect(page.locator(".js-plotly-plot .scatterlayer .trace")).to_have_count(8)
        await expect(page.locator("main")).to_contain_text("Try it again without the hints")
        await expect(page.locator("main")).to_contain_text("The staff reads 1.95 m")
        await expect(page.locator("main")).not_to_contain_text("sensor-open")

    (record,), _ = read_results(tmp_path, "Sato")
    assert (record.passed, record.rewinds, record.measures["P1.stops"]) == (True, 1, 0)
