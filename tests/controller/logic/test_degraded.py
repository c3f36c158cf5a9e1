import pytest

from pumphouse.controller.logic.messages import Inputs, Unusable
from pumphouse.controller.logic.scan import Logic
from tests.controller.logic.bench import SERIES_RIVER_M


@pytest.mark.parametrize(
    ("fault", "kind"), [("sensor-open", "gauge-failed"), ("sensor-frozen", "gauge-frozen")]
)
def test_without_the_lake_gauge_the_well_gauge_runs_the_station(bench, fault, kind):
    station = bench(lake_m=1.85, inflow_m3_s=60).fail(f"{fault}:lake.level").wait(50_000)
    assert station.raised == [f"lake.level.{kind}"]
    assert len(station.running) == 6
    assert "lake" in station.view.estimated
    assert station.view.quality["lake.level"] == "bad"
    assert station.view.lake_m == pytest.approx(station.plant.levels_m()[0], abs=0.02)


def test_with_no_level_at_all_the_running_pumps_run_on(bench):
    station = bench().until_running(2).fail("sensor-open:lake.level", "sensor-open:well.level").wait(3000)
    assert station.view.lake_m is None
    assert station.running == ["P1", "P2"]


def test_without_the_river_gauge_discharge_pressure_decides_the_changeover(bench):
    station = (
        bench(river_m=[(0, 4.0), (2000, 4.0), (9000, 7.0)]).until_running(2).fail("sensor-open:river.level")
    )
    station.wait(10_000)
    assert station.view.groups["A"].arrangement == "series"
    assert station.view.river_m == pytest.approx(7.0, abs=0.1)


@pytest.mark.parametrize("fault", ["power-loss+60", "prime-loss:P1"])
def test_the_pressure_of_a_failing_pump_is_not_taken_for_the_river(bench, fault):
    station = (
        bench(pumps=1, longest_stride_s=1).until_running(1).fail("sensor-open:river.level", fault).wait(30)
    )
    assert station.view.river_m == pytest.approx(4.0, abs=0.15)


def test_without_the_river_gauge_the_sluice_shuts(bench):
    station = (
        bench(lake_m=2.0, river_m=1.7, inflow_m3_s=80).wait(300).fail("sensor-open:river.level").wait(200)
    )
    assert station.plant.read()["sluice.closed"]
    assert not station.ask("sluice", value="open").done


def test_a_blind_start_that_cannot_make_the_lift_tries_series_and_latches_nothing(bench):
    station = bench(pumps=1, river_m=10.0).fail("sensor-open:river.level").wait(7200)
    assert len(station.running) == 2
    assert station.logic.state.memory.latches == {}


def test_spikes_are_reported_and_ignored(bench):
    station = bench(pumps=0, longest_stride_s=10).wait(100).fail("sensor-spike:lake.level").wait(1000)
    assert station.raised == ["lake.level.gauge-spiking"]
    assert station.times_of("step") == []


def test_a_real_step_in_a_level_is_believed_after_ten_seconds(bench):
    station = bench(pumps=0, river_m=[(0, 3.0), (100, 3.0), (100.1, 4.0)], longest_stride_s=1).wait(115)
    assert station.view.river_m == pytest.approx(4.0, abs=0.01)
    assert station.raised == []


def test_gauges_that_disagree_are_reported_and_never_open_the_sluice_to_the_river(bench):
    station = bench(pumps=0, river_m=1.9).fail("sensor-drift:well.level").wait(5000)
    assert "lake.level.gauges-disagree" in station.raised
    assert station.times_of("sluice") == []


def test_a_river_gauge_that_the_discharge_pressure_contradicts_is_reported(bench):
    station = bench().until_running(2).fail("sensor-drift:river.level=1").wait(4000)
    assert station.raised == ["river.level.gauges-disagree"]


@pytest.mark.parametrize(("failed", "twin"), [("V1", "V2"), ("O1", "O2")])
def test_a_failed_vacuum_or_oil_pump_hands_over_to_its_twin(bench, failed, twin):
    station = bench(pumps=1).until_step("P1", "priming").fail(f"aux-fail:{failed}").wait(10)
    assert station.plant.read()[f"{twin}.running"]
    assert station.until_running(1).running == ["P1"]
    assert station.raised == [f"{failed}.auxiliary-failed"]
    station.plant.clear("aux-fail", failed)
    assert not station.wait(5).alarm(f"{failed}.auxiliary-failed").active


@pytest.mark.parametrize(
    ("faults", "refusal"),
    [
        (["oil-leak"], "The valve oil system has failed"),
        (["aux-fail:supply"], "The water supply has failed"),
        (["aux-fail:V1", "aux-fail:V2"], "Every vacuum pump has failed"),
        (["sensor-open:P1.speed"], "P1's speed gauge has failed, so reverse rotation cannot be ruled out"),
    ],
)
def test_a_failed_service_holds_starts_back_and_latches_nothing(bench, faults, refusal):
    station = bench(pumps=6).fail(*(f"{fault}+2000" for fault in faults)).wait(1900)
    assert refusal in map(str, station.view.pumps["P1"].missing)
    assert station.logic.state.memory.latches == {}
    assert station.until_running(6)


