"""Removes each interlock in turn, and shows that the search or the tests notice. Run `make mutants`."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from pumphouse.controller.logic import group, permissives, steps, trips, valves

FOLDER = "tests/controller/logic"
LIKELIEST_FIRST = [f"{FOLDER}/test_{name}.py" for name in ("interlocks", "trips", "motor_limits", "degraded")]

LOGIC = Path(group.__file__).parent

# Interlocks that are code and not rows: the module, the text to find, and what takes its place.
EDITS = {
    "valves_wait_for_motors": ("group", "not any(pump.memory.energised for pump in self.pumps)", "True"),
    "changeover_stops_first": ("group", "if arrangement != self.state.arrangement:", "if False:"),
    "series_trips_both": ("group", 'stage.fire("trip", tick)', 'stage is pump and stage.fire("trip", tick)'),
    "late_start_rechecked": ("group", "not self._interlocks_hold(pump, tick)", "False"),
    "discharge_1_stays_shut": ("pump", 'tags_of["release"] = []', "pass"),
    "shared_valve_position": ("guard", "in group.valves.out_of_position(tick):", "in ():"),
    "emergency_stop_trips": (
        "scan",
        "if state.memory.emergency_stop or state.well_tripped:",
        "if state.well_tripped:",
    ),
    "low_well_trips": ("scan", "emergency_stop or state.well_tripped:", "emergency_stop:"),
    "power_loss_halts": ("scan", 'return "power-loss"', "return None"),
    "watchdog_halts": ("scan", 'return "watchdog"', "return None"),
    "sluice_needs_a_fall": ("sluice", "self._has_fall(tick) and ", ""),
    "sluice_waits_for_pumps": ("sluice", "not (pumping or state.memory.emergency_stop)", "True"),
    "predicted_point": (
        "prediction",
        "if refusal := self._outside_limits(group, handle):",
        "if refusal := None:",
    ),
    "watch_acts": ("watch", "self._relief.relieve(pump, limit, tick)", "pass"),
}


def edited_source(folder, module, old, new):
    """A copy of the package with one edit."""
    shutil.copytree(LOGIC.parents[1], folder / "pumphouse")
    path = folder / "pumphouse/controller/logic" / f"{module}.py"
    assert path.read_text().count(old) == 1, f"{old!r} is no longer in {module}.py exactly once"
    path.write_text(path.read_text().replace(old, new))


def drop_row(module, table, row):
    setattr(module, table, tuple(kept for kept in getattr(module, table) if kept is not row))


def drop_check(module, table, step, check):
    thinner = replace(step, until=tuple(kept for kept in step.until if kept is not check))
    setattr(module, table, tuple(thinner if row is step else row for row in getattr(module, table)))
    if step.name == "ready":  # the same interlocks are asked again until the contactor answers
        drop_row(group, "MOTOR_INTERLOCKS", check)


def mutants():
    found = {}
    for module, table in ((steps, "STEPS"), (valves, "VALVE_STEPS")):
        for step in getattr(module, table):
            for check in step.until:
                found[f"{step.name}/{check.name}"] = partial(drop_check, module, table, step, check)
    for module, table, word in ((permissives, "PERMISSIVES", "permissive"), (trips, "TRIPS", "trip")):
        for row in getattr(module, table):
            found[f"{word}/{row.name}"] = partial(drop_row, module, table, row)
    return found


def judge(name):
    """Runs in a process of its own, and prints what caught the mutant."""
    from tests.search.explorer import search

    mutants().get(name, lambda: None)()
    findings = search(most_upsets=1)
    if findings.violation:
        return print(f"search: {findings.violation.partition(', after')[0]}")

    class FirstFailure:
        name = None

        def pytest_runtest_logreport(self, report):
            if report.failed:
                self.name = report.nodeid.partition("::")[2]

    failure = FirstFailure()
    files = [*LIKELIEST_FIRST, *(f"{FOLDER}/test_{name}.py" for name in ("sequences", "automatic", "watch"))]
    pytest.main(
        ["-x", "--no-header", "--no-summary", "-qq", "-p", "no:cacheprovider", "-k", "not no_single", *files],
        [failure],
    )
    return print(f"\ntest: {failure.name}" if failure.name else "\nSURVIVED")


def verdict(name):
    command = [sys.executable, "-m", "tests.mutants", "--judge", name]
    with TemporaryDirectory() as folder:
        if name in EDITS:
            edited_source(Path(folder), *EDITS[name])
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([folder, *sys.path])}
        printed = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
    return printed.splitlines()[-1]


def main(wanted):
    if verdict("none") != "SURVIVED":
        sys.exit("the tests fail with every interlock in place, so a failure would prove nothing")
    names, survivors = wanted or [*mutants(), *EDITS], 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for name, outcome in zip(names, pool.map(verdict, names), strict=True):
            print(f"{name:<32} {outcome}", flush=True)
            survivors += outcome == "SURVIVED"
    print(f"{len(names)} interlocks removed, {survivors} unnoticed")
    sys.exit(bool(survivors))


if __name__ == "__main__":
    judge(sys.argv[2]) if sys.argv[1:2] == ["--judge"] else main(sys.argv[1:])
