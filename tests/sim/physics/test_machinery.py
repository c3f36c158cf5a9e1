import pytest

from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.signals import station_signals
from pumphouse.plant.station import Station
from tests.sim.physics.bench import Bench
from tests.support import edited_station


@pytest.fixture
def bench(tega):
    return Bench(tega)


@pytest.mark.parametrize(
    "edit",
    [
        ("name = ", "name = "),
        ("seal_water = true", "seal_water = false"),
        ("bearing_oil = true", "bearing_oil = false"),
        ("resistor_steps = 3", "resistor_steps = 0"),
        ("absent = []", 'absent = ["flow", "well_level", "bilge", "current"]'),
    ],
)
def test_the_terminals_are_exactly_the_stations_signals(wet_well, edit):
    for station in (edited_station(edit), wet_well):
        plant, signals = Bench(station).plant, station_signals(station)
        kinds = {tag: "discrete" if isinstance(v, bool) else "analogue" for tag, v in plant.read().items()}
        assert kinds | dict.fromkeys(plant.outputs, "output") == {s.tag: s.kind for s in signals}


@pytest.mark.parametrize(
    ("well_m", "river_m", "pumps", "flow_m3_min"),
    [(1.0, 3.0, ["P1"], 466.4), (1.8, 5.3, ["P2"], 397.4), (2.5, 8.6, ["P1", "P2"], 433.0)],
)
def test_flow_gauges_and_power_settle_on_the_operating_point(tega, well_m, river_m, pumps, flow_m3_min):
    bench = Bench(tega, lake_m=well_m, river_m=river_m).start(*pumps)
    pump, last = station_hydraulics(tega)["main"], pumps[-1]
    flow, point = bench[f"{last}.flow"], pump.point(bench["well.level"], river_m, len(pumps) == 2)
    assert flow * 60 == pytest.approx(flow_m3_min, rel=0.01)
    for name in pumps:
        rise_kpa = bench[f"{name}.discharge.pressure"] - bench[f"{name}.suction.pressure"]
        assert rise_kpa / pump.kpa_per_m == pytest.approx(point.head_m, abs=0.01)
        assert bench[f"{name}.power"] == pytest.approx(point.shaft_kw / len(pumps) / 0.97 / 0.93, rel=0.002)
    outlet_m = river_m - 5.35 + (pump.discharge_s2_m5 - pump.velocity_head_s2_m5) * flow**2
    assert bench[f"{last}.discharge.pressure"] / pump.kpa_per_m == pytest.approx(outlet_m, abs=0.01)


def test_one_vacuum_pump_primes_a_casing_in_four_to_five_minutes_and_two_halve_it(tega, bench):
    bench.align("P1")
    alone_s = bench.prime("P1")
    both = Bench(tega)
    both.align("P1")
    both.on("V2.run")
    assert 240 <= alone_s <= 300
    assert both.prime("P1") == pytest.approx(alone_s / 2, rel=0.01)


def test_a_series_pair_primes_within_the_limit_from_the_lowest_well(tega):
    bench = Bench(tega, lake_m=1.0)
    bench.align("P1", "P2", series=True)
    assert 480 < bench.prime("P1", "P2") < 900


@pytest.mark.parametrize(
    "mistake", ["P2.discharge.seal", "A.crossover.seal", "A.suction.open", "A.water.open", "supply.run"]
)
def test_a_casing_will_not_prime_without_its_seals_and_a_way_in_for_the_water(bench, mistake):
    bench.align("P2")
    bench.off(mistake)
    bench.on("V1.run", "V2.run", "P2.air.open")
    bench.wait(1800)
    assert not bench["P2.primed"]


def test_a_sealed_casing_holds_its_prime_and_an_unsealed_one_loses_it(bench):
    bench.align("P1")
    bench.prime("P1")
    bench.off("P1.air.open", "V1.run")
    bench.wait(3600)
    assert bench["P1.primed"]
    bench.off("P1.discharge.seal")
    assert bench.until("P1.primed", False) < 30


def test_an_open_vent_drains_a_casing_within_a_minute(bench):
    bench.align("P1")
    full_s = bench.prime("P1")
    bench.off("P1.air.open")
    bench.on("P1.vent.open")
    bench.wait(60)
    bench.off("P1.vent.open")
    assert bench["P1.suction.pressure"] == 0
    assert bench.prime("P1") == pytest.approx(full_s, abs=0.2)


def test_a_vacuum_pump_proves_itself_on_a_shut_header_within_seconds(bench):
    bench.on("V1.run")
    bench.wait(3)
    assert bench["vacuum.pressure"] < 90


def test_a_second_pump_joins_without_disturbing_the_first(bench):
    bench.start("P1")
    flow, bench.trace = bench["P1.flow"], []
    bench.start("P2")
    assert [change for change in bench.trace if change[1].startswith("P1.")] == []
    assert bench["P1.flow"] == pytest.approx(flow, rel=0.01)


