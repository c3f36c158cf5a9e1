import pytest

from pumphouse.sim.physics.faults import CATALOGUE
from tests.controller.logic.bench import SERIES_RIVER_M
from tests.support import edited_station

WHILE_RUNNING = [
    ("prime-loss:P1", "P1.prime-lost", ["P1"]),
    ("lube-loss:P1", "P1.lube-lost", ["P1"]),
    ("seal-water-loss:A", "A.seal-water-lost", ["P1", "P2"]),
    ("hot-bearing:P1", "P1.bearing-hot", ["P1"]),
    ("vibration:P1", "P1.vibration-high", ["P1"]),
    ("overload:P1", "P1.overload", ["P1"]),
    ("motor-fail:P1", "P1.motor-stopped", ["P1"]),
    ("resistor-stuck:P1", "P1.resistor-time", ["P1"]),
    ("switches-both:P1.discharge", "P1.discharge-switches", ["P1"]),
    ("switches-both:A.suction", "A.valve-switches", ["P1", "P2"]),
    ("valve-drift:A.crossover", "A.valve-position", ["P1", "P2"]),
]
WHILE_STARTING = [
    ("air-leak:P1", "P1.priming-failed", "P1's casing to fill"),
    ("lube-loss:P1", "P1.start-failed", "bearing oil at P1"),
    ("seal-water-loss:A", "P1.start-failed", "seal water at P1"),
    ("seal-leak:P1.discharge", "P1.start-failed", "P1's discharge seal to inflate"),
    ("seal-leak:A.crossover", "A.valve-failed", "the seal of A's crossover valve to inflate"),
    ("valve-stuck:A.suction", "A.valve-failed", "A's suction valve to open"),
    ("valve-stuck:P1.discharge", "P1.start-failed", "P1's discharge valve to open"),
    ("motor-fail:P1", "P1.start-failed", "P1's motor to start"),
]


@pytest.mark.parametrize(("fault", "alarm_id", "tripped"), WHILE_RUNNING)
def test_a_fault_rings_the_bell_trips_and_latches_and_a_standby_takes_over(bench, fault, alarm_id, tripped):
    station = bench().until_running(2).fail(f"{fault}+900").until_trip()
    assert station.trips == [(pump, alarm_id.partition(".")[2]) for pump in tripped]
    assert station.plant.outputs["bell.ring"]
    assert not station.plant.outputs["P1.motor.run"]
    assert not station.plant.outputs["P1.discharge.release"]
    station.wait(2400)
    assert len(station.running) == 2
    assert [name for name, pump in station.view.pumps.items() if pump.state == "tripped"] == tripped
    assert station.alarm(alarm_id).first_out
    assert station.do("reset", "P1").wait(1).view.pumps["P1"].state == "stopped"


@pytest.mark.parametrize(("fault", "alarm_id", "awaited"), WHILE_STARTING)
def test_a_step_out_of_time_names_what_failed_and_the_next_pump_is_tried(bench, fault, alarm_id, awaited):
    station = bench(pumps=1).fail(fault).wait(2000)
    alarm = station.alarm(alarm_id)
    assert str(alarm.text).endswith(f"timed out waiting for {awaited}")
    assert alarm.sound == "buzzer"
    assert station.view.pumps["P1"].state == "tripped"
    assert len(station.running) == 1


def test_a_stuck_crossover_aborts_a_series_start_and_names_the_valve(bench):
    station = bench(river_m=SERIES_RIVER_M).fail("valve-stuck:A.crossover").until_running(2)
    assert "A's crossover valve to open" in str(station.alarm("A.valve-failed").text)
    assert station.running == ["P3", "P4"]


def test_in_series_one_pumps_trip_stops_both_motors_in_the_same_scan(bench):
    station = bench(river_m=SERIES_RIVER_M).until_running(2).fail("lube-loss:P2").wait(1500)
    assert len(station.times_of("trip")) == 2
    assert len(set(station.times_of("trip"))) == 1
    assert station.running == ["P3", "P4"]


def test_the_sound_pump_of_a_broken_pair_runs_alone_if_it_can_make_the_lift(bench):
    station = bench(pumps=6, river_m=6.2).fail("lube-loss:P1").wait(3000)
    assert station.running == ["P2", "P3", "P4", "P5", "P6"]


def test_a_discharge_that_fails_to_shut_trips_its_pump_and_says_to_shut_it_by_hand(bench):
    station = bench(pumps=0).by_hand("first").until_running(1).fail("valve-stuck:P1.discharge")
    station.do("handle", "A", "stop").wait(60)
    assert station.trips == [("P1", "discharge-not-shut")]
    assert "by hand" in str(station.alarm("P1.discharge-not-shut").action)
    assert [breach.rule for breach in station.wait(60).referee.excused] == ["S4"]


def test_a_discharge_that_stays_open_after_a_trip_has_its_own_alarm(bench):
    station = bench().until_running(2).fail("valve-stuck:P1.discharge", "lube-loss:P1").wait(60)
    assert station.raised == ["P1.lube-lost", "P1.discharge-not-shut"]


