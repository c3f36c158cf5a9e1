import pytest

from tests.support import edited_text


@pytest.fixture
def two_types(tmp_path):
    small = edited_text(example="wet-well")
    small = small[small.index("[pump_types.submersible]") : small.index("[instruments]")]
    path = tmp_path / "station.toml"
    path.write_text(edited_text(append=small), encoding="utf-8")
    return path


def test_a_series_point_gives_head_for_each_pump_and_power_for_both(cli):
    found = cli("point", "--suction", 1.8, "--discharge", 5.3, "--series", "--json").json
    keys = ("flow_m3_min", "head_m", "shaft_kw", "npsh_available_m", "npsh_required_m")
    assert [found[key] for key in keys] == pytest.approx([490.3, 2.5, 541, 5.37, 3.5], rel=0.01)


def test_the_plain_answer_names_the_region(cli):
    outcome = cli("point", "--suction", 1.8, "--discharge", 5.3)
    assert "in the preferred region" in outcome.out
    assert not outcome.err


@pytest.mark.parametrize(
    ("discharge_m", "flow", "words"), [(10, 0, "beyond shut-off"), (-2, 580, "beyond the curve's end")]
)
def test_a_lift_off_the_curve_says_so(cli, discharge_m, flow, words):
    outcome = cli("point", "--suction", 1.8, "--discharge", discharge_m, "--json")
    assert outcome.json["flow_m3_min"] == pytest.approx(flow)
    assert words in outcome.err


def test_cavitation_is_pointed_out(cli):
    assert "cavitates" in cli("point", "--suction", 0.5, "--discharge", 0.5).err


@pytest.mark.parametrize("level", ["nan", "inf", "1e300", "high"])
def test_a_level_that_is_no_level_is_refused(cli, level):
    assert cli("point", "--suction", level, "--discharge", 3).code == 2


def test_several_types_of_pump_need_one_named(cli, two_types):
    command = ("point", "--station", two_types, "--suction", 2, "--discharge", 6, "--json")
    assert "give --pump" in cli(*command).err
    assert "no pump 'P9'" in cli(*command, "--pump", "P9").err
    assert (
        cli(*command, "--pump", "North").json["flow_m3_min"]
        < 15
        < cli(*command, "--pump", "B").json["flow_m3_min"]
    )
    assert "no pair" in cli(*command, "--pump", "North", "--series").err
