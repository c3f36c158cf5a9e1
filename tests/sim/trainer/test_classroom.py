"""A lesson served live, through its HTTP routes."""

import json
import math
from contextlib import asynccontextmanager

import aiohttp
import pytest

from pumphouse.sim.trainer.classroom import Enrolment
from pumphouse.sim.trainer.results import read_results
from pumphouse.sim.trainer.server import serve_lesson
from pumphouse.sim.trainer.session import Session
from pumphouse.sim.trainer.snapshot import load_snapshot, restore
from tests.servers import eventually
from tests.sim.trainer.drill import drill, fault

START = {"action": "handle", "target": "A", "value": "first"}


class Seats:
    """Time moves only when the test ticks it."""

    def __init__(self, served, http):
        self.room, self.served, self.http = served.classroom, served, http
        self.desk = f"api/{served.instructor_url.removeprefix(served.trainee_url)}"

    async def ask(self, path, body=None, status=200):
        async with self.http.request(
            "POST" if body else "GET", self.served.trainee_url + path, json=body
        ) as answer:
            assert answer.status == status, await answer.text()
            return await answer.json()

    async def instruct(self, action, status=200, **more):
        return await self.ask(self.desk, {"action": action, **more}, status)


@asynccontextmanager
async def seated(lesson, data):
    async with serve_lesson(Enrolment(lesson, 5, "Sato", data), 0) as served, aiohttp.ClientSession() as http:
        served.playing.cancel()
        served.classroom.health.scanned_at_s = math.inf  # or the console would take it for dead
        yield Seats(served, http)


async def test_a_live_attempt_at_changing_speeds_equals_its_headless_replay(tega, tmp_path):
    lesson = drill(tega)
    async with seated(lesson, tmp_path) as seats:
        await seats.ask("api/training", {"action": "begin"})
        await seats.instruct("slow-for-alarms", value=0)
        for turn in range(40):
            await seats.instruct("speed", value=(1, 17.3, 600)[turn % 3])
            await seats.room.tick(0.137)
            await seats.ask(seats.desk)  # looking runs the preview
            if turn == 1:
                assert (await seats.ask("api/commands", START))["done"]
            if turn == 25:
                await seats.instruct("inject", target="hot-bearing:P1@0")
        await seats.instruct("speed", value=600)
        await seats.room.tick(1)
        live = seats.room.session
    (record,), _ = read_results(tmp_path, "Sato")
    again = restore(Session(lesson, 5), record.attempt)
    assert again.rig.snapshot() == live.rig.snapshot()
    assert again.tally.measures() == record.measures
    assert record.passed


async def test_the_screens_move_between_the_sessions_scans(tega, tmp_path):
    async with seated(drill(tega, ("[20, 4.7]", "[20, 8.1]")), tmp_path) as seats:
        await seats.instruct("resume")
        await seats.room.tick(2)
        scanned_s, before = seats.room.session.time_s, seats.room.view()
        await seats.room.tick(0.5)
        assert seats.room.session.time_s == scanned_s
        assert seats.room.view().river_m - before.river_m == pytest.approx(5 * 0.003, abs=0.001)


async def test_the_trainee_is_told_nothing_of_faults_or_the_true_state(tega, tmp_path):
    faults = fault("sensor-frozen", "river.level") + fault("lube-loss", "P3", "at_min = 19")
    async with seated(drill(tega, append=faults), tmp_path) as seats:
        await seats.instruct("resume")
        await seats.instruct("inject", target="air-leak:P2@0")
        await seats.room.tick(60)
        shown = {
            path: await seats.ask(f"api/{path}") for path in ("state", "training", "events", "openapi.json")
        }
        desk = await seats.ask(seats.desk)
        await seats.ask("debrief", status=409)
        for path, body in (
            ("instructor/x", None),
            ("api/instructor/é", None),
            ("api/instructor/x", {"action": "pause"}),
        ):
            await seats.ask(path, body, status=403)
        await seats.ask("api/training", {"action": "clear", "target": "air-leak:P2"}, status=400)

    river = next(reading for reading in desk["readings"] if reading["tag"] == "river.level")
    assert (river["true"], river["claimed"], shown["state"]["river_m"]) == pytest.approx(
        (4.6, 4.5, 4.5), abs=0.002
    )
    assert shown["state"]["mark"] == "training"
    secrets = ["sensor-frozen", "lube-loss", "air-leak"]
    assert all(secret in json.dumps(desk) for secret in secrets)
    secrets += [seats.desk.rpartition("/")[2], "Move the handle"]
    assert not [secret for secret in secrets if secret in json.dumps(shown)]


async def test_time_slows_for_an_alarm_until_the_trainee_responds(tega, tmp_path):
    async with seated(drill(tega, append=fault("power-loss", more="at_min = 1")), tmp_path) as seats:
        await seats.instruct("speed", value=600)
        await seats.instruct("resume")
        await seats.room.tick(1)
        assert 60 < seats.room.clock.position_s < 67
        await seats.ask("api/commands", {"action": "acknowledge"})
        await seats.room.tick(1)
        assert seats.room.clock.position_s > 660


async def test_a_rewind_takes_back_the_event_log_too_and_can_be_undone(tega, tmp_path):
    async def logged():
        return "handle is at" in json.dumps(await seats.ask("api/events"))

    async with seated(drill(tega), tmp_path) as seats:
        await seats.instruct("resume")
        await seats.room.tick(10)
        await seats.ask("api/commands", START)
        await seats.room.tick(40)
        assert await logged()

        await seats.instruct("rewind", value=50)
        assert (seats.room.phase, seats.room.view().groups["A"].handle) == ("paused", "stop")
        assert not await logged()
        assert not (await seats.ask("api/training", {"action": "rake-screen"}))["done"]

        await seats.instruct("restore", value=0)
        assert seats.room.view().pumps["P1"].state == "running"
        assert await logged()


async def test_an_unfinished_attempt_is_saved_when_the_trainer_ends_and_can_be_resumed(tega, tmp_path):
    lesson = drill(tega)
    enrolment = Enrolment(lesson, 5, "Sato", tmp_path)
    async with seated(lesson, tmp_path) as seats:
        await seats.instruct("resume")
        await seats.ask("api/commands", START)
        await seats.room.tick(40)
    (path,) = (tmp_path / "snapshots").iterdir()
    async with serve_lesson(enrolment, 0, load_snapshot(path, lesson)) as served:
        room = served.classroom
        assert (room.phase, room.view().pumps["P1"].state) == ("paused", "running")
        room.clock.speed = 600
        room.set_phase("running")
        await eventually(lambda: room.debrief)
        assert room.debrief.result.passed


@pytest.mark.parametrize(
    "order",
    [
        {"action": "speed", "value": 601},
        {"action": "speed", "value": True},
        {"action": "rewind", "value": 5},
        {"action": "restore", "value": 0},
        {"action": "inject", "target": "air-leak:P9@0"},
        {"action": "river_m", "value": 99},
        {"action": ["pause"]},
    ],
)
async def test_an_order_that_makes_no_sense_is_refused_and_changes_nothing(tega, tmp_path, order):
    async with seated(drill(tega), tmp_path) as seats:
        assert (await seats.ask(seats.desk, order, status=400))["error"]
        assert (seats.room.phase, seats.room.session.deeds) == ("briefing", [])
