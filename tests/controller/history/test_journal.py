import asyncio
import resource
import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest

from pumphouse.controller.history import keeper
from pumphouse.controller.history.checkpoint import Uptime
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.history.queries import History
from pumphouse.controller.history.writer import Writer
from pumphouse.plant.errors import InputError
from tests.controller.history.rig import START_S, Rig, event, record_flood
from tests.servers import eventually


async def scan_until(rig, condition):
    for _ in range(3000):
        await rig.scan()
        if condition():
            return
        await asyncio.sleep(0.02)
    pytest.fail("the condition never held")


@contextmanager
def no_room_on_the_disk():
    """The kernel refuses to write past the first byte of any file. Nothing may print meanwhile."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    keeper.log.disabled = True
    resource.setrlimit(resource.RLIMIT_FSIZE, (1, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        keeper.log.disabled = False


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(keeper, "RETRY_S", 0.05)


async def test_stopping_right_after_an_event_stores_it_and_the_memory(tmp_path, tega):
    with Rig(tmp_path, tega) as rig:
        assert rig.journal.memory is None
        await rig.scan(3)
        assert (await rig.command("mode", "B", "out_of_service", user="aoi")).done
    (entry,) = History(tmp_path).events(kinds=["command"])
    assert (entry.wall_s, entry.event.subject, entry.event.data["user"]) == (START_S + 4, "B", "aoi")
    with Rig(tmp_path, tega, START_S + 10) as rig:
        await rig.scan()
        assert rig.controller.view().groups["B"].mode == "out_of_service"
        assert rig.controller.troubles == {}


@pytest.mark.parametrize(
    ("boot", "uptime_s", "downtime_s"), [("first", 1007, 7), ("second", 40, 40), ("", 0, 0)]
)
async def test_the_clock_carries_on_by_the_downtime_that_is_certain(
    tmp_path, tega, monkeypatch, boot, uptime_s, downtime_s
):
    monkeypatch.setattr(Uptime, "now", lambda: Uptime("first", 1000))
    with Rig(tmp_path, tega) as rig:
        await rig.scan(5)
    monkeypatch.setattr(Uptime, "now", lambda: Uptime(boot, uptime_s))
    with Rig(tmp_path, tega, START_S + 86_400) as rig:
        assert rig.journal.resume_at_s == 5 + downtime_s


async def test_a_lost_link_is_stored_as_absent_and_never_as_zero(tmp_path, tega):
    with Rig(tmp_path, tega) as rig:
        await rig.scan(2)
        rig.plant.values = {}
        await rig.scan(30)
    rows = [
        row
        for _, row in rig.history.rows(["lake.level", "station.lake_m", "P1.power_kw", "station.power_kw"])
    ]
    assert (rows[1], rows[-1]) == ([1.7, 1.7, 0, 0], [None] * 4)
    assert [change.value for change in rig.history.changes() if change.tag == "power.ok"] == [True, None]


@pytest.mark.parametrize("step_s", [86_400, -86_400, -5])
async def test_a_step_of_the_wall_clock_is_marked_and_history_stays_in_order(tmp_path, tega, step_s):
    with Rig(tmp_path, tega) as rig:
        await rig.command("mode", "A", "manual")
        await rig.scan(9)
        rig.clock.wall += step_s
        await rig.command("mode", "B", "manual")
        await rig.scan(9)
        assert "clock-stepped" in rig.controller.troubles
        rig.clock.advance(600)
        await rig.scan()
        assert rig.controller.troubles == {}
    entries = list(rig.history.iter_events(kinds=["command", "system"]))
    assert [entry.event.subject for entry in entries][-3:] == ["A", "station", "B"]
    assert entries[-2].event.data["step_s"] == pytest.approx(step_s, abs=1.5)
    assert [scans for _, (scans,) in rig.history.rows(["station.scans"])] == list(range(1, 22))


async def test_a_clock_that_went_back_while_the_controller_was_down_is_marked(tmp_path, tega):
    for wall_s in (START_S, START_S - 3600):
        with Rig(tmp_path, tega, wall_s) as rig:
            await rig.scan()
    assert list(rig.controller.troubles) == ["clock-stepped"]


async def test_a_full_disk_raises_an_alarm_and_writing_resumes_with_nothing_lost(tmp_path, tega):
    with Rig(tmp_path, tega) as rig:
        await rig.scan()
        with no_room_on_the_disk():
            await scan_until(rig, lambda: "journal-failed" in rig.controller.troubles)
            reply = await rig.command("mode", "A", "manual")
            alarms = rig.controller.view().alarms
        assert reply.done and any("journal" in alarm.id for alarm in alarms)
        await scan_until(rig, lambda: not rig.controller.troubles)
    assert len(rig.sample_times()) == rig.controller.health.scans
    assert len(rig.history.events(kinds=["command"])) == 1


async def test_a_memory_that_a_full_disk_left_behind_is_known_to_be_old(tmp_path, tega):
    with Rig(tmp_path, tega) as rig:
        await rig.command("mode", "A", "out_of_service")
    with no_room_on_the_disk(), Rig(tmp_path, tega, START_S + 5) as rig:
        await scan_until(rig, lambda: "journal-failed" in rig.controller.troubles)
    with Rig(tmp_path, tega, START_S + 9000) as rig:
        await rig.scan()
        view = rig.controller.view()
    assert view.pumps["P3"].rest_left_s > 290
    assert view.groups["A"].mode == "out_of_service"


async def test_a_disk_that_hangs_delays_no_scan_and_costs_samples_before_events(tmp_path, tega, monkeypatch):
    released, write = threading.Event(), Writer.write
    monkeypatch.setattr(Writer, "write", lambda *arguments: released.wait(60) and write(*arguments))
    monkeypatch.setitem(keeper.QUEUE_LIMITS, keeper.Sample, 300)
    monkeypatch.setattr(keeper, "STALLED_S", 0.01)
    with Rig(tmp_path, tega) as rig:
        await rig.scan(400)
        await rig.command("mode", "A", "manual")
        assert "journal-failed" in rig.controller.troubles
        released.set()
    assert 0 < rig.journal.keeper.dropped == 401 - len(rig.sample_times())
    assert len(rig.history.events(kinds=["command"])) == 1


@pytest.mark.parametrize(
    "harm", ["garbage", "cut short", "old page", "foreign", "header", "schema", "column", "text"]
)
async def test_a_damaged_journal_is_kept_and_a_new_one_begins(tmp_path, tega, harm):
    with Rig(tmp_path, tega) as rig:
        await rig.scan(130)
    path = rig.history.path
    whole = path.read_bytes()
    with closing(sqlite3.connect(path)) as database:
        (page,) = database.execute("SELECT rootpage FROM sqlite_schema WHERE name = 'command_ids'").fetchone()
    damaged = {
        "garbage": b"rubbish" * 1000,
        "cut short": whole[:9000],
        "old page": whole[: (page - 1) * 4096] + b"\xff" * 4096 + whole[page * 4096 :],
        "foreign": whole[:68] + b"ELSE" + whole[72:],
        "header": whole[:47] + b"\x09" + whole[48:],
        "schema": whole.replace(b"TABLE pictures (", b"TABL\xff pictures ("),
        "column": whole.replace(b"count INTEGER", b"mount INTEGER"),
        "text": whole.replace(b'"simulated"', b'"\xffimulated"'),
    }[harm]
    path.write_bytes(damaged)
    with Rig(tmp_path, tega, START_S + 200) as rig:
        await scan_until(rig, lambda: "journal-damaged" in rig.controller.troubles)
        assert (await rig.command("mode", "A", "manual")).done
    assert (tmp_path / "journal-damaged-1.sqlite").read_bytes() == damaged
    assert min(rig.sample_times()) > START_S + 200
    assert len(rig.history.events(search="journal-damaged-1.sqlite", kinds=["system"])) == 1


@pytest.mark.parametrize("harm", ["count = 0", "data = 7"])
async def test_an_unreadable_newest_sample_does_not_keep_the_controller_from_starting(tmp_path, tega, harm):
    with Rig(tmp_path, tega) as rig:
        await rig.scan()
    with closing(sqlite3.connect(rig.history.path)) as database, database:
        database.execute(f"UPDATE samples SET {harm}")
    with Rig(tmp_path, tega, START_S + 200) as rig:
        await rig.scan()
        assert "journal-damaged" in rig.controller.troubles


async def test_a_journal_overwritten_while_in_use_is_noticed_though_writing_still_succeeds(
    tmp_path, tega, monkeypatch
):
    monkeypatch.setattr(keeper, "GLANCE_EVERY_S", 0.02)
    checked = threading.Event()
    monkeypatch.setattr(keeper.Keeper, "_check_every_page", lambda *_: checked.set())
    record_flood(tmp_path, tega, range(10))
    with Rig(tmp_path, tega, START_S + 20) as rig:
        await rig.scan()
        await eventually(lambda: checked.is_set() and len(rig.sample_times()) == 11)
        rig.history.path.write_bytes(b"rubbish" * 100)
        await eventually(lambda: rig.journal.keeper.damage)
        await rig.scan()
        assert "journal-damaged" in rig.controller.troubles
    assert rig.history.events(search="journal-damaged-1.sqlite", kinds=["system"])


async def test_a_journal_removed_while_in_use_is_begun_again(tmp_path, tega):
    with Rig(tmp_path, tega) as rig:
        await rig.scan()
        await eventually(rig.sample_times)
        for file in tmp_path.glob("journal.sqlite*"):
            file.unlink()
        await rig.scan()
    assert rig.sample_times() == [START_S + 2]


async def test_a_record_that_cannot_be_stored_blocks_nothing(tmp_path, tega):
    with Rig(tmp_path, tega) as rig:
        rig.journal.note(event("system", "station", "\ud800"))
        rig.journal.note(event("system", "station", "fine"))
    assert [entry.event.code for entry in rig.history.events()] == ["fine"]


def test_a_journal_of_a_newer_format_is_refused_and_left_alone(tmp_path, tega):
    Journal(tmp_path, tega).close()
    with closing(sqlite3.connect(tmp_path / "journal.sqlite")) as database:
        database.execute("PRAGMA user_version = 2")
    before = (tmp_path / "journal.sqlite").read_bytes()
    with pytest.raises(InputError, match=r"format 2.*upgrade Pumphouse"):
        Journal(tmp_path, tega)
    assert (tmp_path / "journal.sqlite").read_bytes() == before


async def test_history_carries_on_when_the_station_file_changes(tmp_path, tega, wet_well):
    for wall_s, station in ((START_S, tega), (START_S + 5, wet_well)):
        with Rig(tmp_path, station, wall_s) as rig:
            await rig.scan(2)
    assert [row for _, row in rig.history.rows(["lake.level", "P6.state"])] == [[1.7, 0]] * 2 + [
        [1.7, None]
    ] * 2
    assert [len(moment.view.pumps) for moment in rig.history.moments()] == [6, 6] + [len(wet_well.pumps)] * 2


async def test_a_backup_of_a_live_journal_is_whole_and_overwrites_nothing(tmp_path, tega):
    with Rig(tmp_path / "data", tega) as rig:
        await rig.scan(70)
        await eventually(lambda: len(rig.sample_times()) == 70)
        rig.history.backup(tmp_path / "copy.sqlite")
        with pytest.raises(InputError, match="choose another name"):
            rig.history.backup(rig.history.path)
    assert list(History(tmp_path / "copy.sqlite").rows(["lake.level"])) == list(
        rig.history.rows(["lake.level"])
    )
