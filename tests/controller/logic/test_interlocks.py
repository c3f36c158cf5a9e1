"""Each thing that a step waits for holds that step back by itself."""

import pytest

HELD_BY = [
    # handle, step, what the controller is shown, and for longer than the step would otherwise take
    ("first", "water", {"A_water_flow": False}, 10),
    ("first", "lube", {"P1_lube_flow": False}, 10),
    ("first", "valves", {"P1_discharge_closed": False}, 40),
    ("first", "valves", {"A_crossover_sealed": True}, 12),
    ("first", "valves", {"A_suction_opened": False}, 40),
    ("first", "valves", {"A_crossover_closed": False}, 40),
    ("first", "seals", {"P1_discharge_sealed": False}, 12),
    ("first", "seals", {"A_crossover_sealed": False}, 12),
    ("first", "vacuum", {"V1_running": False, "V2_running": False}, 2),
    ("first", "priming", {"P1_primed": False}, 600),
    ("series", "priming", {"P2_primed": False}, 800),
    ("first", "ready", {"P1_primed": False}, 2),
    ("first", "ready", {"P1_lube_flow": False}, 2),
    ("first", "ready", {"A_water_flow": False}, 2),
    ("first", "ready", {"oil_pressure": 400.0}, 2),
    ("first", "ready", {"P1_discharge_closed": False}, 2),
    ("first", "ready", {"A_suction_opened": False}, 0.5),
    ("first", "ready", {"P1_speed": -5.0}, 2),
    ("series", "ready", {"P2_speed": -5.0}, 2),
    ("first", "motor_on", {"P1_motor_running": False}, 2),
    ("first", "shorting", {"P1_motor_shorted": False}, 10),
    ("first", "speeding", {"P1_speed": 110.0}, 20),
    ("first", "unsealing", {"P1_discharge_sealed": True}, 12),
    ("first", "releasing", {"P1_discharge_closed": True, "P1_discharge_opened": False}, 12),
]


@pytest.mark.parametrize(("handle", "step", "readings", "duration_s"), HELD_BY)
def test_a_start_does_not_pass_a_step_whose_condition_is_missing(bench, handle, step, readings, duration_s):
    station = bench(pumps=0, river_m=5.2).by_hand(handle).until_step("P1", step).show(**readings)
    assert station.wait(duration_s).view.pumps["P1"].step == step


def test_no_valve_moves_while_a_seal_is_inflated(bench):
    station = bench(pumps=0).show(A_suction_sealed=True).by_hand("first").wait(20)
    assert not station.plant.outputs["A.suction.open"]


def test_a_pair_is_not_ready_for_another_arrangement_until_both_valves_have_shut(bench):
    station = bench(pumps=0, river_m=5.2).by_hand("first").until_running(1).fail("valve-stuck:A.suction")
    station.do("handle", "A", "series").wait(300)
    assert "A's suction valve to shut" in str(station.alarm("A.valve-failed").text)
    assert station.steps_of("P2") == []


def test_the_header_is_not_opened_to_a_second_casing(bench):
    station = bench(pumps=0).by_hand("parallel").until_step("P1", "priming").wait(60)
    assert station.view.pumps["P2"].step == "queued"


def test_the_valves_do_not_move_while_the_other_motor_is_seen_running(bench):
    station = bench(pumps=0).show(P2_motor_running=True).by_hand("first").wait(60)
    assert not station.plant.outputs["A.suction.open"]


@pytest.mark.parametrize(
    ("readings", "starts"), [({}, 1), ({"P1_lube_flow": False}, 0), ({"sluice_closed": False}, 0)]
)
def test_a_start_held_up_by_a_lost_link_goes_ahead_only_if_its_interlocks_still_hold(bench, readings, starts):
    station = bench(pumps=0).by_hand("first").until_step("P1", "ready")
    station.logic.scan(station.time_s, station.read())  # its write is lost with the link
    assert station.view.pumps["P1"].step == "motor_on"
    assert station.fail("link-loss+10").show(**readings).wait(30).plant.totals.motor_starts == starts
