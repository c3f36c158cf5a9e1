import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumphouse.controller.history.blocks import LARGEST, MISSING, Block, pack_rows
from pumphouse.controller.history.database import JournalError
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.history.pruning import LONG_LIVED, SLACK
from pumphouse.controller.history.queries import History
from pumphouse.controller.history.recorder import Recorder
from pumphouse.controller.logic.messages import Scan
from pumphouse.controller.logic.phrase import say
from pumphouse.plant.errors import InputError
from tests.controller.history.rig import QUIET, START_S, Flood, event, record_flood
from tests.support import edited_station

TIMES_S = [*range(-600, 630), *range(3600, 200_000, 400)]
HOT = say("{pump} tripped: {cause}", pump="P1", cause=say("hot bearing"))
EVENTS = {
    -10: [event("start", "P1", "motor"), event("alarm", "lake.high", "raised")],
    10: [event("trip", "P1", "hot", HOT), event("alarm", "P1.hot", "raised"), event("start", "P2", "motor")],
    20: [
        event("command", "A", "reset", user="Aoi", note="100% 点検済み"),
        event("alarm", "P1.hot", "cleared"),
    ],
}


@pytest.fixture(scope="module")
def history(tmp_path_factory, tega):
    folder = tmp_path_factory.mktemp("a flood?#")
    record_flood(folder, tega, TIMES_S, EVENTS)
    return History(folder)


@given(st.lists(st.tuples(*[st.integers(-LARGEST, LARGEST) | st.just(MISSING)] * 3), min_size=1))
def test_packed_samples_come_back_exactly(rows):
    block = Block(len(rows), pack_rows(rows))
    assert block.rows() == rows


def test_rows_give_every_sample_of_the_period(history):
    rows = list(history.rows(["station.lake_m", "P1.volume_m3"], START_S + 59, START_S + 200))
    assert rows == [(START_S + time_s, [Flood.lake_m(time_s), 6 * time_s]) for time_s in range(59, 200)]
    assert history.span() == (START_S + TIMES_S[0], START_S + TIMES_S[-1])


@pytest.mark.parametrize(
    ("from_s", "to_s"), [(-50, 50), (7, 700), (-900, 8000), (0, 250_000), (-1e6, 2e6), (0, 3e7)]
)
def test_a_trend_of_any_span_agrees_with_the_samples_themselves(history, from_s, to_s):
    rows = list(history.rows(["P1.head_m"]))
    trend = history.trend(["P1.head_m"], START_S + from_s, START_S + to_s, points=100)
    assert 40 <= len(trend.times_s) <= 102
    series = trend.series["P1.head_m"]
    for begins_s, *found in zip(trend.times_s, series.min, series.mean, series.max, strict=True):
        heads = [head for wall_s, (head,) in rows if begins_s <= wall_s < begins_s + trend.step_s]
        assert found == ([min(heads), pytest.approx(fmean(heads)), max(heads)] if heads else [None] * 3)


def test_an_unknown_column_or_a_missing_journal_gets_a_message(history, tmp_path):
    with pytest.raises(InputError, match="nothing is sampled as 'lake'"):
        history.trend(["lake"], 0, 1)
    with pytest.raises(JournalError, match="name the data folder"):
        History(tmp_path).span()
    assert not list(tmp_path.iterdir())


def test_the_log_pages_from_newest_to_oldest_and_keeps_phrases_whole(history):
    first = history.events(limit=4)
    entries = first + history.events(before=first[-1].id)
    assert [entry.event for entry in reversed(entries)] == [
        each for events in EVENTS.values() for each in events
    ]
    assert list(history.iter_events()) == entries[::-1]


@pytest.mark.parametrize(
    ("wanted", "codes"),
    [
        ({"search": "BEARING p1"}, ["hot"]),
        ({"search": "軸受", "translations": {"hot bearing": "軸受過熱"}}, ["hot"]),
        ({"search": "点検 aoi"}, ["reset"]),
        ({"search": "%"}, ["reset"]),
        ({"search": "' OR 1 --"}, []),
        ({"kinds": ["start", "trip"], "subject": "P1"}, ["hot", "motor"]),
        ({"from_s": START_S + 11, "to_s": START_S + 21}, ["cleared", "reset"]),
    ],
)
def test_the_log_is_searched_by_words_kind_subject_and_time(history, wanted, codes):
    assert [entry.event.code for entry in history.events(**wanted)] == codes


