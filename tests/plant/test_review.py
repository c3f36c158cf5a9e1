import pytest

from pumphouse.plant.review import review
from tests.support import edited_station

LUMPED = "[pump_types.submersible.losses]\nsuction = 0.3\ndischarge = 4.5"


def main_of(length_m, more=""):
    pipe = f'diameter_m = 0.4\nlength_m = {length_m}\nroughness = "0.1mm"\nfittings = ["k:8"]\n{more}'
    return LUMPED, f"[[pump_types.submersible.pipework.discharge]]\n{pipe}"


def topics(*edits, example="tega"):
    return [concern.topic for concern in review(edited_station(*edits, example=example))]


@pytest.mark.parametrize(
    ("edit", "topic"),
    [
        (("highest_m = 10.5", "highest_m = 12.5"), "lift"),
        (("air_pressure_pa = 101325", "air_pressure_pa = 95000"), "npsh"),
        (("rated_kw = 400", "rated_kw = 370"), "overload"),
        (("[7.2, 6.55,", "[6.0, 6.55,"), "hump"),
        (("series_above_m = 3.5", "series_above_m = 5.5"), "changeover"),
        (("series_above_m = 3.5", "series_above_m = 0.5"), "changeover"),
        (("allowed_m3_min = [280, 550]", "allowed_m3_min = [280, 500]"), "run-out"),
    ],
)
def test_each_flaw_gives_its_own_warning_and_no_other(edit, topic):
    assert topics(edit) == [topic]


def test_a_lone_pump_gets_no_credit_for_series():
    assert topics(("highest_m = 6.5", "highest_m = 11"), example="wet-well") == ["lift"]


def test_a_pump_above_the_water_needs_priming():
    assert topics(("impeller_top_m = 0.4", "impeller_top_m = 1.5"), example="wet-well") == ["priming"]


def test_a_low_season_counts_toward_the_lowest_level():
    season = '[[control.seasons]]\nfirst_day = "10-01"\nlast_day = "03-31"\nlevel_m = 1.4\n[control.limits]'
    assert topics(("[control.limits]", season)) == ["npsh"]


def test_a_long_main_is_warned_of_surge_and_a_short_one_is_not():
    assert topics(main_of(20), example="wet-well") == []
    assert topics(main_of(80), example="wet-well") == ["surge"]


def test_a_strong_pipe_bears_the_rise_but_the_water_may_still_part():
    assert topics(main_of(80, "rated_head_m = 100"), example="wet-well") == []
    (concern,) = review(edited_station(main_of(300, "rated_head_m = 100"), example="wet-well"))
    assert "column parts" in concern.text
