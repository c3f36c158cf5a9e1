"""Station files that give an impeller in place of a curve, or pipework in place of losses."""

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.review import review
from pumphouse.plant.station import example_text
from pumphouse.sim.physics import Weather
from pumphouse.sim.rig import Rig
from tests.support import edited_station

TEGA = example_text("tega")
CURVE = TEGA[TEGA.index("[pump_types.main.curve]") : TEGA.index("[pump_types.main.losses]")]
LOSSES = TEGA[TEGA.index("[pump_types.main.losses]") : TEGA.index("# The first pump of a pair")]
IMPELLER = """[pump_types.main.impeller]
exit_radius_m = 0.76627
exit_area_m2 = 2.243
inlet_angle_deg = 22.879
exit_angle_deg = 35.181
"""
PIPEWORK = """[[pump_types.main.pipework.suction]]
diameter_m = 2.0
length_m = 10
formula = "manning"
roughness = 0.012
fittings = ["entrance"]

[[pump_types.main.pipework.discharge]]
diameter_m = 1.7
length_m = 30
formula = "manning"
roughness = 0.012
fittings = ["bend", "bend", "butterfly:0", "exit"]
"""


def manning_k(diameter_m, length_m):
    return 2 * 9.80665 * 0.012**2 * length_m / (diameter_m / 4) ** (4 / 3)


def test_an_impeller_stands_in_for_the_curve_and_check_says_so():
    station = edited_station((CURVE, IMPELLER))
    assert 60 * station_hydraulics(station)["main"].point(1.8, 5.3).flow_m3_s == pytest.approx(
        397.4, rel=0.01
    )
    assert "untested" in [concern.topic for concern in review(station)]


def test_pipework_becomes_coefficients_on_the_pumps_bore():
    losses = edited_station((LOSSES, PIPEWORK)).pump_types["main"].losses
    assert losses.suction == pytest.approx((0.5 + manning_k(2.0, 10)) * (1.7 / 2.0) ** 4)
    assert losses.discharge == pytest.approx(0.15 + 0.15 + 0.24 + 1 + manning_k(1.7, 30))
    assert losses.crossover == 0


def test_the_simulator_and_the_controller_both_use_what_was_derived():
    station = edited_station((CURVE, IMPELLER), (LOSSES, PIPEWORK))
    rig = Rig(station, Weather.steady(4.5, 7), lake_m=1.92)
    rig.run_until(1500)
    _, well_m, river_m = rig.plant.levels_m()
    expected_m3_s = station_hydraulics(station)["main"].point(well_m, river_m).flow_m3_s
    view = rig.logic.view()
    assert view.flow_m3_s == pytest.approx(expected_m3_s, rel=0.015)
    assert view.alarms == []


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ((CURVE, CURVE + IMPELLER), "keep only one"),
        ((LOSSES, LOSSES + PIPEWORK), "keep only one"),
        ((CURVE, ""), "`impeller` in its place"),
        ((LOSSES, ""), "`pipework` in its place"),
        ((LOSSES, PIPEWORK.replace("0.012", "120")), "no roughness for manning"),
        ((LOSSES, PIPEWORK.replace("manning", "maning")), "choose from"),
        ((LOSSES, PIPEWORK.replace('"exit"', '"elbow"')), "not a fitting"),
        ((CURVE, IMPELLER.replace("22.879", "55").replace("35.181", "8")), "almost no head"),
    ],
)
def test_a_flaw_in_either_is_refused_with_its_cause(edit, words):
    with pytest.raises(InputError, match=words):
        edited_station(edit)
