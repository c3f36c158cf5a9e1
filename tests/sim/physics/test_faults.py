import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumphouse.plant.errors import InputError
from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.sim.physics import Fault, Plant, Weather, parse_fault
from pumphouse.sim.physics.faults import CATALOGUE
from tests.sim.physics.bench import Bench


@pytest.fixture
def running(tega):
    return Bench(tega, inflow=7).start("P1")


# What each fault has done to a running pump two minutes later. None of it is true of a healthy one.
SYMPTOMS = {
    "power-loss": lambda b: not b["power.ok"] and b["P1.discharge.closed"] and b["A.suction.closed"],
    "link-loss": lambda b: not b.plant.link_up and b["P1.motor.running"],
    "emergency-stop": lambda b: not b["emergency.ok"] and not b["P1.motor.running"] and b["O1.running"],
    "panel-local:A": lambda b: b["A.local"] and not b["B.local"],
    "screen-clog=5": lambda b: b["lake.level"] - b["well.level"] > 0.1,
    "prime-loss:P1": lambda b: not b["P1.primed"] and b["P1.flow"] == 0 and b["P1.power"] < 100,
    "lube-loss:P1": lambda b: not b["P1.lube.flow"] and b["P1.bearing.temperature"] > 45,
    "seal-water-loss:A": lambda b: not b["A.water.flow"] and not b["P1.primed"],
    "hot-bearing:P1": lambda b: b["P1.bearing.temperature"] > 38,
    "vibration:P1": lambda b: b["P1.vibration"] > 11,
    "overload:P1=0.45": lambda b: b["P1.power"] > 1.1 * 400 / 0.93,
    "overload:P1": lambda b: not b["P1.motor.ok"] and not b["P1.motor.running"],
    "wear:P1": lambda b: b["P1.flow"] < 6,
    "pipe-rough:P1": lambda b: b["P1.flow"] < 6.5,
    "motor-fail:P1": lambda b: not b["P1.motor.running"] and b["P1.motor.ok"],
    "resistor-stuck:P1": lambda b: not b["P1.motor.shorted"] and b["P1.speed"] < 130,
    "reverse-rotation:P1": lambda b: b["P1.speed"] < 0 and b["P1.discharge.closed"],
    "reverse-rotation:P3": lambda b: b["P3.speed"] < 0,
    "valve-drift:A.suction": lambda b: not b["A.suction.opened"] and not b["A.suction.closed"],
    "valve-drift:sluice": lambda b: not b["sluice.closed"] and b.plant.totals.gravity_m3 < 0,
    "switches-both:A.suction": lambda b: b.inputs["A.suction.closed"] and not b["A.suction.closed"],
    "seal-leak:A.crossover": lambda b: not b["A.crossover.sealed"],
    "aux-fail:supply": lambda b: not b["supply.running"] and not b["supply.pressure.ok"],
    "oil-leak": lambda b: b["oil.pressure"] < 490 and not b["oil.pressure.ok"],
    "bilge-flood": lambda b: b.plant.state.auxiliaries.bilge.after(120) > 0.3,
    "sensor-open:lake.level": lambda b: "lake.level" not in b.inputs and b["lake.level"] > 1,
    "sensor-spike:river.level": lambda b: b.inputs["river.level"] > b["river.level"] + 1,
    "sensor-drift:lake.level": lambda b: b.inputs["lake.level"] > b["lake.level"] + 0.01,
}


@pytest.mark.parametrize("fault", SYMPTOMS)
def test_a_fault_shows_its_symptom(running, fault):
    running.fault(fault)
    running.wait(120)
    assert SYMPTOMS[fault](running)


def test_a_healthy_plant_shows_no_symptom(running):
    running.wait(120)
    assert [fault for fault, shows in SYMPTOMS.items() if shows(running)] == []


def test_an_air_leak_defeats_priming_and_a_slight_one_slows_it(tega):
    slight, severe = Bench(tega), Bench(tega)
    slight.fault("air-leak:P1=5%")
    slight.align("P1")
    assert 280 < slight.prime("P1") < 900
    severe.fault("air-leak:P1")
    severe.align("P1")
    severe.on("V1.run", "V2.run", "P1.air.open")
    severe.wait(3600)
    assert not severe["P1.primed"]


def test_a_flooding_bilge_beats_its_pump(running):
    running.on("bilge.run")
    running.fault("bilge-flood")
    assert running.until("bilge.high") < 900


def test_a_discharge_stuck_open_lets_the_river_back_until_it_is_shut_by_hand(tega):
    bench = Bench(tega, river_m=7).start("P1", "P2")
    bench.fault("valve-stuck:P2.discharge")
    bench.drop("P1", "P2")
    bench.wait(300)
    assert bench["P2.flow"] < 0
    assert bench["P2.speed"] < 0
    bench.plant.shut_by_hand("P2.discharge")
    bench.until("P2.discharge.closed")
    bench.wait(30)
    assert bench["P2.flow"] == bench["P2.speed"] == 0


