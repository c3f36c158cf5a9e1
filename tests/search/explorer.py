"""Visits every state that the real logic and the abstract plant can reach together."""

from collections import defaultdict, deque
from dataclasses import dataclass
from typing import NamedTuple, get_args

from pumphouse.controller.logic.handles import PUMPS_AT
from pumphouse.controller.logic.memory import GroupMemory, Latch, Memory, PumpMemory
from pumphouse.controller.logic.messages import Command, Inputs
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.logic.state import GroupState, LogicState, Progress
from pumphouse.plant.station import Station, load_example
from pumphouse.plant.station.auxiliaries import Instrument
from tests.search.abstract_plant import PUMPS, VALVES, Plant, at_once, readings, slow_moves
from tests.search.rules import broken_rule

NOW_S = 100_000.0
NOTHING_DUE, WAITS_OVER, FAULT_LASTED, LIMITS_OVER = range(4)
ANNUNCIATORS = frozenset({"bell.ring", "buzzer.sound", "emergency.lamp"})
SHARED_FAULTS = [
    {"A.water.flow": False},
    {"oil.pressure.ok": False},
    {"sluice.closed": False},
    *({f"{valve}.opened": False, f"{valve}.closed": False} for valve in VALVES),
]


class State(NamedTuple):
    """Times are left out: each scan may find nothing due, its waits over, or its limits over as well."""

    handle: str = "stop"
    steps: tuple = ("stopped", "stopped")
    valve_step: str = "idle"
    arrangement: str = "parallel"
    next_motor: str = ""
    latched: tuple = ()
    emergency_stop: bool = False
    on: frozenset = frozenset()
    plant: Plant = Plant()

    @property
    def is_stopped(self):
        return self.steps == State().steps and self.valve_step == "idle" and self.plant == Plant()


@dataclass
class Findings:
    states: int = 0
    scans: int = 0
    violation: str | None = None
    dead_ends: int = 0
    steps_seen: frozenset = frozenset()


class _AlwaysHeld(dict):
    def get(self, timer, default=None):
        return 0.0


def one_pair():
    tega = load_example("tega").model_dump(exclude_unset=True)
    absent = [name for name in get_args(Instrument) if name not in ("speed", "well_level", "river_level")]
    return Station.model_validate(tega | {"pairs": tega["pairs"][:1], "instruments": {"absent": absent}})


def search(most_upsets=None):
    """`most_upsets` bounds how many commands and faults one history may hold; None is exhaustive."""
    logic, findings = Logic(one_pair(), Memory()), Findings()
    came_from, upsets, ways_home = {State(): None}, {State(): 0}, defaultdict(list)
    queue = deque([State()])
    while queue:
        state = queue.popleft()
        may_upset = most_upsets is None or upsets[state] < most_upsets
        for story, plant, time, fault, command in _things_that_may_happen(state, may_upset):
            after, complaint = _scan(logic, state._replace(plant=plant), time, fault, command)
            findings.scans += 1
            if complaint:
                findings.states, findings.violation = (
                    len(came_from),
                    _tell(came_from, state, story, complaint),
                )
                return findings
            homeward = not fault and (command is None or command.value == "stop")
            if homeward and time != LIMITS_OVER:
                ways_home[after].append(state)
            cost = upsets[state] + (most_upsets is not None and not homeward)
            if cost < upsets.get(after, cost + 1):
                came_from.setdefault(after, (state, story))
                upsets[after] = cost
                queue.append(after)
    findings.states, findings.dead_ends = (
        len(came_from),
        len(came_from) - len(_can_stop(came_from, ways_home)),
    )
    findings.steps_seen = frozenset(step for state in came_from for step in state.steps)
    return findings


