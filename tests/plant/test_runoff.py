import pytest
from numpy import trapezoid
from scipy.integrate import solve_ivp

from pumphouse.plant.polyline import Polyline
from pumphouse.plant.runoff import runoff
from pumphouse.plant.station.site import Catchment

HOUR = 3600
STORM = Polyline([0, 6 * HOUR, 9 * HOUR, 12 * HOUR], [0, 40, 160, 180])


@pytest.mark.parametrize("example", ["tega", "wet_well"])
def test_the_hydrograph_agrees_with_scipys_solver(request, example):
    catchment = request.getfixturevalue(example).catchment

    def outflow(storage):
        return (max(storage, 0) / catchment.storage_k) ** (1 / catchment.storage_p)

    def change(hours, storage):
        time_s = hours * HOUR - catchment.lag_s
        rain = (STORM(time_s + 0.001) - STORM(time_s)) * 1000 * HOUR
        return [catchment.runoff_fraction * rain - outflow(storage[0])]

    reference = solve_ivp(change, (0, 30), [0], t_eval=range(31), max_step=0.02, rtol=1e-7)
    expected = [outflow(mm) * catchment.area_km2 / 3.6 + catchment.base_flow_m3_s for mm in reference.y[0]]
    inflow = runoff(catchment, STORM, 30 * HOUR)
    assert [inflow(hour * HOUR) for hour in range(31)] == pytest.approx(expected, abs=0.003 * max(expected))


@pytest.mark.parametrize("storage_k", [1e-4, 0.05, 5, 20])
def test_all_the_effective_rain_runs_off_however_quick_the_catchment(storage_k):
    catchment = Catchment(area_km2=2, storage_k=storage_k, storage_p=1.0, runoff_fraction=0.5)
    inflow = runoff(catchment, STORM, (14 + 10 * storage_k) * HOUR)
    assert min(inflow.ys) >= 0
    assert trapezoid(inflow.ys, inflow.xs) == pytest.approx(0.5 * 0.180 * 2e6, rel=0.002)


def test_only_base_flow_arrives_before_the_lag_has_passed(tega):
    inflow = runoff(tega.catchment, STORM, 3 * HOUR)
    assert inflow(HOUR) == 4 < inflow(1.5 * HOUR)


def test_a_wet_catchment_recedes_from_the_inflow_it_is_given(tega):
    whole = runoff(tega.catchment, STORM, 40 * HOUR)
    resumed = runoff(tega.catchment, Polyline([15 * HOUR], [0]), 40 * HOUR, inflow_m3_s=whole(15 * HOUR))
    assert resumed(30 * HOUR) == pytest.approx(whole(30 * HOUR), rel=1e-3)