def test_discharge_1_leaving_its_seat_in_series_trips_the_pair_at_once(bench):
    station = bench(river_m=SERIES_RIVER_M).until_running(2).fail("valve-drift:P1.discharge").wait(5)
    assert station.trips == [("P1", "discharge-not-shut"), ("P2", "discharge-not-shut")]


def test_a_submersible_trips_when_it_runs_dry_behind_a_lying_gauge(bench, wet_well):
    station = bench(wet_well, lake_m=2.1, river_m=6.0, inflow_m3_s=0).until_running(1)
    station.fail("sensor-frozen:lake.level").wait(1500)
    assert station.trips[0] == ("North", "dry-running")


@pytest.mark.parametrize(
    ("readings", "cause"),
    [
        ({"P1_motor_ok": False}, "overload"),
        ({"P1_current": 110.0}, "overload"),
        ({"P1_flow": -3.0}, "reverse-flow"),
        ({"P1_speed": -60.0}, "reverse-rotation"),
        ({"P1_discharge_closed": True, "P1_discharge_opened": False}, "discharge-shut"),
    ],
)
def test_each_instrument_can_trip_a_running_pump_by_itself(bench, readings, cause):
    station = bench().until_running(2).show(**readings).wait(15)
    assert station.trips == [("P1", cause)]


@pytest.mark.parametrize(
    ("readings", "alarm_id"),
    [
        ({"P5_motor_running": True}, "P5.motor-uncommanded"),
        ({"P5_flow": -3.0}, "P5.reverse-flow"),
        ({"P5_speed": -60.0}, "P5.reverse-rotation"),
        ({"C_suction_closed": False}, "C.valve-position"),
    ],
)
def test_a_stopped_pump_is_watched_too(bench, readings, alarm_id):
    assert bench(pumps=0).show(**readings).wait(120).raised == [alarm_id]


def test_a_pump_that_churns_against_a_shut_valve_trips_inside_its_limit(bench):
    impatient = edited_station(("shut_valve_limit_s = 120", "shut_valve_limit_s = 40"))
    station = bench(impatient, pumps=1).fail("valve-stuck:P1.discharge").wait(900)
    assert station.trips == [("P1", "shut-off-time")]


def test_a_welded_contactor_keeps_its_oil_and_holds_the_valves_still(bench):
    station = bench(pumps=0).by_hand("first").until_running(1).show(P1_motor_running=True)
    station.do("handle", "A", "stop").wait(300)
    assert station.raised == ["P1.motor-uncommanded"]
    assert station.plant.outputs["P1.lube.run"]
    assert station.plant.outputs["A.suction.open"]
    assert not station.plant.outputs["P1.vent.open"]


@pytest.mark.parametrize(
    ("readings", "refusal"),
    [
        ({"P1_motor_ok": False}, "P1's protection relay has tripped"),
        ({"P1_bearing_temperature": 90.0}, "P1's bearing is too hot"),
        ({"power_ok": False}, "There is no mains power"),
        ({"sluice_closed": False}, "The sluice is not shut"),
        ({"well_level": 0.5}, "The well is too low"),
    ],
)
def test_a_pump_that_cannot_start_says_why(bench, readings, refusal):
    station = bench(pumps=0).show(**readings).do("mode", "A", "manual").wait(5)
    assert str(station.ask("handle", "A", "first").text) == refusal
    assert refusal in map(str, station.view.pumps["P1"].missing)


@pytest.mark.parametrize(
    ("readings", "awaited"),
    [
        ({"oil_cushion_ok": False}, "the accumulator's air cushion"),
        ({"oil_pressure_ok": False}, "valve oil pressure"),
        ({"supply_pressure_ok": False}, "water supply pressure"),
    ],
)
def test_a_start_waits_for_its_preparation(bench, readings, awaited):
    pump = bench(pumps=0).show(**readings).by_hand("first").wait(20).view.pumps["P1"]
    assert (pump.step, [str(phrase) for phrase in pump.waiting_for]) == ("preparing", [awaited])


def test_protection_wins_on_every_scan_while_level_control_wants_the_pump(bench):
    station = bench(pumps=6).until_running(6).fail("lube-loss:P1+20").until_trip()
    ever_on = []
    station.observers.append(
        lambda scan: ever_on.append(scan.outputs["P1.motor.run"] or scan.outputs["P1.air.open"])
    )
    station.wait(7200)
    assert station.view.pumps_wanted == 6
    assert not any(ever_on)
    assert station.do("reset").until_running(6)


@pytest.mark.parametrize("kind", CATALOGUE.values(), ids=lambda kind: kind.name)
def test_no_single_fault_floods_the_operator_or_breaks_a_rule(bench, tega, kind):
    target = kind.targets(tega)[0]
    station = bench(pumps=6, river_m=3.0).until_running(6)
    station.fail(f"{kind.name}:{target}+1500" if target else f"{kind.name}+1500").wait(1800)
    assert len(station.raised) <= 10
    assert len(station.do("reset").wait(4500).running) == 6
