import pytest

from tests.sim.physics.bench import Bench
from tests.support import edited_station

L1 = ("L1", "station")
HOURS = 2 * 3600


def automatic(station, *, pumps=None, lake_m=1.92, **options):
    bench = Bench(station, lake_m=lake_m, **options)
    bench.declare(automatic=frozenset(pumps or station.pumps))
    return bench


def test_a_controller_that_does_nothing_is_caught_at_45_minutes(tega, wet_well):
    for bench in (automatic(tega), automatic(wet_well, lake_m=2.2, river_m=6.0)):
        bench.wait(HOURS)
        assert [(breach.rule, breach.time_s) for breach in bench.referee.violations] == [("L1", 2700)]


def test_each_pump_that_level_control_wants_is_owed(tega):
    bench = automatic(tega, lake_m=2.0, inflow=7).start("P1")
    bench.wait(HOURS)
    assert bench.broken == [L1, L1]


def test_a_pump_is_wanted_until_the_lake_is_down_to_its_stop_level(tega):
    bench = automatic(tega).start("P1")
    bench.wait(6 * 3600)
    assert 1.75 < bench["lake.level"] < 1.9
    bench.stop("P1")
    bench.wait(HOURS)
    assert bench.broken == [L1]


@pytest.mark.parametrize(("lake_m", "broken"), [(1.96, []), (2.0, [L1])])
def test_in_series_the_second_pair_follows_the_third_pump(tega, lake_m, broken):
    bench = automatic(tega, lake_m=lake_m, river_m=8, inflow=7).start("P1", "P2")
    bench.wait(HOURS)
    assert bench.broken == broken


def test_a_pump_delivering_in_manual_counts(tega):
    bench = automatic(tega, pumps=["P3", "P4"], inflow=7).start("P1")
    bench.wait(HOURS)
    assert bench.broken == []


@pytest.mark.parametrize(
    "declared",
    [
        {"automatic": ()},
        {"seasonal_level_m": 2.2},
        {"first_start_m": 2.1},
        {"planned_pumps": 0},
        {"sluice_forced": True},
        {"emergency_stop_s": 0.0},
    ],
)
def test_nothing_is_owed_when_the_operator_or_the_planner_says_so(tega, declared):
    bench = Bench(tega, lake_m=1.92)
    bench.declare(**{"automatic": frozenset(tega.pumps)} | declared)
    bench.wait(HOURS)
    assert bench.broken == []


def test_a_planners_pump_is_owed_below_the_start_level(tega):
    bench = automatic(tega, lake_m=1.6)
    bench.declare(planned_pumps=1)
    bench.wait(HOURS)
    assert bench.broken == [L1]


@pytest.mark.parametrize(
    ("river_m", "faults", "owed"),
    [
        (12.5, [], False),
        (4.8, ["power-loss"], False),
        (4.8, ["panel-local:A"], False),
        (4.8, ["air-leak:P1"], True),
        (8.0, ["air-leak:P1"], False),
        (4.8, ["air-leak:P1", "lube-loss:P2"], False),
        (4.8, ["valve-stuck:A.suction"], False),
        (4.8, ["valve-stuck:B.suction"], True),
        (4.8, ["aux-fail:V1"], True),
        (4.8, ["aux-fail:V1", "aux-fail:V2"], False),
        (4.8, ["aux-fail:supply"], False),
        (4.8, ["aux-fail:bilge"], True),
        (4.8, ["oil-leak"], False),
        (4.8, ["screen-clog"], True),
        (4.8, ["screen-clog=10"], False),
        (4.8, ["sensor-open:lake.level"], True),
    ],
)
def test_only_a_healthy_pump_that_can_make_the_lift_is_owed(tega, river_m, faults, owed):
    bench = automatic(tega, pumps=["P1", "P2"], river_m=river_m)
    for fault in faults:
        bench.fault(fault)
    bench.wait(HOURS)
    assert bench.broken == [L1] * owed


def test_a_pump_that_a_fault_has_touched_is_owed_again_once_it_is_reset(tega):
    bench = automatic(tega, pumps=["P1"])
    bench.fault("air-leak:P1", lasting=10)
    bench.wait(HOURS)
    assert bench.broken == []
    bench.declare(pump_reset_s={"P1": bench.now})
    bench.wait(HOURS)
    assert bench.broken == [L1]


def test_series_is_not_owed_while_the_changeover_is_only_advised():
    bench = automatic(edited_station(('changeover = "auto"', 'changeover = "advise"')), river_m=8)
    bench.wait(HOURS)
    assert bench.broken == []


def test_a_cut_off_controller_is_excused_and_gets_its_full_time_when_the_link_returns(tega):
    bench = automatic(tega)
    bench.fault("link-loss", lasting=3000)
    bench.wait(HOURS)
    assert bench.excused == [(*L1, "link-loss")]
    assert [breach.time_s for breach in bench.referee.violations] == [5700]
