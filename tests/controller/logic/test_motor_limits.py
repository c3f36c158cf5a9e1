from itertools import pairwise

import pytest

from tests.support import edited_station


def start_and_stop(station, pump="North"):
    station.do("handle", pump, "first").until_running(1).do("handle", pump, "stop").wait(1)


def test_a_motor_that_needs_no_priming_is_refused_until_it_has_rested(bench, wet_well):
    station = bench(wet_well, lake_m=1.9, river_m=6.0, inflow_m3_s=0.05).do("mode", "North", "manual")
    start_and_stop(station)
    assert "must rest for" in str(station.ask("handle", "North", "first").text)
    station.wait(60).do("handle", "North", "first")


def test_priming_overlaps_the_rest_but_the_motor_waits_it_out(bench):
    station = (
        bench(edited_station(("rest_s = 300", "rest_s = 900")), pumps=0).by_hand("first").until_running(1)
    )
    station.do("handle", "A", "stop").wait(40).do("handle", "A", "first").until_running(1)
    assert station.times_of("start")[1] - station.times_of("step", "P1", "motor_off")[0] >= 900


def test_a_fourth_start_in_the_hour_is_refused_and_then_held_until_the_hour_is_up(bench):
    station = bench(pumps=0).do("mode", "A", "manual")
    for _ in range(3):
        station.do("handle", "A", "first").until_running(1).do("handle", "A", "stop").wait(130)
    assert station.view.pumps["P1"].starts_left == 0
    assert "has used its starts" in str(station.ask("handle", "A", "first").text)
    station.run_until(station.times_of("start")[0] + 3600 - 299)
    station.do("handle", "A", "first").until_running(1)
    starts_s = station.times_of("start")
    assert 3600 <= starts_s[3] - starts_s[0] < 3610


def test_two_pumps_wanted_at_once_start_a_spacing_apart(bench, wet_well):
    station = bench(wet_well, lake_m=2.9, river_m=6.0, inflow_m3_s=0.3).until_running(2)
    assert [later - sooner for sooner, later in pairwise(station.times_of("start"))] == [
        pytest.approx(10.5, abs=0.5)
    ]
