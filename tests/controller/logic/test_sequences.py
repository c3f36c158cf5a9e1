from itertools import groupby

import pytest

from pumphouse.controller.logic.messages import Command
from tests.controller.logic.bench import SERIES_RIVER_M
from tests.support import edited_station


def record_switchings(station):
    """Each output's changes, in order, as "+tag" and "-tag"."""
    changes, last = [], dict(station.plant.outputs)

    def note(scan):
        changes.extend(f"{'-+'[on]}{tag}" for tag, on in scan.outputs.items() if on != last.get(tag, False))
        last.update(scan.outputs)

    station.observers.append(note)
    return changes


def in_order(changes, wanted):
    rest = iter(changes)
    return all(change in rest for change in wanted.split())


def test_one_movement_of_the_handle_runs_the_nine_steps_in_order(bench):
    station = bench(pumps=0)
    changes = record_switchings(station)
    station.by_hand("first").until_running(1)
    lamps = [event.data["lamp"] for event in station.events if event.kind == "step"]
    assert [lamp for lamp, _ in groupby(lamps)] == list(range(11))
    assert in_order(
        changes,
        "+O1.run +A.water.open +P1.lube.run +A.suction.open +A.crossover.seal +V1.run +P1.air.open "
        "+P1.motor.run +P1.motor.step1 +P1.motor.step2 +P1.motor.short -P1.air.open "
        "-P1.discharge.seal +P1.discharge.release",
    )
    assert not station.plant.outputs["V1.run"]
    assert station.raised == []


def test_a_stop_shuts_the_valve_then_the_motor_then_vents_and_leaves_everything_off(bench):
    station = bench(pumps=0).by_hand("first").until_running(1)
    changes = record_switchings(station)
    station.do("handle", "A", "stop").wait(200)
    assert in_order(changes, "-P1.discharge.release -P1.motor.run +P1.vent.open -P1.lube.run")
    (closing_s,), (off_s,) = (
        station.times_of("step", "P1", "closing"),
        station.times_of("step", "P1", "motor_off"),
    )
    assert off_s - closing_s == pytest.approx(30, abs=0.5)
    assert not any(station.plant.outputs.values())
    assert not station.plant.read()["P1.primed"]


def test_a_second_pump_joins_and_leaves_without_disturbing_the_first(bench):
    station = bench(pumps=0).by_hand("first").until_running(1)
    steps_before = station.steps_of("P1")
    station.do("handle", "A", "parallel").until_running(2).do("handle", "A", "first").wait(300)
    assert station.steps_of("P1") == steps_before
    assert station.view.pumps["P2"].state == "stopped"
    assert station.plant.outputs["A.suction.open"]


def test_in_series_the_first_motor_starts_first_and_only_discharge_2_is_released(bench):
    station = bench(pumps=0, river_m=SERIES_RIVER_M)
    changes = record_switchings(station)
    station.by_hand("series").until_running(2)
    assert in_order(changes, "+A.crossover.open +P1.motor.run +P2.motor.run +P2.discharge.release")
    assert "+P1.discharge.release" not in changes
    assert station.plant.outputs["P1.discharge.seal"]
    first, second = (station.view.pumps[name].duty for name in ("P1", "P2"))
    assert second.npsh_available_m == pytest.approx(first.npsh_available_m + first.head_m - 0.33, abs=0.1)


def test_no_other_motor_starts_between_the_two_stages_of_a_pair(bench):
    unprimed = edited_station(
        *((line, "#") for line in ("[pump_types.main.priming]", "air_m3 = 40", "casing_top_m = 6.40")),
        ("impeller_top_m = 6.20", "impeller_top_m = 0.5"),
    )
    station = bench(unprimed, pumps=6, river_m=SERIES_RIVER_M).until_running(6)
    assert [event.subject for event in station.events if event.kind == "start"] == list(unprimed.pumps)


def test_a_changeover_by_hand_stops_realigns_primes_and_starts(bench):
    station = bench(pumps=0, river_m=5.2).by_hand("parallel").until_running(2)
    changes = record_switchings(station)
    station.do("handle", "A", "series").until_running(0).until_running(2)
    assert in_order(changes, "-P2.motor.run -A.suction.open +A.crossover.open +P2.air.open +P2.motor.run")
    assert station.view.groups["A"].arrangement == "series"


def test_one_casing_at_a_time_has_the_vacuum_header(bench):
    station = bench(pumps=6)
    most = []
    station.observers.append(
        lambda scan: most.append(sum(on for t, on in scan.outputs.items() if ".air." in t))
    )
    station.until_running(6)
    assert max(most) == 1


def test_a_start_shows_what_it_waits_for_and_how_long_it_has(bench):
    pump = bench(pumps=1).until_step("P1", "priming").wait(100).view.pumps["P1"]
    assert [str(phrase) for phrase in pump.waiting_for] == ["P1's casing to fill"]
    assert pump.time_left_s == pytest.approx(800, abs=61)
    assert (pump.state, pump.lamp) == ("starting", 6)


@pytest.mark.parametrize("step", ["water", "valves", "seals", "priming", "run_up", "unsealing", "releasing"])
def test_stop_at_any_point_of_a_start_ends_with_everything_off(bench, step):
    station = bench(pumps=0, longest_stride_s=1).by_hand("parallel").until_step("P1", step)
    station.do("handle", "A", "stop").wait(200)
    assert not any(station.plant.outputs.values())
    assert station.raised == []


def test_a_hundred_start_commands_together_run_one_sequence(bench):
    station = bench(pumps=0).do("mode", "A", "manual")
    for index in range(100):
        station.submit(Command("handle", "A", "first", source=("console", "mqtt")[index % 2]))
    station.until_running(1)
    assert len(station.times_of("command", "A", "handle")) == 100
    assert station.steps_of("P1").count("water") == station.plant.totals.motor_starts == 1


def test_the_wet_well_is_pumped_down_by_the_same_logic(bench, wet_well):
    station = bench(wet_well, lake_m=2.6, river_m=6.0, inflow_m3_s=0.02).until_running(2)
    assert station.view.pumps["North"].duty.flow_source == "head"
    assert station.view.flow_m3_s == pytest.approx(2 * station.plant.truth()["North.flow"], rel=0.05)
    station.until_running(0)
    assert station.view.lake_m == pytest.approx(1.0, abs=0.03)
    assert station.raised == []
