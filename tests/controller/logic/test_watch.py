import pytest

from tests.controller.logic.bench import SERIES_RIVER_M
from tests.support import edited_station


@pytest.mark.parametrize(
    ("absent", "source"),
    [
        ("[]", "meter"),
        ('["flow"]', "head"),
        ('["flow", "suction_pressure"]', "head"),
        ('["flow", "discharge_pressure"]', "power"),
        ('["flow", "discharge_pressure", "power"]', "levels"),
    ],
)
def test_flow_comes_from_the_best_instrument_that_is_fitted(bench, absent, source):
    station = bench(edited_station(("absent = []", f"absent = {absent}")), pumps=1).until_running(1)
    duty = station.view.pumps["P1"].duty
    assert duty.flow_source == source
    assert duty.flow_m3_s == pytest.approx(station.plant.truth()["P1.flow"], rel=0.03)
    assert duty.efficiency == pytest.approx(0.81, abs=0.03)
    assert duty.npsh_margin_m == pytest.approx(2.3, abs=0.2)


def test_a_drifting_meter_is_outvoted_and_its_pump_runs_on(bench):
    station = bench(pumps=1).until_running(1).fail("sensor-drift:P1.flow").wait(5000)
    assert station.raised == ["P1.flow-disagrees"]
    assert station.running == ["P1"]
    assert station.view.pumps["P1"].duty.flow_source == "head"


@pytest.mark.parametrize(
    ("river_m", "handle", "reason"),
    [(SERIES_RIVER_M, "first", "In parallel it would give"), (2.0, "series", "In series it would give")],
)
def test_a_start_outside_the_allowed_flows_is_refused_with_the_figure(bench, river_m, handle, reason):
    reply = bench(pumps=0, river_m=river_m).do("mode", "A", "manual").ask("handle", "A", handle)
    assert not reply.done
    assert str(reply.text).startswith(reason)
    assert str(reply.text).endswith("outside 280 to 550")


def test_a_start_without_npsh_margin_is_refused(bench):
    reply = (
        bench(lake_m=1.15, river_m=1.2, inflow_m3_s=0).do("mode", "A", "manual").ask("handle", "A", "first")
    )
    assert "NPSH margin of only" in str(reply.text)


def test_a_river_beyond_every_pump_is_said_so_and_pumping_resumes_as_it_falls(bench):
    station = bench(river_m=[(0, 13.0), (2000, 13.0), (4000, 11.0)]).wait(1900)
    assert station.raised == ["station.start-refused"]
    assert station.plant.totals.motor_starts == 0
    assert station.until_running(2)


def test_a_pair_left_in_parallel_is_warned_and_then_changed_over(bench):
    station = bench(pumps=0, river_m=[(0, 5.0), (1000, 5.0), (5000, 7.5)], longest_stride_s=10)
    station.by_hand("parallel").wait(6500)
    assert (
        station.times_of("alarm", "P1.off-curve", "raised")[0]
        < station.times_of("group", "A", "forced_changeover")[0]
    )
    assert station.view.groups["A"].arrangement == "series"
    assert station.trips == []
    hours = station.view.pumps["P1"].hours_outside
    assert hours["preferred"] > hours["allowed"] > 0


def test_a_pair_left_in_series_on_a_falling_river_is_changed_to_parallel(bench):
    station = bench(pumps=0, river_m=[(0, 5.5), (1000, 5.5), (5000, 1.85)]).by_hand("series").wait(7000)
    assert station.view.groups["A"].handle == "parallel"
    assert station.trips == []


def test_behind_a_clogged_screen_pumps_are_shed_one_by_one_and_return_when_it_is_raked(bench):
    station = (
        bench(pumps=6, river_m=2.4, longest_stride_s=10).until_running(6).fail("screen-clog=0.75").wait(3000)
    )
    assert "screen.screen-clogged" in station.raised
    assert 3 <= len(station.running) < 6
    assert station.trips == []
    assert station.view.well_m > 1.0
    starts = station.plant.totals.motor_starts
    assert station.wait(7200).plant.totals.motor_starts <= starts + 1
    station.plant.clear("screen-clog")
    assert not station.until_running(6).alarm("screen.screen-clogged").active


def test_a_lost_npsh_margin_warns_then_sheds_a_pump_and_is_counted(bench):
    wary = edited_station(
        ("npsh_warn_m = 0.3", "npsh_warn_m = 1.27"), ("npsh_act_m = 0.0", "npsh_act_m = 1.22")
    )
    station = bench(wary, pumps=6, river_m=2.4, longest_stride_s=10).until_running(6)
    station.fail("screen-clog=0.6").wait(1500)
    warned_s = [event.time_s for event in station.events if event.subject.endswith("npsh-low")]
    assert warned_s[0] < station.times_of("group", code="shed")[0]
    assert station.view.pumps["P1"].hours_outside["npsh"] > 0
    assert all(station.view.pumps[name].duty.npsh_margin_m > 1.22 for name in station.running)
    assert station.running


def test_after_a_clog_has_tripped_the_well_the_station_restarts_with_fewer_pumps_and_holds(bench):
    station = bench(pumps=6, river_m=2.4).until_running(6).fail("screen-clog=3").wait(6 * 3600)
    assert len(set(station.times_of("trip"))) == 1
    assert 2 <= len(station.running) <= 4


def test_the_wells_trip_level_stops_everything_without_a_latch(bench):
    station = bench(pumps=6).until_running(6).fail("screen-clog=10+200").until_trip()
    assert {cause for _, cause in station.trips} == {"well-trip"}
    assert station.motors_on == []
    assert station.alarm("station.well-trip").sound == "bell"
    assert station.wait(10).until_running(6)


def test_a_fouled_pump_is_shed_alone_and_retried_ever_less_often(bench):
    station = bench(pumps=6, river_m=4.5).until_running(6).fail("pipe-rough:P1=10").wait(86_400)
    assert len(station.times_of("start", "P2")) == 1
    assert 3 <= len(station.times_of("start", "P1")) <= 7


def test_with_the_river_unknown_and_too_low_one_pumps_lesson_serves_for_all(bench):
    station = bench(pumps=6, river_m=0.5).fail("sensor-open:river.level").wait(86_400)
    assert station.plant.totals.motor_starts < 30


@pytest.mark.parametrize("river_m", [2.4, 4.0, 6.0, 8.0])
def test_a_badly_worn_impeller_is_reported_at_any_lift(bench, river_m):
    assert "P1.flow-disagrees" in bench(river_m=river_m).fail("wear:P1").wait(1500).raised


def test_a_clog_is_reported_while_only_two_pumps_feel_it(bench):
    assert bench().fail("screen-clog").wait(1500).raised == ["screen.screen-clogged"]
