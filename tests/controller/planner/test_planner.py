from dataclasses import replace

import pytest

from pumphouse.controller.logic.messages import Command, Plan
from pumphouse.controller.planner.forecast import Forecast
from pumphouse.controller.planner.planner import Planner
from pumphouse.controller.planner.pumping import Pumping
from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station.station import PairEntry, Station
from pumphouse.sim.physics import Weather
from pumphouse.sim.rig import Rig
from tests.controller.planner.forecasts import NOW_S, at_rest, with_planner

FLOOD = Forecast(NOW_S, 172_800, Polyline([0, 40_000, 120_000], [4, 300, 10]), None)


def pumping(station, pumps, series_above_m=4.0):
    return Pumping(station, station_hydraulics(station), frozenset(pumps), series_above_m)


@pytest.mark.parametrize(("river_m", "series"), [(3.0, False), (8.0, True)])
def test_the_table_agrees_with_the_operating_point_behind_the_intake(tega, river_m, series):
    flow_m3_s, shaft_kw = pumping(tega, tega.pumps).output(6, 2.0, river_m)
    well_m = 2.0 - tega.intake.resistance_s2_m5 * flow_m3_s**2
    point, paths = station_hydraulics(tega)["main"].point(well_m, river_m, series), 3 if series else 6
    assert (flow_m3_s, shaft_kw) == pytest.approx(
        (paths * point.flow_m3_s, paths * point.shaft_kw), rel=0.005
    )


def test_no_pump_is_counted_on_outside_its_limits(tega):
    table, halves = pumping(tega, tega.pumps), pumping(tega, ["P1", "P3"])
    assert table.output(6, 1.8, 12.5) == (0, 0)  # too little flow, even in series
    assert table.output(6, 1.1, 1.3) == (0, 0)  # too little NPSH
    assert halves.output(2, 1.8, 4.0)[0] > 0
    assert halves.output(2, 1.8, 8.0) == (0, 0)  # half a pair cannot run in series


def test_a_pair_out_of_service_is_not_asked_for(tega):
    now = at_rest(tega, commands=[Command("mode", "A", "out_of_service")])
    outlook = Planner(tega).look(now, FLOOD)
    assert outlook.asks.pumps == max(outlook.pumps) == 4


def test_a_large_station_is_planned_in_blocks_and_still_uses_every_pump(tega):
    pairs = [PairEntry(name=f"G{n}", pumps=[f"P{n}a", f"P{n}b"], type="main") for n in range(15)]
    fields = {name: getattr(tega, name) for name in Station.model_fields}
    intake = tega.intake.model_copy(update={"at_flow_m3_s": 200})
    station = Station(**fields | {"pairs": pairs, "intake": intake})
    deluge = replace(FLOOD, inflow_m3_s=Polyline([0], [900]))
    assert Planner(station).look(at_rest(station), deluge).asks.pumps == 30


@pytest.mark.parametrize("change", [{"lake_m": None}, {"river_m": None}, {"time_s": FLOOD.end_s}])
def test_without_levels_or_a_forecast_it_leaves_the_station_to_level_control(tega, change):
    outlook = Planner(tega).look(replace(at_rest(tega), **change), FLOOD)
    assert outlook.asks is None
    assert "level control has the station" in str(outlook.reason)


@pytest.mark.parametrize(("lake_m", "pumps"), [(3.1, 0), (3.3, 6)])
def test_a_high_lake_overrides_a_plan_to_do_nothing(tega, lake_m, pumps):
    station = with_planner(tega, mode="act")
    rig = Rig(station, Weather.steady(5.0, 4), lake_m=lake_m)
    assert rig.command(Command("plan", value=Plan(0, "parallel", False, 1.5, 3600), source="planner")).done
    rig.run_until(1800)
    assert sum(pump.state == "running" for pump in rig.logic.view().pumps.values()) == pumps
