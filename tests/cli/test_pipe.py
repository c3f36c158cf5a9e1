import pytest

# Ono (1918), on an 18-year-old cast-iron main of 1,100 mm: velocity in shaku/s and gradient in ‰.
ONO = [
    *((4.310, 1.563), (4.282, 1.540), (4.255, 1.513), (4.216, 1.490), (4.203, 1.481), (4.190, 1.463)),
    *((4.142, 1.450), (4.130, 1.441), (4.118, 1.432), (4.110, 1.427), (4.082, 1.414), (4.075, 1.405)),
    (4.063, 1.401),
]
MAIN = ("pipe", "--diameter", 1.1)


@pytest.mark.parametrize(
    ("formula", "roughness", "velocity_m_s"),
    [
        ("kutter", 0.013, 3.43 * 0.3048),
        ("schmeer", 0.95, 4.13 * 0.3048),
        ("flamant", 86.38, 4.17 * 0.3048),
        ("flamant", "old", 3.68 * 0.3048),
        ("darcy", "new", 3.27 * 0.3048),
        ("darcy", 0.00007726, 3.27 * 0.3048),
        ("darcy", 2, 3.27 * 0.3048 / 2**0.5),
        ("manning", 0.013, 1.029),
        ("hazen-williams", 114, 1.029),
        ("darcy-weisbach", 0.00026, 1.204),
        ("colebrook", "0.26mm", 1.204),
    ],
)
def test_every_formula_takes_metres_and_gives_metres_a_second(cli, formula, roughness, velocity_m_s):
    found = cli(*MAIN, "--formula", formula, "--gradient", 0.001, "--roughness", roughness, "--json").json
    assert found["velocity_m_s"] == pytest.approx(velocity_m_s, rel=0.002)


def test_onos_measurements_give_his_roughness(cli, tmp_path):
    path = tmp_path / "ono.csv"
    rows = "".join(f"{shaku_s / 3.3:.5f},{per_mille}\n" for shaku_s, per_mille in ONO)
    path.write_text(f"Velocity (m/s),Gradient (‰)\n{rows}", encoding="utf-8")
    found = cli(*MAIN, "--formula", "kutter", "--measurements", path, "--json").json
    assert found["roughness"] == pytest.approx(0.01305, abs=1e-5)
    assert found["fits"]["schmeer"]["roughness"] == pytest.approx(0.62, abs=0.005)
    assert found["fits"]["hazen-williams"]["roughness"] == pytest.approx(114, abs=0.5)
    assert found["friction_factor"] == pytest.approx(0.0198, abs=5e-5)


def test_roughness_comes_from_flow_and_head_lost_over_a_length(cli, tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("Flow (m3/h),Head loss (m)\n3520,2.0\n")
    assert "--length" in cli(*MAIN, "--measurements", path).err
    found = cli(*MAIN, "--formula", "manning", "--measurements", path, "--length", 2000, "--json").json
    assert found["roughness"] == pytest.approx(0.013, rel=0.002)


def test_a_flow_gives_friction_fittings_and_surge(cli):
    run = ("--flow", 58.66, "--length", 2000, "--fitting", "gate:4", "--fitting", "exit", "--closure", 10)
    found = cli(*MAIN, "--formula", "manning", "--roughness", 0.013, *run, "--json").json
    figures = [found[key] for key in ("friction_loss_m", "fittings_loss_m", "surge_m")]
    assert figures == pytest.approx([2.0, 3.1 * 1.029**2 / 19.613, 2 * 2000 * 1.029 / 98.07], rel=0.002)
    assert "Surge, m" in cli(*MAIN, "--roughness", "1mm", *run).out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--gradient", 0.001, "--roughness", 0.26), "0.26mm"),
        (("--gradient", 0.001, "--roughness", 120, "--formula", "kutter"), "which takes n"),
        (("--gradient", 0.001, "--roughness", "nan"), "no roughness"),
        (("--gradient", 0.001, "--roughness", 1, "--formula", "chezy"), "hazen-williams"),
        (("--gradient", "nan", "--roughness", 0), "--gradient"),
        (("--gradient", -1, "--roughness", 0), "--gradient"),
        (("--gradient", 0.001), "give two"),
        (("--gradient", 0.001, "--velocity", 40), "no real pipe"),
        (("--gradient", 0.001, "--roughness", 0, "--closure", 5), "--length"),
    ],
)
def test_a_figure_that_cannot_be_meant_is_refused_with_the_mend(cli, arguments, words):
    outcome = cli(*MAIN, *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_the_help_says_what_roughness_means_for_each_formula(cli):
    text = " ".join(cli("pipe", "--help").out.split())
    assert all(f"For {name}:" in text for name in ("manning", "kutter", "schmeer", "flamant", "darcy"))
