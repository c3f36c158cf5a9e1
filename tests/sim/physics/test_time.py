"""Strides, snapshots, noise and the water balance."""

import math
import random
from statistics import mean, stdev

import pytest
from pydantic import TypeAdapter

from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.lake import Storage
from pumphouse.plant.polyline import Polyline
from pumphouse.sim.physics import Fault, Plant, PlantState, Weather, built_in_storm
from pumphouse.sim.physics.faults import CATALOGUE
from pumphouse.sim.referee import Referee, RefereeState
from tests.sim.physics.bench import Bench

RISING = Weather(Polyline([0, 900, 3000], [3.5, 3.6, 6.0]), Polyline([0, 1000, 2500], [10, 300, 50]))


def eventful(bench):
    bench.start("P1").start("P3", "P4")
    bench.fault("screen-clog", lasting=300)
    bench.wait(500)
    bench.stop("P1")
    bench.fault("power-loss", lasting=33.33)
    bench.wait(200)
    return bench


def meddle(bench, draws):
    """One random thing that a foolish controller or bad luck might do."""
    station, plant = bench.station, bench.plant
    if draws.random() < 0.2:
        kind = draws.choice([kind for kind in CATALOGUE.values() if kind.targets(station)])
        target, start_s = draws.choice(kind.targets(station)), bench.now + draws.uniform(0, 20)
        plant.inject(Fault(kind.name, target, start_s, draws.uniform(1, 200)))
    tag = draws.choice(sorted(plant.outputs))
    (bench.off if plant.outputs[tag] else bench.on)(tag)
    bench.wait(draws.choice([0.1, 2, 7, 45]))


def busy(station, **options):
    bench = Bench(station, weather=built_in_storm(station).weather, lake_m=2.2, **options)
    bench.declare(automatic=frozenset(station.pumps))
    return bench.start("P1").start("P3", "P4") if station.pairs else bench


def test_striding_sees_every_change_at_the_same_scan_as_a_fixed_scan_does(tega):
    strode, scanned = (eventful(Bench(tega, weather=RISING, stride=stride)) for stride in (True, False))
    assert len(strode.trace) > 60
    assert strode.trace == scanned.trace
    assert strode.inputs == pytest.approx(scanned.inputs, abs=1e-6)
    assert strode.strides < scanned.strides / 50


@pytest.mark.parametrize("example", ["tega", "wet_well"])
@pytest.mark.parametrize("seed", range(3))
def test_a_stride_is_never_late_whatever_the_outputs_and_faults(request, example, seed):
    runs = []
    for stride in (True, False):
        bench, draws = busy(request.getfixturevalue(example)), random.Random(seed)
        bench.stride = stride
        for _ in range(70):
            meddle(bench, draws)
        runs.append((bench.trace, bench.referee.violations, bench.referee.excused))
    assert runs[0] == runs[1]


def test_a_start_takes_few_strides_and_steady_pumping_long_ones(tega):
    bench = Bench(tega, weather=built_in_storm(tega).weather).start("P1")
    assert bench.strides <= 40
    bench.strides = 0
    bench.wait(36_000)
    assert 36_000 / bench.strides >= 300


@pytest.mark.parametrize("example", ["tega", "wet_well"])
@pytest.mark.parametrize("seed", range(4))
def test_plant_and_referee_carry_on_identically_from_json(request, example, seed):
    station = request.getfixturevalue(example)
    plants, referees = TypeAdapter(PlantState), TypeAdapter(RefereeState)
    kept, restored = busy(station, seed=seed), busy(station, seed=seed)
    draws = random.Random(seed), random.Random(seed)
    for _ in range(60):
        state = plants.validate_json(plants.dump_json(restored.plant.state))
        restored.plant = Plant(station, restored.plant.weather, lake_m=0, state=state)
        restored.referee = Referee(
            station, referees.validate_json(referees.dump_json(restored.referee.state))
        )
        restored.declare()
        meddle(kept, draws[0])
        meddle(restored, draws[1])
        assert restored.plant.read() == kept.plant.read()
    assert restored.plant.totals == kept.plant.totals
    assert (restored.referee.violations, restored.referee.excused) == (
        kept.referee.violations,
        kept.referee.excused,
    )


