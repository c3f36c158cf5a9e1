import subprocess
import sys

import pytest

from pumphouse.plant.hydraulics import Hydraulics, station_hydraulics
from tests.support import edited_station

# Suction, discharge, series, and from EPANET 2.2: flow, head of each pump, NPSH available.
EXPECTED_POINTS = [
    (1.0, 1.0, False, 540.0, 1.35, 4.52),
    (1.0, 3.0, False, 466.4, 3.01, 4.59),
    (1.8, 5.3, False, 397.4, 4.23, 5.45),
    (1.8, 6.8, False, 283.5, 5.37, 5.52),
    (1.8, 5.3, True, 490.3, 2.50, 5.37),
    (2.5, 8.6, True, 433.0, 3.64, 6.12),
    (1.0, 10.5, True, 319.9, 5.07, 4.70),
]


@pytest.fixture(scope="module")
def main(tega):
    return station_hydraulics(tega)["main"]


@pytest.mark.parametrize(("suction_m", "discharge_m", "series", "flow", "head", "npsh"), EXPECTED_POINTS)
def test_tega_works_at_its_expected_points(main, suction_m, discharge_m, series, flow, head, npsh):
    point = main.point(suction_m, discharge_m, series)
    found = (60 * point.flow_m3_s, point.head_m, point.npsh_available_m)
    assert found == pytest.approx((flow, head, npsh), rel=0.01)


def test_a_lift_beyond_either_end_of_the_curve_is_told_apart(main):
    assert (main.flow_m3_s(7.3, False), main.outside_curve(7.3, False)) == (0, "shut_off")
    assert (60 * main.flow_m3_s(-3, False), main.outside_curve(-3, False)) == (pytest.approx(580), "run_out")
    assert main.outside_curve(7.3, series=True) is None


def test_a_second_stage_gains_the_first_ones_head_less_the_crossovers_loss(main):
    first = main.point(1.8, 5.3, series=True)
    velocity_head_m = (first.flow_m3_s / 2.2698) ** 2 / 19.6133
    second_m = main.npsh_available_m(1.8, first.flow_m3_s, first.head_m)
    assert second_m == pytest.approx(first.npsh_available_m + first.head_m - 0.6 * velocity_head_m, abs=1e-3)


def test_the_published_cavitation_limit_is_the_allowable_suction_level(main):
    assert main.allowable_suction_m(540 / 60) == pytest.approx(1.0, abs=0.01)


def test_hot_water_and_thin_air_take_away_npsh(main):
    station = edited_station(("temperature_c = 27", "temperature_c = 50"), ("101325", "90000"))
    lost_m = main.npsh_available_m(1, 0) - station_hydraulics(station)["main"].npsh_available_m(1, 0)
    assert lost_m == pytest.approx(10.0 - (90_000 - 12_352) / (988.0 * 9.80665), abs=0.01)


def test_regions_follow_the_stations_limits(main):
    regions = [main.region(flow / 60) for flow in (270, 300, 400, 500, 560)]
    assert regions == ["low", "allowed", "preferred", "allowed", "high"]


def test_the_derived_changeover_is_where_parallel_leaves_its_preferred_region(main):
    assert 60 * main.flow_m3_s(main.best_changeover_m(), False) == pytest.approx(320, abs=0.1)


def test_a_curve_with_a_hump_works_on_its_falling_branch():
    station = edited_station(("[7.2, 6.55,", "[5.0, 5.80,"))
    humped = Hydraulics(station.pump_types["main"], station.water)
    assert 60 * humped.flow_m3_s(5.3, False) > 200


def test_an_ordinary_station_loads_without_numpy():
    script = (
        "import sys; from pumphouse.plant import hydraulics, station;"
        "hydraulics.station_hydraulics(station.load_station()); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