@pytest.mark.parametrize(
    ("fault", "alarm_id"),
    [
        ("oil-leak", "oil.oil-low"),
        ("bilge-flood", "bilge.bilge-high"),
        ("screen-clog", "screen.screen-clogged"),
        ("sensor-open:oil.pressure", "oil.pressure.gauge-failed"),
        ("sensor-frozen:P1.flow", "P1.flow.gauge-frozen"),
    ],
)
def test_lesser_faults_sound_the_buzzer_leave_the_pumps_running_and_clear_themselves(bench, fault, alarm_id):
    station = bench(pumps=4).until_running(4).fail(f"{fault}+1500").wait(1400)
    assert (station.view.buzzer, station.view.bell, station.raised) == (True, False, [alarm_id])
    assert not station.wait(4000).alarm(alarm_id).active
    assert station.plant.totals.motor_starts == len(station.running) == 4


def test_a_failed_oil_gauge_does_not_stop_the_station_starting(bench):
    assert bench().fail("sensor-open:oil.pressure").until_running(2).running == ["P1", "P2"]


def test_a_high_lake_sounds_the_buzzer(bench):
    station = bench(lake_m=3.24, inflow_m3_s=150).wait(3000)
    assert station.raised == ["lake.lake-high"]
    assert len(station.running) == 6


def test_a_sluice_that_will_not_open_leaves_the_water_to_the_pumps(bench):
    station = bench(lake_m=1.96, river_m=1.84).fail("valve-stuck:sluice").until_running(2)
    assert station.raised == ["sluice.sluice-not-open"]


def test_a_sluice_whose_switch_lies_can_be_overruled_by_hand(bench):
    station = bench(lake_m=2.0, river_m=[(0, 1.7), (1000, 1.7), (3000, 3.0)], inflow_m3_s=80).wait(500)
    station.fail("switch-stuck:sluice.closed").wait(3000)
    assert (station.raised, station.running) == (["sluice.sluice-not-shut"], [])
    assert station.by_hand("first").until_running(1)


def test_a_link_loss_shorter_than_the_watchdog_is_ridden_through(bench):
    station = bench().until_running(2).fail("link-loss+18").wait(10)
    assert {pump.state for pump in station.view.pumps.values()} == {"unknown"}
    assert (station.view.lake_m, station.view.quality["lake.level"]) == (None, "stale")
    assert station.wait(60).running == ["P1", "P2"]
    assert (station.trips, station.raised) == ([], ["station.link-lost"])


@pytest.mark.parametrize("step", ["water", "valves", "vacuum", "ready", "motor_on", "run_up", "unsealing"])
def test_a_start_survives_a_short_link_loss_at_any_step(bench, step):
    station = bench(pumps=1).until_step("P1", step).fail("link-loss+18").until_running(1)
    assert (station.running, station.raised) == (["P1"], ["station.link-lost"])


@pytest.mark.parametrize(
    ("fault", "alarm_id"), [("link-loss", "station.watchdog"), ("power-loss", "station.power-loss")]
)
@pytest.mark.parametrize("river_m", [4.0, SERIES_RIVER_M])
def test_after_an_outage_automatic_pairs_restart_and_manual_ones_do_not(bench, fault, alarm_id, river_m):
    station = (
        bench(pumps=6, river_m=river_m)
        .until_running(6)
        .do("mode", "C", "manual")
        .fail(f"{fault}+100")
        .wait(50)
    )
    assert station.motors_on == []
    assert station.alarm(alarm_id).sound == "bell"
    assert station.wait(2400).running == ["P1", "P2", "P3", "P4"]
    assert station.logic.state.memory.latches == {}


@pytest.mark.parametrize("pressed", ["button", "command"])
def test_after_an_emergency_stop_nothing_starts_until_a_reset(bench, pressed):
    station = bench(pumps=6).until_running(4)
    if pressed == "button":
        assert not station.fail("emergency-stop+60").wait(0.2).ask("reset").done
    else:
        station.do("emergency_stop")
    assert station.motors_on == []
    starts = station.plant.totals.motor_starts
    assert station.wait(3600).plant.totals.motor_starts == starts
    assert station.view.emergency_stop
    assert "emergency stop" in str(station.do("mode", "A", "manual").ask("handle", "A", "first").text)
    assert station.do("reset").until_running(4)


def test_a_well_gauge_that_reads_high_cannot_hide_a_low_well(bench):
    station = bench(lake_m=1.3, inflow_m3_s=0).fail("sensor-drift:well.level=1").wait(3 * 86_400)
    assert station.plant.totals.motor_starts > 0
    assert station.plant.levels_m()[0] > 0.95


def test_a_stuck_contact_on_the_supply_pump_is_overruled_by_its_pressure(bench):
    assert bench().fail("switch-stuck:supply.running").until_running(2).raised == ["supply.auxiliary-failed"]


def test_a_jammed_sluice_is_one_standing_alarm(bench):
    station = bench(lake_m=2.3, river_m=1.0).fail("valve-stuck:sluice").wait(20_000)
    assert station.raised.count("sluice.sluice-not-open") == 1
    station.plant.clear("valve-stuck", "sluice")
    assert station.wait(2200).plant.read()["sluice.opened"]


def test_an_emergency_stop_while_the_valves_travel_latches_nothing_else(bench):
    station = bench().until_step("P1", "valves").wait(10).do("emergency_stop").wait(300)
    assert station.raised == ["station.emergency-stop"]


def test_an_input_that_is_not_good_shows_its_age(tega):
    logic = Logic(tega)
    logic.scan(100.0, Inputs({}, {"lake.level": Unusable("stale", good_at_s=88.0)}))
    assert (logic.view().quality["lake.level"], logic.view().age_s) == ("stale", {"lake.level": 12.0})


@pytest.mark.parametrize("pumps", [1, 2])
def test_one_fouled_pipe_does_not_put_the_river_gauge_in_doubt(bench, pumps):
    assert bench(pumps=pumps).fail("pipe-rough:P1").wait(2000).raised == []
