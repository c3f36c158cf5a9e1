import pytest
from pydantic import TypeAdapter

from pumphouse.controller.logic.memory import GroupMemory, Memory
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.logic.steps import STEPS
from tests.controller.logic.bench import SERIES_RIVER_M
from tests.support import edited_station

STARTING = [step.name for step in STEPS if step.phase == "starting"]
STOPPING = [step.name for step in STEPS if step.phase == "stopping"]


def stored(station):
    adapter = TypeAdapter(Memory)
    return adapter.validate_json(adapter.dump_json(station.logic.memory()))


@pytest.mark.parametrize("history", ["kept", "lost"])
@pytest.mark.parametrize("river_m", [4.0, SERIES_RIVER_M])
def test_running_pumps_are_adopted_with_no_output_changing_and_stop_works(bench, river_m, history):
    station = bench(pumps=4, river_m=river_m).until_running(4)
    outputs = dict(station.plant.outputs)
    station.restart(15, stored(station) if history == "kept" else None)
    changed = []
    station.observers.append(lambda scan: changed.append(scan.outputs != outputs))
    assert station.wait(600).view.pumps["P1"].state == "running"
    assert not any(changed)
    assert station.do("handle", "A", "stop").wait(200).view.pumps["P1"].state == "stopped"


@pytest.mark.parametrize("step", STARTING)
@pytest.mark.parametrize(("handle", "pump"), [("first", "P1"), ("series", "P1"), ("series", "P2")])
def test_a_restart_at_any_step_of_a_start_ends_with_the_pumps_running(bench, handle, pump, step):
    station = bench(pumps=0, river_m=5.2).by_hand(handle).until_step(pump, step)
    all_motors_on = len(station.motors_on) == (2 if handle == "series" else 1)
    station.restart(5, stored(station))
    station.wait(1500)
    # In the first step no output of the pair is on yet, so the start cannot be told from an old wish.
    assert station.running == ([] if step == "preparing" else ["P1", "P2"] if handle == "series" else ["P1"])
    assert set(station.raised) <= {"A.changeover-due"}
    if all_motors_on:
        assert station.plant.totals.motor_starts == len(station.running)


@pytest.mark.parametrize("step", STOPPING)
@pytest.mark.parametrize("handle", ["parallel", "series"])
def test_a_restart_at_any_step_of_a_stop_finishes_the_stop(bench, handle, step):
    station = bench(pumps=0, river_m=5.2).by_hand(handle).until_running(2)
    station.do("handle", "A", "stop")
    if step != "closing":
        station.until_step("P1", step)
    station.restart(5, stored(station))
    station.do("acknowledge").wait(300)
    assert not any(station.plant.outputs.values())
    assert station.trips == []


@pytest.mark.parametrize("step", [*STOPPING, "stopped", *STARTING])
def test_a_restart_at_any_step_of_a_changeover_ends_in_series(bench, step):
    station = bench(river_m=[(0, 5.0), (1000, 5.0), (1500, 6.0)]).until_running(2).until_step("P1", step)
    station.restart(5, stored(station))
    station.wait(2400)
    assert len(station.running) == 2
    assert "series" in {group.arrangement for group in station.view.groups.values()}
    assert station.raised == []


def test_modes_latches_shelving_settings_and_hours_outlive_a_restart(bench):
    station = bench().until_running(2).fail("lube-loss:P1+10", "bilge-flood").wait(900)
    station.do("mode", "C", "out_of_service").do("set", "first_start_m", 1.95).do(
        "shelve", "bilge.bilge-high", 7200
    )
    before = station.view
    station.restart(60, stored(station))
    after = station.wait(30).view
    assert after.groups["C"].mode == "out_of_service"
    assert after.pumps["P1"].state == "tripped"
    assert after.settings["first_start_m"].value == 1.95
    assert after.pumps["P2"].run_hours == pytest.approx(before.pumps["P2"].run_hours, abs=0.001)
    assert after.pumps["P2"].starts == 1
    assert station.alarm("bilge.bilge-high").shelved_until_s is not None


def test_with_its_history_lost_a_stopped_motor_gets_a_full_rest(bench, wet_well):
    station = bench(wet_well, lake_m=2.1, river_m=6.0, inflow_m3_s=0.1)
    station.restart(0, None)
    assert station.until_running(1).times_of("start")[0] >= 60


def test_a_second_restart_before_the_first_scan_still_gives_the_full_rest(bench, wet_well):
    station = bench(wet_well, lake_m=2.1, river_m=6.0, inflow_m3_s=0.1)
    station.restart(0, None)
    station.restart(0, stored(station))
    assert station.until_running(1).times_of("start")[0] >= 60


@pytest.mark.parametrize(("dark_s", "running"), [(10, ["P1", "P2"]), (30, [])])
def test_a_pair_whose_switches_answer_late_is_held_as_found_for_a_watchdogs_time(bench, dark_s, running):
    station = bench(longest_stride_s=1).until_running(2)
    station.restart(5, stored(station))
    read = station.plant.read
    station.plant.read = lambda: {tag: value for tag, value in read().items() if tag != "P1.primed"}
    assert station.wait(dark_s).motors_on == running
    station.plant.read = read
    assert station.wait(5).running == running


def test_priming_carries_on_through_a_restart(bench):
    station = bench(pumps=1).until_step("P1", "priming").wait(100)
    station.restart(5, stored(station))
    assert station.until_running(1).steps_of("P1").count("water") == 1


def test_an_emergency_stop_outlives_a_lost_journal(bench):
    station = bench().until_running(2).do("emergency_stop").wait(200)
    station.restart(5, None)
    assert station.wait(2000).view.emergency_stop
    assert station.motors_on == []


def test_a_memory_from_before_a_pump_was_renamed_still_opens(bench):
    memory = stored(bench().until_running(2).fail("lube-loss:P1").wait(10))
    station = bench(edited_station(('"P1"', '"North"')))
    station.restart(0, memory)
    assert station.until_running(2).view.alarms == []


def test_a_memory_from_when_a_lone_pump_was_a_pair_still_opens(wet_well):
    logic = Logic(wet_well, Memory(groups={"North": GroupMemory("manual", "parallel")}))
    assert logic.view().groups["North"].handle == "stop"


def test_a_stored_latch_of_no_known_kind_is_refused_as_unreadable():
    with pytest.raises(ValueError, match="no kind of alarm"):
        TypeAdapter(Memory).validate_python(
            {"latches": {"P1.x": {"kind": "x", "subject": "P1", "pumps": ["P1"]}}}
        )


def test_a_start_that_the_record_missed_and_the_watchdog_ended_still_gets_its_rest(bench, wet_well):
    station = bench(wet_well, lake_m=2.1, river_m=6.0, inflow_m3_s=0.1)
    before_the_start = stored(station)
    station.until_step("North", "run_up").restart(30, before_the_start)
    first_s, second_s = station.until_running(1).times_of("start")
    assert second_s - first_s >= 20 + 60