def test_the_totals_match_the_flows_that_the_gauges_show_with_backflow_counted(tega):
    weather = Weather(Polyline([0], [6.7]), RISING.inflow_m3_s)
    bench, storage = Bench(tega, weather=weather).start("P1").start("P3"), Storage(tega.lake)
    plant, before, lake_m = bench.plant, bench.plant.totals, bench["lake.level"]
    bench.fault("valve-stuck:P3.discharge")
    bench.drop("P3")
    inflow_m3 = pumped_m3 = 0.0
    for _ in range(3000):
        plant.advance(0.5)
        inflow_m3 += RISING.inflow_m3_s(plant.time_s)
        pumped_m3 += bench["P1.flow"] + bench["P3.flow"]
        plant.advance(0.5)
    assert bench["P3.flow"] < 0
    assert plant.totals.inflow_m3 - before.inflow_m3 == pytest.approx(inflow_m3, rel=1e-3)
    assert plant.totals.pumped_m3 - before.pumped_m3 == pytest.approx(pumped_m3, rel=1e-3)
    stored_m3 = storage.volume_m3(bench["lake.level"]) - storage.volume_m3(lake_m)
    assert stored_m3 == pytest.approx(inflow_m3 - pumped_m3, rel=1e-3)


def test_energy_starts_and_the_peak_are_counted(tega):
    bench = Bench(tega, inflow=3).start("P1")
    before, peak_m = bench.plant.totals, bench["lake.level"]
    bench.plant.advance(3600)
    totals, shaft_kw = bench.plant.totals, station_hydraulics(tega)["main"].point(1.8, 4.8).shaft_kw
    assert totals.shaft_kwh - before.shaft_kwh == pytest.approx(shaft_kw, rel=0.002)
    assert totals.motor_starts == 1
    assert bench["lake.level"] < peak_m < totals.peak_lake_m < peak_m + 1e-4


@pytest.mark.parametrize("river_m", [1.1, 1.9])
def test_the_sluice_follows_the_orifice_law_either_way_and_settles_on_the_river(tega, river_m):
    plant = Plant(tega, Weather.steady(river_m, 0), lake_m=1.5)
    plant.write({"sluice.open": True})
    plant.advance(120)
    before, fall_m = plant.totals.gravity_m3, plant.levels_m()[0] - river_m
    plant.advance(100)
    flow = math.copysign(30 * math.sqrt(2 * 9.80665 * abs(fall_m)), fall_m)
    assert (plant.totals.gravity_m3 - before) / 100 == pytest.approx(flow, rel=0.015)
    plant.advance(5 * 86_400)
    assert plant.levels_m()[0] == pytest.approx(river_m, abs=1e-4)


def test_the_level_rates_predict_the_levels(tega):
    plant = Bench(tega, weather=RISING).start("P1").plant
    before, rates = plant.levels_m(), plant.level_rates()
    plant.advance(1)
    assert [b - a for a, b in zip(before, plant.levels_m(), strict=True)] == pytest.approx(rates, rel=0.01)


def test_new_weather_takes_effect_at_once_and_keeps_the_water_already_counted(tega):
    plant = Plant(tega, Weather.steady(3, 10), lake_m=1.8)
    plant.advance(100)
    plant.weather = Weather.steady(5, 100)
    assert plant.quiet_s() == 0
    plant.advance(100)
    assert (plant.levels_m()[2], plant.totals.inflow_m3) == (5, pytest.approx(11_000))


def test_noise_is_unbiased_and_follows_the_seed(tega):
    benches = [Bench(tega, seed=seed).start("P1") for seed in (1, 1, 2)]
    assert benches[0].inputs == benches[1].inputs != benches[2].inputs
    plant, errors = benches[0].plant, []
    for _ in range(1000):
        plant.advance(1)
        errors.append(plant.read()["P1.flow"] / plant.truth()["P1.flow"] - 1)
    assert abs(mean(errors)) < 0.0005 < stdev(errors) < 0.01


def test_a_still_level_ripples_by_less_than_a_millimetre(tega):
    plant, readings = Bench(tega).plant, set()
    for _ in range(60):
        plant.advance(60)
        readings.add(plant.read()["lake.level"])
    assert len(readings) == 60
    assert max(abs(reading - 1.8) for reading in readings) < 0.001


def test_the_built_in_storm_wants_a_pump_at_once_and_takes_tega_to_series_and_back(tega, wet_well):
    weather, duration_s, lake_m = built_in_storm(tega)
    lifts = [weather.river_m(share * duration_s) - lake_m for share in (0, 0.45, 1)]
    assert lake_m > tega.control.first_start_m
    assert 0 < lifts[0] == lifts[2] < 3.2 < 4.5 < lifts[1]
    assert 2 * 86_400 <= duration_s <= 4 * 86_400
    assert 3600 < built_in_storm(wet_well).duration_s < 12 * 3600
