"""Plays a campaign's scripts, on every core."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from multiprocessing import get_context

from pumphouse.controller.logic.messages import Command, Scan
from pumphouse.plant.station import Station
from pumphouse.sim.campaign.script import DURATION_S, MEMORY_LAG_S, Restart, Script, draw_script
from pumphouse.sim.referee import Breach
from pumphouse.sim.rig import Rig

RUNS_IN_A_TASK = 10


@dataclass(slots=True)
class Tally:
    runs: int = 0
    faults_injected: int = 0
    commands: int = 0
    restarts: int = 0
    motor_starts: int = 0
    violations: list[tuple[int, Breach]] = field(default_factory=list)  # each with its run
    excused: Counter[tuple[str, str]] = field(default_factory=Counter)  # by rule and kind of fault

    def add(self, other: "Tally") -> None:
        self.runs += other.runs
        self.faults_injected += other.faults_injected
        self.commands += other.commands
        self.restarts += other.restarts
        self.motor_starts += other.motor_starts
        self.violations += other.violations
        self.excused += other.excused


def play(station: Station, seed: int, run: int, observer: Callable[[Scan], None] | None = None) -> Tally:
    script = draw_script(station, seed, run)
    rig = Rig(station, script.weather, lake_m=script.lake_m, seed=run, faults=script.faults)
    rig.observers += [observer] if observer else []
    crashes = []
    try:
        _act_out(rig, script)
    except Exception as error:  # a crash is a finding, and must not hide the other runs' findings
        crashes.append(Breach(rig.time_s, "crash", "controller", repr(error)))
    restarts = sum(isinstance(happening, Restart) for _, happening in script.happenings)
    return Tally(
        runs=1,
        faults_injected=len(script.faults),
        commands=len(script.happenings) - restarts,
        restarts=restarts,
        motor_starts=rig.plant.totals.motor_starts,
        violations=[(run, breach) for breach in (*rig.referee.violations, *crashes)],
        excused=Counter((each.rule, _kind_of(each.fault or "")) for each in rig.referee.excused),
    )


def play_all(station: Station, seed: int, runs: range, on_progress: Callable[[float], object]) -> Tally:
    total = Tally()
    for tally in _tallies(station, seed, runs):
        total.add(tally)
        on_progress(total.runs / len(runs))
    return total


def _tallies(station: Station, seed: int, runs: range) -> Iterator[Tally]:
    tasks = [runs[first : first + RUNS_IN_A_TASK] for first in range(0, len(runs), RUNS_IN_A_TASK)]
    work = partial(_play_some, station, seed)
    if len(tasks) == 1:
        yield work(tasks[0])
        return
    with ProcessPoolExecutor(min(len(tasks), os.cpu_count() or 1), get_context("spawn")) as pool:
        yield from pool.map(work, tasks)


def _play_some(station: Station, seed: int, runs: Sequence[int]) -> Tally:
    total = Tally()
    for run in runs:
        total.add(play(station, seed, run))
    return total


def _act_out(rig: Rig, script: Script) -> None:
    for time_s, happening in script.happenings:
        rig.run_until(time_s)
        if isinstance(happening, Command):
            rig.submit(happening)
            continue
        memory = rig.logic.memory()
        if happening.memory == "lagging":
            rig.run_until(rig.time_s + MEMORY_LAG_S)
        rig.restart(happening.down_s, None if happening.memory == "lost" else memory)
    rig.run_until(DURATION_S)


def _kind_of(fault: str) -> str:
    return fault.replace("=", "@").replace(":", "@").partition("@")[0]