def test_daily_totals_divide_at_the_stations_midnight(history):
    eve, day = history.daily_totals(date(2019, 10, 11), date(2019, 10, 12))
    assert (eve.pumps["P1"].volume_m3, eve.pumps["P1"].starts, eve.station.alarms) == (6 * 599, 1, 1)
    assert day.station.energy_kwh == pytest.approx(6 * 360 * 24, rel=0.005)
    assert day.pumps["P2"].run_hours == pytest.approx(24, rel=0.005)
    assert (day.station.starts, day.pumps["P1"].trips, day.pumps["P1"].alarms) == (1, 1, 1)


def test_alarm_statistics_know_what_was_standing_before_the_period(history):
    statistics = history.alarm_statistics(START_S, START_S + 100_000)
    assert (statistics.raised, list(statistics.standing)) == (1, ["lake.high"])


def test_replay_starts_anywhere_with_the_whole_picture(tmp_path, tega):
    flood = Flood(tega)
    with Recorder(tega, folder=tmp_path) as recorder:
        for time_s in range(100):
            view = flood.view(time_s, emergency_stop=time_s >= 70)
            view.signals.update({"P1.primed": time_s >= 5, "bilge.wet": time_s >= 71})
            recorder.record(START_S + time_s, view, Scan({}, EVENTS[10] if time_s == 70 else [], []))
    history = History(tmp_path)
    before, during, after = history.moments(START_S + 69, START_S + 72)
    assert [each.view.emergency_stop for each in (before, during, after)] == [False, True, True]
    assert (before.events, during.events, after.events) == ([], EVENTS[10], [])
    assert (before.view.now_s, before.view.lake_m, before.view.pumps["P1"].volume_m3) == (
        69,
        Flood.lake_m(69),
        414,
    )
    assert [(each.view.signals["P1.primed"], each.view.signals["bilge.wet"]) for each in (during, after)] == [
        (1, 0),
        (1, 1),
    ]
    assert history.signals_at(START_S + 71)["bilge.wet"] is False
    assert [(change.tag, change.value) for change in history.changes(START_S + 71)] == [("bilge.wet", True)]


def test_a_number_that_is_not_finite_is_stored_as_absent(tmp_path, tega):
    with Recorder(tega, folder=tmp_path) as recorder:
        recorder.record(START_S, Flood(tega).view(0, lake_m=float("nan"), river_m=float("inf")), QUIET)
    assert list(History(tmp_path).rows(["station.lake_m", "station.river_m"])) == [(START_S, [None, None])]


def test_thirty_days_of_six_noisy_pumps_fit_the_default_size(tmp_path, tega):
    sizes = []
    for minutes in (1, 21):
        record_flood(tmp_path / str(minutes), tega, range(60 * minutes + 1))
        sizes.append(History(tmp_path / str(minutes)).path.stat().st_size)
    room = (SLACK - sum(share for *_, share in LONG_LIVED)) * tega.journal.max_mb * 2**20
    assert (sizes[1] - sizes[0]) / 20 * 30 * 1440 < room


def test_a_full_journal_gives_up_its_oldest_samples_and_keeps_events_and_signal_states(tmp_path):
    station = edited_station(append="[journal]\nmax_mb = 1")
    record_flood(tmp_path, station, [*EVENTS, *range(60, 90_001, 60)], EVENTS)
    history = History(tmp_path)
    first_s, last_s = history.span()
    assert START_S + 10_000 < first_s < START_S + 85_000 and last_s == START_S + 90_000
    assert history.path.stat().st_size < 1.25 * 2**20
    assert len(history.events()) == 7 and history.signals_at(first_s)["power.ok"]
    assert history.trend(["P1.head_m"], first_s, first_s + 6000, 100).series["P1.head_m"].mean[0]
    assert history.trend(["P1.head_m"], START_S, last_s, 25).series["P1.head_m"].mean[12]
    assert next(history.moments()).view.pumps["P1"].state == "running"


def test_a_batch_run_never_mixes_with_existing_history(history, tega):
    with pytest.raises(InputError, match="already holds history"):
        Recorder(tega, folder=history.path.parent)


def test_a_journal_of_format_1_still_opens(tmp_path, wet_well):
    with closing(sqlite3.connect(tmp_path / "journal.sqlite")) as database:
        database.executescript(Path(__file__).with_name("journal-format-1.sql").read_text(encoding="utf-8"))
    journal = Journal(tmp_path, wet_well)
    journal.close()
    assert journal.keeper.damage is None and journal.resume_at_s >= 3
    assert [row for _, row in journal.history.rows(["lake.level"])] == [[1.7]] * 3
    assert journal.history.events(kinds=["command"])[0].event.data["note"] == "点検"
    assert next(iter(list(journal.history.moments())[-1].view.groups.values())).mode == "manual"
