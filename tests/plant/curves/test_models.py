import math

import pytest
from fluids.flow_meter import flow_meter_discharge
from scipy.optimize import minimize_scalar

from pumphouse.plant.curves import metering
from pumphouse.plant.curves.design import best_design, impeller_for_duty
from pumphouse.plant.curves.impeller import roughened
from pumphouse.plant.curves.meanline import MeanLine
from pumphouse.plant.curves.similarity import specific_speed
from pumphouse.plant.polyline import Polyline

IDAS = MeanLine(shock_free_flow=0.413, exit_flow_tangent=1.45)


def test_miyagis_specific_speeds_in_american_units():
    assert specific_speed(500, 17_000, 25) == pytest.approx(5830, abs=1)
    assert specific_speed(3000, 500, 300) == pytest.approx(931, abs=0.5)


def test_a_rough_impeller_has_its_best_point_about_5_percent_lower():
    rough = roughened(IDAS, 2)
    assert (rough.best_flow, rough.best_efficiency) == pytest.approx((0.3200, 0.8336), abs=5e-5)


def test_the_design_read_off_idas_chart_gives_his_figures():
    chart = MeanLine(0.28, 2.3)
    found = (chart.best_flow, chart.best_efficiency, chart.specific_speed)
    assert found == pytest.approx((0.238, 0.890, 0.966), abs=5e-4)


def test_the_best_design_for_a_specific_speed_of_1_is_near_idas_chart():
    best = best_design(1.0)
    assert best.specific_speed == pytest.approx(1)
    assert best.best_efficiency == pytest.approx(0.885, abs=0.002)
    assert (best.shock_free_flow, best.exit_flow_tangent, best.best_flow) == pytest.approx(
        (0.28, 2.3, 0.23), rel=0.09
    )


@pytest.mark.parametrize("model", [IDAS, MeanLine(0.2, 0), MeanLine(0.6, -0.5), MeanLine(0.3, 3, 0.6, 1.1)])
def test_the_formula_for_the_best_flow_finds_what_a_search_finds(model):
    searched = minimize_scalar(lambda flow: -model.efficiency(flow), bounds=(0.01, model.shock_free_flow))
    assert model.best_flow == pytest.approx(searched.x, abs=1e-4)


def test_giving_up_efficiency_buys_a_smaller_impeller():
    best, small = impeller_for_duty(400, 4.2, 135), impeller_for_duty(400, 4.2, 135, 0.02)
    assert small.model.best_efficiency == pytest.approx(best.model.best_efficiency - 0.02)
    assert small.exit_radius_m < 0.9 * best.exit_radius_m


def test_from_its_duty_alone_the_model_gives_tegas_other_published_point(tega):
    points = impeller_for_duty(400, 4.2, 135).curve()
    heads_m = Polyline([point.flow_m3_min for point in points], [point.head_m for point in points])
    assert heads_m(540) == pytest.approx(1.35, abs=0.2)


def test_a_throat_meter_agrees_with_the_fluids_library():
    drop_pa = 0.5 * 1000 * 9.80665
    kg_s = flow_meter_discharge(D=0.3, Do=0.15, P1=1e5 + drop_pa, P2=1e5, rho=1000, C=0.61)
    assert metering.throat_flow(0.5, 0.3, 0.15, 0.61) == pytest.approx(kg_s / 1000)


def test_each_end_contraction_narrows_a_weir_by_a_tenth_of_its_head():
    assert metering.weir_flow(0.2, 1.5, contractions=2) == pytest.approx(1.84 * 1.46 * math.sqrt(0.2**3))