def _things_that_may_happen(state, may_upset):
    plant = state.plant
    for story, moved in slow_moves(plant, state.on):
        yield story, moved, NOTHING_DUE, None, None
    for story, time in (("a scan", NOTHING_DUE), ("waits end", WAITS_OVER), ("limits run out", LIMITS_OVER)):
        yield story, plant, time, None, None
    for handle in PUMPS_AT if may_upset else ["stop"]:
        if handle != state.handle:
            yield f"handle to {handle}", plant, WAITS_OVER, None, Command("handle", "A", handle)
    if not may_upset:
        return
    if state.latched or state.emergency_stop:
        yield "reset", plant, NOTHING_DUE, None, Command("reset")
    faults = [{"emergency.ok": False}, {"power.ok": False}]
    if state.steps != State().steps:
        faults += SHARED_FAULTS
    for pump, step in zip(PUMPS, state.steps, strict=True):
        if step != "stopped":
            faults += [{f"{pump}.primed": False}, {f"{pump}.lube.flow": False}, {f"{pump}.speed": -50.0}]
    for fault in faults:
        for time in (WAITS_OVER, FAULT_LASTED) if "ready" in state.steps else (FAULT_LASTED,):
            yield f"{fault}{' lasts' * (time == FAULT_LASTED)}", plant, time, fault, None


def _scan(logic, state, time, fault, command):
    logic.restore(_expand(logic, state, time))
    values = readings(state.plant, state.on) | (fault or {})
    scan = logic.scan(NOW_S, Inputs(values), [command] if command else [])
    on = frozenset(tag for tag, value in scan.outputs.items() if value) - ANNUNCIATORS
    on = frozenset(tag for tag in on if tag.startswith(("A.", "P1.", "P2.")) and ".step" not in tag)
    group, memory = logic.groups[0], logic.state.memory
    after = State(
        group.memory.handle,
        tuple(pump.step.name for pump in group.pumps),
        group.valves.step.name,
        "parallel" if group.at_rest else group.state.arrangement,
        logic.state.next_motor,
        tuple(pump for pump in PUMPS if any(pump in latch.pumps for latch in memory.latches.values())),
        memory.emergency_stop,
        on,
        at_once(state.plant, on),
    )
    return after, broken_rule(state.plant, values, state.on, on, lasted=time >= FAULT_LASTED)


def _expand(logic, state, time):
    entered_s = NOW_S if time == NOTHING_DUE else NOW_S - 1000
    started_s = {NOTHING_DUE: NOW_S, LIMITS_OVER: NOW_S - 1000}.get(time, NOW_S - 21)
    steps = logic.pumps[0].steps

    def progress(step, has_limit=True):
        return Progress(step, entered_s, NOW_S - 1 if time == LIMITS_OVER and has_limit else None)

    memory = Memory(
        pumps={
            pump: PumpMemory(
                energised=f"{pump}.motor.run" in state.on,
                recent_starts_s=[started_s],
                stopped_s=entered_s,
                shut_since_s=started_s,
            )
            for pump in PUMPS
        },
        groups={"A": GroupMemory("manual", state.handle)},
        last_start_s=started_s,
        latches={f"{pump}.overload": Latch("overload", pump, (pump,)) for pump in state.latched},
        emergency_stop=state.emergency_stop,
    )
    by_pump = dict(zip(PUMPS, state.steps, strict=True))
    return LogicState(
        memory,
        adopted=True,
        timers=_AlwaysHeld() if time >= FAULT_LASTED else {},
        pumps={pump: progress(step, bool(steps[step].limit_s)) for pump, step in by_pump.items()},
        groups={"A": GroupState(progress(state.valve_step), state.arrangement, adopted=True)},
        on_header=[pump for pump, step in by_pump.items() if "vacuum" in steps[step].holds],
        next_motor=state.next_motor,
    )


def _can_stop(states, ways_home):
    """The states from which the handle at stop, and a plant that moves, lead back to rest."""
    home = {state for state in states if state.is_stopped}
    frontier = list(home)
    while frontier:
        for earlier in ways_home[frontier.pop()]:
            if earlier not in home:
                home.add(earlier)
                frontier.append(earlier)
    return home


def _tell(came_from, state, story, complaint):
    stories = [story]
    while came_from[state]:
        state, story = came_from[state]
        stories.append(story)
    return f"{complaint}, after: {'; '.join(reversed(stories))}"
