import math

import pytest

from pumphouse.controller.logic.messages import Plan
from pumphouse.controller.logic.scan import Logic
from tests.support import edited_station


@pytest.mark.parametrize(
    ("action", "target", "value", "reason"),
    [
        ("handle", "A", "first", "A is in automatic; put it in manual first"),
        ("handle", "Z", "first", "There is no handle called Z; there are A, B, C"),
        ("handle", "A", "sideways", "Choose one of: stop, first, second, parallel, series"),
        ("mode", "A", 3.0, "Choose one of: out_of_service, local, manual, auto"),
        ("changeover", "", "series", "Changeover is automatic; set it to advise first"),
        ("sluice", "", "open", "The river is not known to be below the lake"),
        ("reset", "P9", None, "There is no handle called P9; there are A, B, C"),
        ("acknowledge", "{0}", None, "There is no alarm {0}"),
        ("unshelve", "lake.lake-high", None, "lake.lake-high is not shelved"),
        ("set", "scan_s", 1.0, "There is no setting called scan_s"),
        ("set", "first_start_m", 9.0, "Give a level from 1.75 to 2.30 m"),
        ("set", "first_start_m", math.nan, "Give a level from 1.75 to 2.30 m"),
        ("set", "first_stop_m", 1.95, "Each stop level must stay below its start level"),
        ("set", "parallel_below_m", 3.6, "The level for parallel must stay below the level for series"),
        ("plan", "", Plan(6, "parallel", False, 1.5, 600), "Only the planner can give a plan"),
    ],
)
def test_a_refused_command_gets_its_reason_and_is_recorded(bench, action, target, value, reason):
    station = bench(pumps=0)
    reply = station.ask(action, target, value, user="ann")
    assert (reply.done, str(reply.text)) == (False, reason)
    (event,) = station.events
    assert (event.code, event.data["user"], event.data["done"]) == (action, "ann", False)


def test_a_viewer_can_give_no_command(bench):
    station = bench(pumps=0)
    assert not station.ask("emergency_stop", role="viewer").done
    assert not station.view.emergency_stop


def test_stop_always_works_and_takes_an_automatic_pair_to_manual(bench):
    station = bench().until_running(2).do("handle", "A", "stop").wait(1500)
    assert station.view.groups["A"].mode == "manual"
    assert station.running == ["P3", "P4"]


def test_taking_a_pair_to_manual_and_back_does_not_disturb_it(bench):
    station = bench().until_running(2).do("mode", "A", "manual").wait(600).do("mode", "A", "auto").wait(600)
    assert (station.running, station.plant.totals.motor_starts) == (["P1", "P2"], 2)


def test_a_stored_setting_that_the_file_no_longer_allows_gives_way_to_the_file(bench):
    memory = bench(pumps=0).do("set", "first_start_m", 2.2).logic.memory()
    stricter = edited_station(("first_start_m = [1.75, 2.3]", "first_start_m = [1.75, 2.0]"))
    assert Logic(stricter, memory).settings.now.first_start_m == 1.90
