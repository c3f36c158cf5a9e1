import asyncio
import errno
import time
from contextlib import asynccontextmanager, closing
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


@asynccontextmanager
async def seasonal(folder):
    """One run of a controller that has an irrigation season. It gives the level in force at a wall time."""
    station, clock = edited_station(append=IRRIGATION), RealClock(0.1)
    async with wired(station) as (_, wire):
        with closing(Journal(folder, station)) as journal:
            controller = Controller(Logic(station, journal.memory), wire, clock)
            journal.attach(controller)
            calendar = Calendar(controller, journal.history)

            async def level_at(wall_s, set_m=None):
                clock.wall_s = lambda: wall_s
                work = (
                    controller.submit(Command("set", "seasonal_level_m", set_m)) if set_m else calendar.look()
                )
                task = asyncio.create_task(work)
                while not task.done():
                    await controller.scan_once()
                await task
                return controller.view().settings["seasonal_level_m"].value

            yield level_at


async def test_the_seasonal_level_turns_at_the_stations_own_midnight(tmp_path):
    async with seasonal(tmp_path) as level_at:
        moments_s = (unix_s(3, 31, 14), unix_s(3, 31, 15), unix_s(8, 31, 14), unix_s(8, 31, 15))
        assert [await level_at(wall_s) for wall_s in moments_s] == [1.8, 2.2, 2.2, 1.8]


@pytest.mark.parametrize("set_m", [1.8, 2.0])
async def test_an_operators_level_stands_across_a_restart_until_the_season_turns(tmp_path, set_m):
    async with seasonal(tmp_path) as level_at:
        assert await level_at(unix_s(8, 28)) == 2.2
        assert await level_at(unix_s(8, 29), set_m) == set_m
    async with seasonal(tmp_path) as level_at:
        assert await level_at(unix_s(8, 30)) == set_m
    async with seasonal(tmp_path) as level_at:
        assert await level_at(unix_s(9, 2)) == 1.8


def test_watching_shows_the_racks_outputs_and_leaves_the_stored_modes_alone(tega):
    stored = Memory(groups={"A": GroupMemory("manual")})
    logic, plant = WatchingLogic(tega, stored), steady_plant(tega, 2.5, 5, 10)
    commands = [Command("mode", "A", "auto"), Command("acknowledge")]
    scan = logic.scan(0, Inputs(plant.read() | plant.outputs | {"V2.run": True}), commands)
    assert [reply.done for reply in scan.replies] == [False, True]
    assert [tag for tag, is_on in scan.outputs.items() if is_on] == ["V2.run"]
    assert logic.view().signals["V2.run"]
    assert logic.view().groups["A"].mode == "local"
    assert logic.memory().groups == stored.groups


def test_watching_blames_no_machine_for_ignoring_outputs_that_were_never_written(tega):
    logic, plant = WatchingLogic(tega, None), steady_plant(tega, lake_m=2.0, river_m=1.0, inflow_m3_s=10)
    for now_s in range(0, 600, 10):
        logic.scan(now_s, Inputs(plant.read() | plant.outputs))
    assert logic.view().alarms == []
