"""Removes each interlock in turn, and shows that the search or the tests notice. Run `make mutants`."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import pytest

from pumphouse.controller.logic import group, permissives, steps, trips, valves

FOLDER = "tests/controller/logic"
LIKELIEST_FIRST = [f"{FOLDER}/test_{name}.py" for name in ("interlocks", "trips", "motor_limits", "degraded")]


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

    if name != "none":
        mutants()[name]()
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
    pytest.main(["-x", "--no-header", "--no-summary", "-qq", "-p", "no:cacheprovider", *files], [failure])
    return print(f"\ntest: {failure.name}" if failure.name else "\nSURVIVED")


def verdict(name):
    command = [sys.executable, "-m", "tests.mutants", "--judge", name]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[-1]


def main(wanted):
    if verdict("none") != "SURVIVED":
        sys.exit("the tests fail with every interlock in place, so a failure would prove nothing")
    names, survivors = wanted or list(mutants()), 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for name, outcome in zip(names, pool.map(verdict, names), strict=True):
            print(f"{name:<32} {outcome}", flush=True)
            survivors += outcome == "SURVIVED"
    print(f"{len(names)} interlocks removed, {survivors} unnoticed")
    sys.exit(bool(survivors))


if __name__ == "__main__":
    judge(sys.argv[2]) if sys.argv[1:2] == ["--judge"] else main(sys.argv[1:])
