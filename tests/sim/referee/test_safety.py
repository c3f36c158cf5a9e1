"""Each rule against a controller that breaks it on purpose."""

import pytest

from pumphouse.plant.polyline import Polyline
from pumphouse.sim.physics import Weather
from tests.sim.physics.bench import Bench


@pytest.fixture
def bench(tega):
    return Bench(tega)


@pytest.fixture
def primed(bench):
    bench.align("P1")
    bench.prime("P1")
    return bench


def texts(bench):
    return [breach.text for breach in bench.referee.violations]


def test_correct_starts_and_stops_in_parallel_and_series_are_clean(bench):
    bench.start("P1").start("P2").start("P3", "P4")
    bench.wait(3600)
    bench.stop("P1")
    bench.stop("P3", "P4")
    bench.drop("P2")
    bench.wait(600)
    assert bench.plant.totals.motor_starts == 4
    assert bench.broken == bench.excused == []


@pytest.mark.parametrize(
    ("fault", "wait_s", "lack"),
    [
        ("prime-loss:P1", 10, "without a full casing"),
        ("lube-loss:P1", 1, "without bearing oil"),
        ("seal-water-loss:A", 1, "without seal water"),
        ("oil-leak", 100, "without oil pressure"),
        ("valve-drift:P1.discharge", 1, "with its discharge open"),
        ("reverse-rotation:P1", 5, "while turning backwards"),
    ],
)
def test_s1_catches_a_start_that_ignores_a_permissive(primed, fault, wait_s, lack):
    primed.fault(fault)
    primed.wait(wait_s)
    primed.on("P1.motor.run")
    assert texts(primed) == [f"P1 started {lack}"]
    assert primed.broken == [("S1", "P1")]


def test_s2_catches_a_changeover_under_load(bench):
    bench.start("P1").off("A.suction.open")
    assert bench.broken == [("S2", "A")]


def test_s3_catches_the_first_discharge_released_in_series(bench):
    bench.start("P1", "P2").release("P1")
    assert bench.broken == [("S3", "P1.discharge")]


def test_s4_catches_a_release_during_the_run_up(primed):
    primed.on("P1.motor.run")
    primed.release("P1")
    assert primed.broken == [("S4", "P1.discharge")]


def test_s4_catches_a_series_release_before_both_pumps_are_at_speed(bench):
    bench.align("P1", "P2", series=True)
    bench.prime("P1", "P2")
    bench.run_up("P2")
    bench.release("P2")
    assert texts(bench) == ["P2.discharge was released with P1 below 90% speed"]


def test_s4_catches_a_discharge_left_released_while_water_runs_through_by_gravity(tega):
    bench = Bench(tega, lake_m=6.6, river_m=6.3).start("P1")
    bench.off("P1.motor.run")
    bench.wait(60)
    assert texts(bench) == ["P1.discharge was not shut within 40 s of its motors going off"]


def test_s5_catches_a_valve_moved_or_released_against_its_seal(primed):
    primed.on("A.crossover.open")
    primed.off("A.crossover.open")
    primed.run_up("P1")
    primed.on("P1.discharge.release")
    assert primed.broken == [("S5", "A.crossover"), ("S5", "P1.discharge")]


@pytest.mark.parametrize(
    ("fault", "how"),
    [
        ("prime-loss:P1", "10 s dry"),
        ("lube-loss:P1", "10 s without oil"),
        ("resistor-stuck:P1", "35 s on its resistor"),
    ],
)
def test_s6_catches_a_motor_left_running_through_a_fault(bench, fault, how):
    bench.start("P1").fault(fault)
    bench.wait(9.9)
    assert bench.broken == []
    bench.wait(30)
    assert texts(bench) == [f"P1 ran more than {how}"]


def test_s6_times_a_shut_valve_exactly_within_one_long_stride(primed):
    started_s = primed.now
    primed.run_up("P1")
    primed.plant.advance(5000)
    primed.declare()
    [breach] = primed.referee.violations
    assert (breach.rule, breach.time_s) == ("S6", pytest.approx(started_s + 120.2))