def test_a_valve_takes_one_stroke_and_its_seal_switch_waits_for_each_end(bench):
    bench.on("supply.run", "A.water.open", "A.suction.open")
    assert not bench["A.suction.closed"]
    assert bench.until("A.suction.opened") == pytest.approx(30)
    bench.on("A.crossover.seal")
    assert bench.until("A.crossover.sealed") == pytest.approx(5)
    bench.off("A.crossover.seal")
    assert bench.until("A.crossover.sealed", False) == pytest.approx(5)


def test_a_released_discharge_stays_shut_against_a_river_that_the_pump_cannot_lift(tega):
    bench = Bench(tega, river_m=9.5)
    bench.align("P1")
    bench.prime("P1")
    bench.run_up("P1")
    assert bench["P1.speed"] >= 0.9 * 135
    bench.release("P1")
    bench.wait(60)
    assert bench["P1.discharge.closed"]
    assert bench["P1.flow"] == 0
    assert bench["P1.vibration"] < tega.protection.vibration_warn_mm_s


def test_a_driven_discharge_shuts_in_one_stroke(bench):
    bench.start("P1").off("P1.discharge.release")
    assert bench.until("P1.discharge.closed") == pytest.approx(30)


def test_after_a_trip_the_flow_turns_back_and_shuts_the_valve_on_its_dashpot(tega):
    bench = Bench(tega, river_m=6.7).start("P1")
    bench.drop("P1")
    bench.wait(4)
    assert bench["P1.flow"] < 0
    assert bench.until("P1.discharge.closed") < 8
    bench.wait(20)
    assert bench["P1.speed"] == 0


def test_moving_a_valve_against_its_seal_tears_it_and_slows_priming(tega, bench):
    bench.align("P1")
    bench.on("A.crossover.open")
    bench.wait(1)
    bench.off("A.crossover.open")
    sound = Bench(tega)
    sound.align("P1")
    assert bench.prime("P1") > 1.1 * sound.prime("P1")


def test_oil_seeps_away_slowly_and_one_pump_restores_and_holds_it(bench):
    assert bench.until("oil.pressure.ok", False, within=86_400) > 3600
    assert bench["oil.pressure"] < 490
    bench.wait(86_400)
    bench.on("A.suction.open")
    assert bench["A.suction.closed"]
    bench.on("O2.run")
    assert bench.until("oil.pressure.ok") <= 30
    bench.wait(86_400)
    assert 490 < bench["oil.pressure"] < 686


def test_the_cushion_lasts_days_and_the_bilge_fills_in_hours(bench):
    assert bench.until("bilge.wet", within=86_400) > 2 * 3600
    bench.on("bilge.run")
    assert bench.until("bilge.wet", False) < 600
    bench.until("oil.cushion.ok", False, within=7 * 86_400)
    assert bench.now > 86_400
    bench.on("compressor.run")
    assert bench.until("oil.cushion.ok") <= 120


def test_a_healthy_pump_runs_warm_and_smooth(tega):
    bench = Bench(tega, inflow=7).start("P1")
    bench.wait(7200)
    assert bench["P1.bearing.temperature"] == pytest.approx(50, abs=1)
    assert 2 < bench["P1.vibration"] < 3
    assert bench.plant.totals.cavitation_s == 0


def test_cavitation_costs_head_shakes_the_pump_and_is_counted(tega):
    bench = Bench(tega, lake_m=0.6, river_m=0.3, inflow=9).start("P1")
    bench.wait(600)
    pump = station_hydraulics(tega)["main"]
    head_m = (bench["P1.discharge.pressure"] - bench["P1.suction.pressure"]) / pump.kpa_per_m
    assert head_m < 0.98 * pump.head_m(bench["P1.flow"])
    assert 4 < bench["P1.vibration"] < tega.protection.vibration_trip_mm_s
    assert bench.plant.totals.cavitation_s == pytest.approx(610, abs=10)


def test_a_submersible_pumps_its_well_down_until_it_runs_dry(wet_well):
    bench = Bench(wet_well, lake_m=2.0, river_m=6.0)
    bench.on("North.motor.run")
    bench.wait(60)
    assert bench["North.flow"] * 60 == pytest.approx(11.5, abs=0.5)
    bench.wait(3600)
    assert bench["lake.level"] == pytest.approx(0.4, abs=0.06)
    assert bench["North.flow"] == 0


def test_a_lone_pump_with_a_hydraulic_valve_primes_and_delivers(tega):
    lone = {"pairs": [], "lone_pumps": [{"name": "L", "type": "main"}]}
    bench = Bench(Station.model_validate(tega.model_dump(exclude_unset=True) | lone))
    bench.on("O1.run", "supply.run", "L.water.open", "L.lube.run", "L.discharge.seal")
    bench.prime("L")
    bench.run_up("L")
    bench.release("L")
    bench.until("L.discharge.opened")
    assert bench["L.flow"] > 7
    assert bench.broken == []
