import pytest
from fluids.friction import friction_factor as fluids_friction_factor

from pumphouse.plant.pipes import fittings, friction
from pumphouse.plant.pipes.formulas import FORMULAS
from pumphouse.plant.pipes.roughness import fit_roughness
from pumphouse.plant.pipes.surge import surge_m, wave_speed_m_s

MAIN, EIGHT_INCH = (1.1, 0.001), (0.2032, 0.002)
USUAL = {"darcy-weisbach": 0.0003, "hazen-williams": 120, "manning": 0.012, "kutter": 0.012}
USUAL |= {"schmeer": 0.8, "flamant": 80, "darcy": 1.5}


@pytest.mark.parametrize(
    ("name", "pipe", "roughness", "feet_per_second"),
    [
        ("schmeer", MAIN, 0.95, 4.13),
        ("schmeer", MAIN, 0.68, 3.52),
        ("schmeer", EIGHT_INCH, 0.95, 1.99),
        ("kutter", MAIN, 0.011, 4.15),
        ("kutter", MAIN, 0.013, 3.43),
        ("kutter", EIGHT_INCH, 0.011, 1.76),
        ("flamant", MAIN, 86.38, 4.17),
        ("flamant", MAIN, 76.28, 3.68),
        ("flamant", EIGHT_INCH, 86.38, 1.86),
        # Ono prints 3.38 and 1.96, which come only from putting the diameter for the hydraulic radius.
        ("darcy", MAIN, 1, 3.27),
        ("darcy", EIGHT_INCH, 1, 1.69),
    ],
)
def test_the_older_formulas_give_onos_table_of_1918(name, pipe, roughness, feet_per_second):
    assert FORMULAS[name].velocity_m_s(*pipe, roughness) / 0.3048 == pytest.approx(feet_per_second, abs=0.006)


@pytest.mark.parametrize("diameter_m", [0.01, 0.3, 2.0])
@pytest.mark.parametrize("gradient", [1e-5, 1e-3, 0.05])
def test_darcy_weisbach_agrees_with_the_fluids_library(diameter_m, gradient):
    velocity_m_s = friction.darcy_weisbach(diameter_m, gradient, 1e-4)
    expected = fluids_friction_factor(velocity_m_s * diameter_m / friction.VISCOSITY_M2_S, 1e-4 / diameter_m)
    assert friction.friction_factor(diameter_m, gradient, velocity_m_s) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("name", FORMULAS)
def test_each_formula_turns_round_for_gradient_and_for_roughness(name):
    formula, roughness = FORMULAS[name], USUAL[name]
    velocity_m_s = formula.velocity_m_s(0.6, 0.004, roughness)
    assert formula.gradient(0.6, velocity_m_s, roughness) == pytest.approx(0.004)
    assert fit_roughness(formula, 0.6, [(velocity_m_s, 0.004)]).roughness == pytest.approx(
        roughness, rel=1e-4
    )


def test_valves_give_the_tabulated_coefficients():
    butterfly = [fittings.butterfly(degrees) for degrees in (5, 10, 20, 30, 40, 50, 60, 70)]
    assert butterfly == pytest.approx([0.24, 0.52, 1.54, 3.91, 10.8, 32.6, 118, 751])
    assert [fittings.gate(eighths) for eighths in range(1, 8)] == pytest.approx(
        [97, 17, 5.5, 2.1, 0.8, 0.3, 0.1]
    )


def test_other_fittings_give_theirs():
    found = [fittings.coefficient(name, 1) for name in ("bend", "tee", "exit", "enlargement:2")]
    assert found == pytest.approx([0.15, 1.5, 1, (1 - 1 / 4) ** 2])


@pytest.mark.parametrize(
    "text", ["elbow", "gate", "gate:0", "butterfly:80", "k:nan", "enlargement:0.5", "tee:2"]
)
def test_a_fitting_outside_the_tables_is_refused(text):
    with pytest.raises(ValueError, match=r"known from|not a fitting|wider"):
        fittings.coefficient(text, 1)


def test_a_closure_within_the_waves_round_trip_is_as_bad_as_a_sudden_one():
    wave_m_s = wave_speed_m_s(1)
    assert wave_m_s == pytest.approx((2.26e9 / 998.2) ** 0.5, rel=1e-4)
    assert surge_m(2, 1000, 1.0, wave_m_s) == pytest.approx(wave_m_s * 2 / 9.80665)
    assert surge_m(2, 1000, 20, wave_m_s) == pytest.approx(2 * 1000 * 2 / (9.80665 * 20))
