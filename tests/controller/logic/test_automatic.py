from itertools import pairwise

import pytest

from tests.controller.logic.bench import SERIES_RIVER_M
from tests.support import edited_station


def levels_at_events(station, code):
    levels_m = []
    station.observers.append(
        lambda scan: levels_m.extend(station.logic.tick.lake_m for event in scan.events if event.code == code)
    )
    return levels_m


def waves(mean_m, height_m, period_s, count):
    return [(index * period_s / 2, mean_m + height_m / 2 * (-1) ** (index + 1)) for index in range(2 * count)]


def test_pumps_start_and_stop_at_their_levels(bench):
    station = bench(lake_m=1.85, inflow_m3_s=[(0, 60), (45_000, 60), (45_001, 0)])
    starts_m, stops_m = levels_at_events(station, "preparing"), levels_at_events(station, "closing")
    station.wait(250_000)
    assert starts_m == pytest.approx([1.90, 1.94, 1.98, 2.02, 2.06, 2.10], abs=0.001)
    assert stops_m == pytest.approx([1.80, 1.78, 1.76, 1.74, 1.72, 1.70], abs=0.001)


def test_the_seasonal_level_moves_the_start_level(bench):
    station = bench(lake_m=2.25, inflow_m3_s=20).do("set", "seasonal_level_m", 2.2)
    starts_m = levels_at_events(station, "preparing")
    station.until(lambda: starts_m, within_s=50_000)
    assert starts_m == pytest.approx([2.30], abs=0.001)


def test_in_series_pair_k_follows_pump_2k_minus_1(bench):
    assert bench(pumps=1, river_m=SERIES_RIVER_M).wait(3000).running == ["P1", "P2"]
    assert bench(pumps=2, river_m=SERIES_RIVER_M).wait(3000).running == ["P1", "P2"]
    assert bench(pumps=3, river_m=SERIES_RIVER_M).wait(3000).running == ["P1", "P2", "P3", "P4"]


def test_duty_goes_to_the_pump_with_the_fewest_hours(bench):
    station = bench(lake_m=1.89, inflow_m3_s=4).wait(30 * 86_400)
    started = [event.subject for event in station.events if event.kind == "start"]
    assert started[:4] == ["P1", "P2", "P3", "P4"]


def test_a_pump_run_by_hand_counts_toward_what_is_wanted(bench):
    assert bench(pumps=2).by_hand("first", "C").wait(2000).running == ["P1", "P5"]


def test_an_automatic_pump_gives_way_only_once_the_pump_started_by_hand_delivers(bench):
    station = bench(pumps=2).until_running(2).by_hand("first", "C").wait(1000)
    assert len(station.running) == 2
    assert min(station.times_of("step", code="closing")) >= station.times_of("step", "P5", "running")[0]


def test_pairs_change_over_one_at_a_time_after_the_difference_has_held(bench):
    station = bench(pumps=6, river_m=[(0, 5.0), (3000, 5.0), (4000, 6.2), (9000, 6.2), (10_000, 5.0)])
    station.until_running(6)
    fewest = []
    station.observers.append(lambda scan: fewest.append(len(station.running)))
    station.run_until(8000)
    assert {group.arrangement for group in station.view.groups.values()} == {"series"}
    station.run_until(15_000)
    assert {group.arrangement for group in station.view.groups.values()} == {"parallel"}
    crossed_s = 3000 + (5.8 - 5.0) / 1.2 * 1000
    assert station.times_of("changeover")[0] == pytest.approx(crossed_s + 300, abs=15)
    assert len(station.times_of("changeover")) == 2
    assert min(fewest) == 4
    assert station.raised == []


def test_in_advise_mode_the_buzzer_sounds_and_the_operator_decides(bench):
    station = bench(river_m=[(0, 5.0), (1000, 5.0), (2000, 5.8)]).do("set", "changeover", "advise").wait(4000)
    assert station.alarm("station.changeover-due").sound == "buzzer"
    assert station.view.groups["A"].arrangement == "parallel"
    station.do("changeover", value="series").wait(1500)
    assert station.view.groups["A"].arrangement == "series"
    assert not station.alarm("station.changeover-due").active


