"""Time, faults, field work, weather and marking within one attempt."""

import json
import random
from pathlib import Path

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.sim.trainer.acts import Act
from pumphouse.sim.trainer.debrief import Debrief
from pumphouse.sim.trainer.field_work import JOBS
from pumphouse.sim.trainer.operators import play
from pumphouse.sim.trainer.results import read_results
from pumphouse.sim.trainer.scoring import assess, model_run
from pumphouse.sim.trainer.session import Session
from pumphouse.sim.trainer.snapshot import load_snapshot, restore, take_snapshot
from pumphouse.sim.trainer.stored import stored_json
from tests.sim.trainer.drill import drill, fault

FORMAT_1 = Path(__file__).parent / "format-1"
START = Act("handle", "A", "first")
DEEDS = [
    (3.27, Act("hint")),
    (12.5, Act("handle", "A", "parallel")),
    (100.0, Act("rain_mm_h", value=40)),
    (401.1, Act("inject", "lube-loss:P1@0")),
    (401.1, Act("river_m", value=5)),
    (466.6, Act("read-staff", "lake")),
    (700.3, Act("reset", "P1")),
    (990.0, Act("handle", "B", "second")),
]


def perform(session, deeds):
    for time_s, act in deeds:
        session.act(time_s, act)
    session.advance_to(session.end_s)
    return session


def outcome(session):
    return session.rig.snapshot(), session.tally.measures(), session.timeline


def active(session):
    return {(each.name, each.target) for each in session.rig.plant.active_faults}


@pytest.fixture(scope="module")
def lesson(tega):
    return drill(tega, append=fault("screen-clog", more='when = "pumps_running > 0"'))


@pytest.fixture(scope="module")
def attempt(lesson):
    return perform(Session(lesson, 7), DEEDS)


@pytest.mark.parametrize("longest_s", [0.3, 7, 200])
def test_the_same_seed_and_acts_give_the_same_run_at_any_pace(lesson, attempt, longest_s):
    session, draws, now_s = Session(lesson, 7), random.Random(1), 0.0
    for time_s, act in [*DEEDS, (session.end_s, None)]:
        while now_s < time_s:
            now_s = min(now_s + draws.uniform(0, longest_s), time_s)
            session.advance_to(now_s)
        if act:
            session.act(time_s, act)
    assert outcome(session) == outcome(attempt)


def test_another_seed_gives_other_readings(lesson, attempt):
    assert perform(Session(lesson, 8), DEEDS).view().signals != attempt.view().signals


@pytest.mark.parametrize("time_s", [0, 401.1, 555.55, 1200])
def test_a_snapshot_read_from_its_file_continues_identically(lesson, attempt, tmp_path, time_s):
    path = tmp_path / "snapshot.json"
    path.write_bytes(stored_json(take_snapshot(attempt, time_s)))
    snapshot = load_snapshot(path, lesson)
    resumed = restore(Session(lesson, snapshot.seed), snapshot)
    assert time_s - 10 <= resumed.time_s <= time_s
    assert outcome(perform(resumed, [deed for deed in DEEDS if deed[0] >= time_s])) == outcome(attempt)


def test_a_snapshot_and_a_result_of_format_1_still_open(tega):
    lesson = drill(tega)
    resumed = restore(Session(lesson, 3), load_snapshot(FORMAT_1 / "snapshot.json", lesson))
    assert resumed.view().pumps["P1"].state == "running"
    (record,), complaints = read_results(FORMAT_1, "sato")
    assert (record.score, record.attempt.lesson, complaints) == (100, "drill", [])


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"format": 2}, "upgrade Pumphouse"),
        ({"fingerprint": "other"}, "with another station, start, weather or faults"),
        ({"time_s": "soon"}, "time_s: input should be a valid number"),
        ({"time_s": 1e9, "deeds": []}, "after the lesson's end"),
        ({"deeds": [{"time_s": 1, "act": {"action": "fly"}}]}, r"deeds\[0\]: there is no action 'fly'"),
    ],
)
def test_a_snapshot_that_does_not_fit_is_refused(tega, tmp_path, change, told):
    path = tmp_path / "snapshot.json"
    path.write_text(json.dumps(json.loads((FORMAT_1 / "snapshot.json").read_text()) | change))
    with pytest.raises(InputError, match=told):
        load_snapshot(path, drill(tega))


def test_a_fault_begins_at_its_time_and_lasts_its_duration(tega):
    session = Session(drill(tega, append=fault("power-loss", more="at_min = 1.25\nfor_min = 2")), 0)
    for time_s, mains in ((74.9, True), (75.2, False), (194.9, False), (195.2, True)):
        session.advance_to(time_s)
        assert session.view().signals["power.ok"] == mains, time_s


def test_a_fault_waits_for_its_condition(lesson):
    session = Session(lesson, 0)
    session.advance_to(500)
    assert not active(session)
    assert active(perform(session, [(500, START)])) == {("screen-clog", "")}