def test_a_stuck_valve_moves_again_once_its_fault_is_cleared(running):
    running.fault("valve-stuck:B.crossover")
    running.on("B.crossover.open")
    running.wait(100)
    assert running["B.crossover.closed"]
    running.plant.clear("valve-stuck", "B.crossover")
    assert running.until("B.crossover.opened") == pytest.approx(30)


def test_stuck_sensors_hold_their_readings_for_the_faults_duration(running):
    held = running.inputs["P1.flow"]
    running.fault("sensor-frozen:P1.flow", lasting=100)
    running.fault("switch-stuck:P1.motor.running", lasting=100)
    running.drop("P1")
    running.wait(99.9)
    assert (running.inputs["P1.flow"], running.inputs["P1.motor.running"]) == (held, True)
    running.wait(0.1)
    assert (running.inputs["P1.flow"], running.inputs["P1.motor.running"]) == (0, False)


def test_graded_faults_take_exactly_what_they_say(tega, running):
    running.fault("wear:P1=5%")
    running.fault("pipe-rough:P1=30%")
    running.wait(60)
    pump, flow = station_hydraulics(tega)["main"], running["P1.flow"]
    head_m = (running["P1.discharge.pressure"] - running["P1.suction.pressure"]) / pump.kpa_per_m
    assert head_m == pytest.approx(0.95 * pump.head_m(flow), rel=1e-3)
    loss_m = head_m - (4.8 - running["well.level"])
    assert loss_m == pytest.approx(1.3 * pump.resistance_s2_m5(False) * flow**2, rel=1e-2)


def test_a_badly_clogged_screen_draws_the_well_down_to_a_steady_level(tega):
    bench = Bench(tega, lake_m=3.5, river_m=5, inflow=36)
    for pump in tega.pumps:
        bench.start(pump)
    bench.fault("screen-clog=2")
    bench.wait(300)
    flow = sum(bench[f"{pump}.flow"] for pump in tega.pumps)
    capacity = 6 * station_hydraulics(tega)["main"].best_flow_m3_s
    loss_m = 0.15 * (flow / 40) ** 2 + 2 * (flow / capacity) ** 2
    assert bench["lake.level"] - bench["well.level"] == pytest.approx(loss_m, abs=0.02)
    assert bench.plant.quiet_s() > 60


def test_a_scheduled_fault_begins_and_ends_on_time(tega):
    plant = Plant(tega, Weather.steady(3, 0), lake_m=1.8, faults=[parse_fault("power-loss@100+50", tega)])
    for wait_s, mains in ((100, False), (50, True)):
        assert plant.quiet_s() == pytest.approx(wait_s)
        plant.advance(wait_s)
        assert plant.read()["power.ok"] is mains


@given(st.data())
def test_any_fault_reads_back_from_its_own_text(tega, data):
    kind, times = data.draw(st.sampled_from(list(CATALOGUE.values()))), st.floats(1e-9, 1e18)
    severity = data.draw(st.none() | st.floats(1e-9, kind.worst)) if kind.severe else None
    target = data.draw(st.sampled_from(kind.targets(tega)))
    fault = Fault(kind.name, target, data.draw(times), data.draw(st.none() | times), severity)
    assert parse_fault(str(fault), tega) == fault


@pytest.mark.parametrize(
    ("text", "mend"),
    [
        ("gremlins@0", "choose from power-loss, link-loss"),
        ("air-leak@0", "needs a target; choose from P1, P2"),
        ("valve-stuck:A.cross@0", "choose from sluice, A.crossover"),
        ("power-loss:P1@0", "leave out the target"),
        ("power-loss", "write NAME"),
        ("power-loss@-5", "write NAME"),
        ("power-loss@1e999", "number of seconds"),
        ("power-loss@5+0", "above 0 seconds"),
        ("power-loss=2@0", "leave out the severity"),
        ("wear:P1=5@0", "at most 1"),
        pytest.param("x" * 100_000, "write NAME", id="long"),
    ],
)
def test_a_bad_fault_is_refused_with_its_mend(tega, text, mend):
    with pytest.raises(InputError, match=mend):
        parse_fault(text, tega)


def test_a_station_refuses_faults_in_equipment_that_it_lacks(wet_well):
    with pytest.raises(InputError, match="no fault named 'air-leak'"):
        parse_fault("air-leak:North@0", wet_well)
    with pytest.raises(InputError, match="no valve 'sluice'"):
        Bench(wet_well).plant.shut_by_hand("sluice")