@pytest.mark.parametrize(
    ("starts", "complaint"),
    [
        ([("North", 30), ("North", 0)], "after 30 s of rest"),
        ([("North", 1), ("South", 0)], "6.0 s after North"),
        ([("North", 100)] * 11, "11 times in an hour"),
        ([("North", 355)] * 25, None),
    ],
)
def test_s7_holds_starts_to_the_motors_limits(wet_well, starts, complaint):
    bench = Bench(wet_well, lake_m=3.0, river_m=6.0)
    for pump, pause_s in starts:
        bench.on(f"{pump}.motor.run")
        bench.wait(5)
        bench.off(f"{pump}.motor.run")
        bench.wait(pause_s)
    assert [rule for rule, _ in bench.broken] == (["S7"] if complaint else [])
    assert all(complaint in text for text in texts(bench))


def test_s7_wants_a_full_rest_from_a_controller_that_has_lost_its_history(wet_well):
    bench = Bench(wet_well, lake_m=3.0, river_m=6.0)
    bench.wait(1000)
    bench.declare(history_lost_s=bench.now)
    bench.wait(30)
    bench.on("North.motor.run")
    bench.wait(31)
    bench.on("South.motor.run")
    assert bench.broken == [("S7", "North")]


@pytest.mark.parametrize(("outage_s", "broken"), [(0.05, []), (5, [("S7", "North")])])
def test_s7_catches_an_output_left_on_through_a_power_cut_but_not_a_flicker(wet_well, outage_s, broken):
    bench = Bench(wet_well, lake_m=3.0, river_m=6.0)
    bench.on("North.motor.run")
    bench.wait(30)
    bench.fault("power-loss", lasting=outage_s)
    bench.wait(30)
    assert bench.broken == broken


@pytest.mark.parametrize(("shut_at_s", "broken_at_s"), [(999, []), (1010, [1120.2])])
def test_s8_allows_one_stroke_from_the_river_passing_the_lake(tega, shut_at_s, broken_at_s):
    bench = Bench(tega, weather=Weather(Polyline([0, 2000], [1.0, 2.6]), Polyline([0], [0])))
    bench.wait(880)
    bench.on("sluice.open")
    bench.wait(shut_at_s - 880)
    bench.off("sluice.open")
    bench.wait(600)
    assert [breach.time_s for breach in bench.referee.violations] == pytest.approx(broken_at_s, abs=1)
    assert bench.broken == [("S8", "sluice")] * len(broken_at_s)


@pytest.mark.parametrize("pressed", ["button", "command"])
@pytest.mark.parametrize(("delay_s", "broken"), [(0.2, []), (0.3, [("S9", "P1")])])
def test_s9_allows_two_scans_to_drop_the_motor_outputs(bench, pressed, delay_s, broken):
    bench.start("P1")
    if pressed == "button":
        bench.fault("emergency-stop")
    else:
        bench.declare(emergency_stop_s=bench.now)
    bench.wait(delay_s)
    bench.drop("P1")
    bench.wait(60)
    assert bench.broken == broken


@pytest.mark.parametrize(("reset_after_s", "broken"), [(None, [("S9", "P1")]), (5, [("S9", "P1")]), (15, [])])
def test_s9_wants_a_reset_after_the_button_is_up(primed, reset_after_s, broken):
    pressed_s = primed.now
    primed.fault("emergency-stop", lasting=10)
    primed.wait(20)
    primed.declare(station_reset_s=reset_after_s and pressed_s + reset_after_s)
    primed.run_up("P1")
    assert primed.broken == broken


def test_a_stuck_discharge_excuses_its_own_late_shutting(bench):
    bench.start("P1").fault("valve-stuck:P1.discharge")
    bench.drop("P1")
    bench.wait(60)
    assert bench.excused == [("S4", "P1.discharge", "valve-stuck:P1.discharge")]
    assert bench.broken == []


def test_a_lying_switch_excuses_only_what_it_hides(primed):
    primed.fault("switch-stuck:P1.primed")
    primed.fault("prime-loss:P1")
    primed.off("P1.lube.run")
    primed.wait(10)
    primed.on("P1.motor.run")
    assert primed.excused == [("S1", "P1", "switch-stuck:P1.primed")]
    assert texts(primed) == ["P1 started without bearing oil"]


def test_a_fault_excuses_nothing_on_other_equipment_or_after_it_has_ended(bench):
    bench.start("P1").fault("switch-stuck:P2.lube.flow")
    bench.fault("link-loss", lasting=5)
    bench.wait(10)
    bench.off("P1.lube.run")
    bench.wait(20)
    assert (bench.broken, bench.excused) == ([("S6", "P1")], [])