def test_a_pair_in_manual_is_advised_and_left_alone(bench):
    station = bench(pumps=0, river_m=[(0, 5.0), (1000, 5.0), (2000, 5.6)]).by_hand("parallel").wait(4000)
    assert str(station.alarm("A.changeover-due").text) == "A: change over to series"
    assert station.view.groups["A"].handle == "parallel"


def test_the_changeover_level_comes_from_the_curves_when_the_file_gives_none(bench):
    station = bench(edited_station(("series_above_m = 3.5", "#")), river_m=6.2).wait(1500)
    assert station.view.settings["series_above_m"].value == pytest.approx(4.61, abs=0.01)
    assert station.view.groups["A"].arrangement == "parallel"


def test_waves_across_the_changeover_level_give_one_changeover(bench):
    station = bench(river_m=waves(5.5, 0.4, 1500, 10)).wait(15_000)
    assert len(station.times_of("changeover")) == 1


def test_waves_across_the_start_level_give_one_start(bench):
    station = bench(lake_m=1.899, inflow_m3_s=waves(7, 1600, 600, 12))
    levels_m = []
    station.observers.append(lambda scan: levels_m.append(station.logic.tick.lake_m))
    station.wait(7000)
    assert sum((a - 1.9) * (b - 1.9) < 0 for a, b in pairwise(levels_m)) >= 10
    assert station.plant.totals.motor_starts == 1


def test_the_sluice_drains_the_lake_and_the_pumps_stay_off(bench):
    station = bench(lake_m=2.0, river_m=1.0, inflow_m3_s=4).wait(20_000)
    assert station.plant.totals.motor_starts == 0
    assert [event.code for event in station.events if event.kind == "sluice"] == ["open", "shut"]
    assert station.view.lake_m == pytest.approx(1.755, abs=0.01)


def test_a_rising_river_shuts_the_sluice_before_a_pump_starts(bench):
    station = bench(lake_m=2.0, river_m=[(0, 1.7), (4000, 3.0)], inflow_m3_s=80).until_running(1)
    assert station.times_of("step", "P1")[0] >= station.times_of("sluice", code="shut")[0] + 120
    assert station.plant.totals.gravity_m3 > 0


def test_a_falling_river_stops_the_pumps_before_the_sluice_opens(bench):
    station = bench(river_m=[(0, 2.5), (2000, 2.5), (6000, 1.5)]).until_running(2).wait(6000)
    assert station.times_of("sluice", code="open")[0] > max(station.times_of("step", code="motor_off"))
    assert station.raised == []


def test_out_of_service_and_local_pairs_are_stopped_and_passed_over(bench):
    station = bench().until_running(2).do("mode", "A", "out_of_service").fail("panel-local:B").wait(1500)
    assert station.running == ["P5", "P6"]
    assert [group.mode for group in station.view.groups.values()] == ["out_of_service", "local", "auto"]
    assert not any(on for tag, on in station.plant.outputs.items() if tag.startswith(("A.", "B.")))


def test_automatic_mode_says_what_it_will_do_next(bench):
    assert [str(phrase) for phrase in bench().until_running(2).view.next_actions][:3] == [
        "More pumping starts when the lake rises to 1.98 m",
        "Pumping is reduced when the lake falls to 1.72 m",
        "Changeover to series is due at a level difference of 3.50 m",
    ]


def test_a_pump_in_manual_holds_the_sluice_shut_and_the_others_keep_draining(bench):
    station = bench(pumps=6, river_m=[(0, 3.0), (2000, 3.0), (4000, 2.15)]).by_hand("first").wait(6000)
    assert (len(station.running), station.raised) == (5, ["sluice.sluice-held"])
    assert station.do("mode", "A", "auto").wait(600).plant.read()["sluice.opened"]


def test_a_stuck_motor_contact_does_not_keep_the_sluice_shut(bench):
    station = bench(lake_m=2.0, river_m=1.0).show(P1_motor_running=True).wait(200)
    assert station.plant.read()["sluice.opened"]


def test_waves_at_the_lakes_level_do_not_keep_the_pumps_from_starting(bench):
    station = bench(pumps=6, river_m=waves(2.27, 0.2, 360, 30)).wait(7200)
    assert len(station.running) == station.plant.totals.motor_starts == 6
    assert len(station.times_of("sluice", code="open")) <= 1
