import pytest

from pumphouse.plant.polyline import Polyline
from pumphouse.sim.batch.flood import Flood, built_in_flood
from pumphouse.sim.batch.lookahead import look_ahead
from pumphouse.sim.batch.run import BatchRun
from pumphouse.sim.physics import Weather, parse_fault
from pumphouse.sim.rig import Rig
from tests.benchmarks.lookahead import (
    HOUR_S,
    TARGETS,
    Storm,
    compare,
    over_cap_m,
    play,
    seeded_flood,
    weather,
)
from tests.controller.planner.forecasts import with_planner

STRATEGIES = ("level", "protect", "economy")
HOURS = 72
STORM = Storm(18, 4, 150, 5.5, river_lag_h=12, river_fall_h=16)


def hagibis(cli, shared, strategy):
    data = shared / "data"
    return cli(
        *("simulate", "--json", "--strategy", strategy, "--lake", 1.8),
        *("--from", "2019-10-11 09:00", "--to", "2019-10-21 09:00"),
        *("--river", data / "mlit_stage_hagibis_201910.csv", "--river-column", "s303031283302009"),
        *("--river-unit", "m", "--rain", data / "miyagase_rain_hagibis.csv"),
        *("--rain-unit", "mm/h", "--rain-scale", 0.32),
    ).json


def test_protect_holds_hagibis_to_3_06_m(cli, shared):
    run = hagibis(cli, shared, "protect")
    assert run["peak_lake_m"] <= 3.06
    assert (run["violations"], run["trips"], run["changeovers"]) == ([], [], 2)


def test_economy_drains_hagibis_on_168_000_kwh(cli, shared):
    run = hagibis(cli, shared, "economy")
    assert run["shaft_kwh"] <= 168_000
    assert run["final_lake_m"] <= 1.90
    assert (run["violations"], run["trips"], run["changeovers"]) == ([], [], 2)


@pytest.mark.parametrize(
    ("storms", "river_m", "lake_m", "faults"),
    [
        pytest.param([Storm(14, 3, 70, 3, 8, 10), Storm(40, 3, 90, 4, 8, 10)], 1.5, 1.8, [], id="two peaks"),
        pytest.param([Storm(24, 5, 90, 1)], 7.0, 1.8, [], id="the river stays high"),
        pytest.param([Storm(24, 5, 190, 0.2)], 1.2, 1.8, [], id="the river stays low"),
        pytest.param([], 5.4, 3.4, [], id="a high lake at the start"),
        pytest.param([STORM], 1.5, 1.8, ["air-leak:P4@0", "power-loss@90000+10000"], id="faults"),
        pytest.param([STORM], 1.5, 1.8, ["wear:P1@0", "sensor-open:river.level@150000+20000"], id="wear"),
    ],
)
def test_neither_objective_does_worse_than_level_control(tega, storms, river_m, lake_m, faults):
    flood = Flood(weather(tega, storms, river_m, HOURS), HOURS * HOUR_S, lake_m)
    faults = [parse_fault(fault, tega) for fault in faults]
    level, protect, economy = (play(tega, flood, strategy, faults=faults) for strategy in STRATEGIES)
    assert protect["peak_lake_m"] <= max(level["peak_lake_m"] - 0.05, lake_m + 0.01)
    assert over_cap_m(economy, level) <= 0.01
    assert economy["shaft_kwh"] <= level["shaft_kwh"] * 1.001
    assert economy["final_lake_m"] <= max(level["final_lake_m"], 1.8) + 0.02
    for run in (protect, economy):
        assert not run["violations"]
        assert {trip["cause"] for trip in run["trips"]} <= {"power-loss"}
        assert min(run["lake_m"].ys) >= 1.5
        assert run["starts"] <= level["starts"] + 15
        assert run["changeovers"] <= level["changeovers"] + 1


@pytest.mark.parametrize("strategy", ["protect", "economy"])
def test_in_dry_weather_the_lake_is_left_as_level_control_has_it(tega, strategy):
    flood = Flood(Weather.steady(1.0, 4), 48 * HOUR_S, 1.8)
    run = play(tega, flood, strategy)
    assert run["starts"] == 0
    assert min(run["lake_m"].ys) > 1.74


def test_a_wet_well_with_lone_pumps_and_no_sluice_gains_too(wet_well):
    level, protect, economy = (play(wet_well, built_in_flood(wet_well), strategy) for strategy in STRATEGIES)
    assert protect["peak_lake_m"] < level["peak_lake_m"] - 0.1
    assert economy["shaft_kwh"] < level["shaft_kwh"]
    assert economy["peak_lake_m"] <= 2.72
    assert not any(run["violations"] + run["trips"] + run["alarms"] for run in (protect, economy))


def test_under_a_tariff_economy_pumps_at_night(tega):
    station = with_planner(tega, tariff=[{"starts": "08:00", "price": 30}, {"starts": "22:00", "price": 10}])
    flood = Flood(Weather.steady(4.0, 10), 56 * HOUR_S, 1.8)
    run, used_kwh = BatchRun(Rig(station, flood.weather, lake_m=1.8), flood), {}
    run.rig.observers.append(lambda scan: used_kwh.update({run.rig.time_s: run.rig.plant.totals.shaft_kwh}))
    look_ahead(run, "economy")
    run.finish()
    meter = Polyline(list(used_kwh), list(used_kwh.values()))
    by_day_kwh = sum(meter((day + 22) * HOUR_S) - meter((day + 8) * HOUR_S) for day in (0, 24))
    assert by_day_kwh < 0.05 * meter.ys[-1]
    assert run.summary()["final_lake_m"] < 2.0


def test_economy_spends_nothing_extra_on_a_flood_that_keeps_the_lake_above_its_override(tega):
    flood, _ = seeded_flood(tega, 25)
    level, economy = play(tega, flood, "level"), play(tega, flood, "economy")
    assert level["peak_lake_m"] > 3.5
    assert economy["shaft_kwh"] <= level["shaft_kwh"] * 1.001


@pytest.mark.parametrize("seed", [5, 7])
def test_a_wrong_forecast_does_no_harm(tega, seed):
    result = compare(tega, seed)
    assert all(result[name] <= most for name, most in TARGETS.items()), result