def test_the_instructor_can_cancel_a_fault_that_is_still_to_come(lesson):
    assert not active(perform(Session(lesson, 0), [(0, Act("clear", "screen-clog")), (1, START)]))


@pytest.mark.parametrize("name", [name for name, job in JOBS.items() if job.mends])
def test_a_repair_mends_its_fault_only_when_its_time_is_up(tega, name):
    job, target = JOBS[name], JOBS[name].targets(tega)[0]
    session = Session(drill(tega, ("= 20\n", "= 30\n"), append=fault(job.mends[0], target)), 0)
    assert session.act(5, Act(name, target)).done
    assert not session.act(6, Act("read-staff", "lake")).done
    session.advance_to(5 + 60 * job.minutes - 0.1)
    assert active(session)
    session.advance_to(5 + 60 * job.minutes)
    assert not active(session)


def test_a_repair_in_the_wrong_place_finds_nothing(tega):
    session = perform(
        Session(drill(tega, append=fault("air-leak", "P1")), 0), [(0, Act("tighten-gland", "P2"))]
    )
    assert active(session) == {("air-leak", "P1")}
    assert str(session.timeline[-1].text) == "Tighten a gland: P2. Nothing was wrong there"


def test_the_staff_shows_the_true_level_while_the_gauge_is_frozen(tega):
    session = Session(drill(tega, append=fault("sensor-frozen", "river.level")), 0)
    session.act(420, Act("read-staff", "river"))
    session.advance_to(600)
    assert session.view().river_m == pytest.approx(4.5, abs=0.002)
    assert str(session.timeline[-1].text).endswith("The staff reads 4.60 m")


def test_new_weather_changes_the_future_and_leaves_the_past(tega):
    session = Session(drill(tega, ("= 20\n", "= 180\n")), 0)
    session.act(600, Act("river_m", value=6))
    session.act(600, Act("rain_mm_h", value=30))
    weather, zero_s = session.rig.plant.weather, session.zero_s
    assert [weather.river_m(zero_s + time_s) for time_s in (300, 600, 901)] == pytest.approx([4.55, 4.6, 6])
    assert weather.inflow_m3_s(zero_s + 3600) == pytest.approx(10)  # within the catchment's lag
    assert weather.inflow_m3_s(zero_s + 10_000) > 50


def test_a_hint_is_given_once_and_only_when_it_applies(tega):
    session = Session(drill(tega), 0)
    assert [session.act(0, Act("hint")).done for _ in range(2)] == [True, False]
    session = Session(drill(tega), 0)
    session.act(0, START)
    assert not session.act(1, Act("hint")).done
    assert session.tally.measures()["hints"] == 0


@pytest.mark.parametrize(
    ("deeds", "costs"),
    [
        ([(30, START)], set()),
        ([(0, Act("hint")), (30, START)], {"hints"}),
        ([(0, Act("sluice", value="open")), (30, START)], {"refused_commands"}),
        ([(30, START), (40, Act("handle", "B", "first"))], {"starts", "shaft_kwh"}),
        ([(700, START)], {"peak_lake_m"}),
    ],
)
def test_each_lapse_costs_its_own_points(tega, deeds, costs):
    attempt = perform(Session(drill(tega), 0), deeds)
    result = assess(attempt, model_run(attempt))
    assert {mark.measure for mark in result.marks if mark.points < mark.out_of} == costs
    assert result.passed
    assert (result.score == 100) == (not costs)


def test_the_time_to_respond_runs_from_the_alarm_to_the_next_action(tega):
    lesson = drill(tega, append=fault("power-loss", more="at_min = 1"))
    attempt = perform(Session(lesson, 0), [(360, Act("acknowledge"))])
    assert attempt.tally.measures()["response_s"] == pytest.approx(300, abs=1)


def test_time_in_automatic_is_counted(tega):
    deeds = [(100, Act("mode", "B", "auto")), (400, Act("mode", "B", "manual"))]
    measures = perform(Session(drill(tega), 0), deeds).tally.measures()
    assert measures["automatic_s"] == pytest.approx(300, abs=1)


def test_the_model_operator_meets_the_instructors_faults_too(tega):
    attempt = perform(Session(drill(tega), 0), [(30, START), (600, Act("inject", "power-loss@0"))])
    assert model_run(attempt).tally.measures()["trips"] == 1


def test_the_debrief_shows_users_text_as_text(tega):
    run = play(Session(drill(tega, ('"Drill"', '"<i>Drill"'), ('"Pump"', '"<i>Pump"')), 0), "model")
    page = Debrief(run, run, assess(run, run), "<i>Sato").html("ja").partition("<body>")[2]
    assert "<i>" not in page
    assert all(text in page for text in ("&lt;i&gt;Drill", "&lt;i&gt;Pump", "&lt;i&gt;Sato", "合格：100 点"))
