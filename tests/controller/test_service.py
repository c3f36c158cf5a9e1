import asyncio
import errno
import time
from datetime import UTC, datetime
from pathlib import Path

import pytest

from pumphouse.controller import supervision
from pumphouse.controller.clock import RealClock
from pumphouse.controller.data_folder import claim_folder
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.logic.memory import GroupMemory, Memory
from pumphouse.controller.logic.messages import Command, Inputs
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.loop import Controller
from pumphouse.controller.seasons import Calendar
from pumphouse.controller.service import Service
from pumphouse.controller.watch_only import WatchingLogic
from pumphouse.sim.live import steady_plant
from tests.controller.fieldbus.rig import wired
from tests.servers import eventually
from tests.support import edited_station

IRRIGATION = '[[control.seasons]]\nfirst_day = "04-01"\nlast_day = "08-31"\nlevel_m = 2.2'


async def test_a_part_that_crashes_is_restarted_and_logged_once_while_scans_go_on(
    wet_well, tmp_path, caplog, monkeypatch
):
    monkeypatch.setattr(supervision, "FIRST_PAUSE_S", 0.05)
    scans_at_each_try = []

    async def crash():
        scans_at_each_try.append(controller.health.scans)
        raise RuntimeError("broken")

    journal = Journal(tmp_path, wet_well)
    async with wired(wet_well) as (_, wire):
        controller = Controller(Logic(wet_well, Memory()), wire, RealClock(0.01))
        service = Service(controller, journal)
        service.parts["planner"] = crash
        running = asyncio.create_task(service.run())
        await eventually(lambda: len(set(scans_at_each_try)) >= 3)
        running.cancel()
        await asyncio.wait([running])
    journal.close()
    assert scans_at_each_try[0] >= 1
    assert [record.levelname for record in caplog.records if "planner: broken" in record.message] == ["ERROR"]
    assert [entry.event.code for entry in journal.history.events(kinds=["system"])] == ["stopped", "started"]


async def test_scans_keep_their_grid_and_skip_the_turns_that_an_overrun_missed(monkeypatch):
    real_s = [500.0]

    async def sleep(duration_s):
        real_s[0] += duration_s

    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: real_s[0])
        patch.setattr(asyncio, "sleep", sleep)
        clock, began_s = RealClock(0.1, start_s=70), []
        for scan_s in (0.03, 0.07, 0.35, 0.01):
            real_s[0] += scan_s
            await clock.next_scan()
            began_s.append(clock.now_s())
    assert began_s == pytest.approx([70.1, 70.2, 70.6, 70.7])


def test_a_failed_disk_does_not_stop_the_controller_from_starting(tmp_path, monkeypatch, caplog):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "mkdir", full)
    with claim_folder(tmp_path / "data"):
        assert "control goes on" in caplog.text


def unix_s(month, day, hour=0):
    return datetime(2030, month, day, hour, tzinfo=UTC).timestamp()


class Seasons:
    """A controller with an irrigation season, whose wall clock a test sets."""

    def __init__(self, wire, settings, last_ran_s):
        self.clock = RealClock(0.1)
        logic = Logic(edited_station(append=IRRIGATION), Memory(settings=settings))
        self.controller = Controller(logic, wire, self.clock)
        self.calendar = Calendar(self.controller, last_ran_s)

    async def level_at(self, wall_s):
        self.clock.wall_s = lambda: wall_s
        looking = asyncio.create_task(self.calendar.look())
        while not looking.done():
            await self.controller.scan_once()
        return self.controller.view().settings["seasonal_level_m"].value


async def test_the_seasonal_level_turns_at_the_stations_own_midnight(tega):
    async with wired(tega) as (_, wire):
        seasons = Seasons(wire, {}, None)
        moments_s = (unix_s(3, 31, 14), unix_s(3, 31, 15), unix_s(8, 31, 14), unix_s(8, 31, 15))
        assert [await seasons.level_at(wall_s) for wall_s in moments_s] == [1.8, 2.2, 2.2, 1.8]


@pytest.mark.parametrize(
    ("settings", "last_ran_s", "level_m"),
    [
        ({}, None, 2.2),
        ({"seasonal_level_m": 2.0}, unix_s(5, 1), 2.0),
        ({"seasonal_level_m": 1.9}, unix_s(3, 1), 2.2),
    ],
    ids=["first start", "an operator's level stands", "the season turned while it was down"],
)
async def test_a_start_in_the_season_sets_the_level_unless_an_operator_has(
    tega, settings, last_ran_s, level_m
):
    async with wired(tega) as (_, wire):
        assert await Seasons(wire, settings, last_ran_s).level_at(unix_s(6, 1)) == level_m


def test_watching_shows_the_racks_outputs_and_leaves_the_stored_modes_alone(tega):
    stored = Memory(groups={"A": GroupMemory("manual")})
    logic, plant = WatchingLogic(tega, stored), steady_plant(tega, 2.5, 5, 10)
    commands = [Command("mode", "A", "auto"), Command("acknowledge")]
    scan = logic.scan(0, Inputs(plant.read() | plant.outputs | {"V2.run": True}), commands)
    assert [reply.done for reply in scan.replies] == [False, True]
    assert [tag for tag, is_on in scan.outputs.items() if is_on] == ["V2.run"]
    assert logic.view().groups["A"].mode == "local"
    assert logic.memory().groups == stored.groups
