"""The real logic, the simulated plant and the referee, joined with no socket and no clock."""

import math
from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import dataclass, replace

from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.messages import Command, Inputs, Reply, Scan, Unusable
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.logic.state import LogicState
from pumphouse.plant.station import Station
from pumphouse.sim.declaration import declare
from pumphouse.sim.physics import Fault, Plant, PlantState, Weather
from pumphouse.sim.rack.direct import DirectRack
from pumphouse.sim.rack.watchdog import Watchdog
from pumphouse.sim.referee import Declared, Referee, RefereeState
from pumphouse.sim.stride import Strider

_NO_READING = Unusable("bad")


@dataclass(frozen=True, slots=True)
class RigState:
    """All that a run needs, besides its station and weather, to continue identically."""

    scans: int
    plant: PlantState
    logic: LogicState
    referee: RefereeState
    declared: Declared
    strider: Strider
    watchdog: Watchdog
    outputs: dict[str, bool]


class Rig:
    """Time moves in whole scan periods, so a striding run scans at instants at which a fixed run does too."""

    def __init__(
        self,
        station: Station,
        weather: Weather,
        *,
        lake_m: float,
        seed: int = 0,
        faults: Iterable[Fault] = (),
        longest_stride_s: float = math.inf,
    ) -> None:
        self.station = station
        self.longest_stride_s = longest_stride_s  # 0 runs every scan
        self.observers: list[Callable[[Scan], None]] = []
        self.plant = Plant(station, weather, lake_m=lake_m, seed=seed, faults=faults)
        self.rack = DirectRack(self.plant, Watchdog(station.io.watchdog_s))
        self.logic = Logic(station, Memory())
        self.referee = Referee(station)
        self._scan_s = station.control.scan_s
        self._scans = 0
        self._declared = Declared()
        self._strider = Strider()
        self._queue: list[Command] = []
        self._read_back = False

    @property
    def time_s(self) -> float:
        return round(self._scans * self._scan_s, 9)

    def submit(self, command: Command) -> None:
        self._queue.append(command)

    def command(self, command: Command) -> Reply:
        """Give a command, and run the one scan that answers it."""
        self.submit(command)
        return self.step(self.time_s).replies[-1]

    def run_until(self, time_s: float, done: Callable[[], object] | None = None) -> bool:
        """Returns whether `done` came true first."""
        while self.time_s < time_s - self._scan_s / 2:
            self.step(time_s)
            if done and done():
                return True
        return False

    def step(self, not_past_s: float) -> Scan:
        """One scan, and the stride after it."""
        commands, self._queue = self._queue, []
        scan = self.logic.scan(self.time_s, self.read(), commands)
        self.apply(scan)
        self.stride(not_past_s)
        return scan

    def read(self) -> Inputs:
        values = self.rack.read()
        if values is None:
            return Inputs({})
        unusable = {}
        if len(values) < len(self.logic.input_tags):
            unusable = dict.fromkeys(self.logic.input_tags.difference(values), _NO_READING)
        if self._read_back:
            values |= self.rack.outputs
            self._read_back = False
        expired = frozenset(self.rack.outputs) if self.rack.watchdog.expired else frozenset[str]()
        return Inputs(values, unusable, expired)

    def apply(self, scan: Scan) -> None:
        self.rack.write(scan.outputs)
        self._declared = declare(self._declared, self.logic, scan, self.time_s)
        self.referee.observe(self.plant, self._declared)
        for observer in self.observers:
            observer(scan)

    def stride(self, not_past_s: float) -> None:
        """Advance to the next timer, switch or threshold, and by one scan period at least."""
        tick, now_s = self.logic.tick, self.time_s
        stride_s = min(tick.wake_s, not_past_s) - now_s
        if stride_s > self._scan_s and self.longest_stride_s and not self._queue:
            threshold_s = self._strider.to_next_threshold_s(tick, self.plant.level_rates())
            self._advance(min(stride_s, threshold_s, self.rack.quiet_s(), self.longest_stride_s))
        else:
            self._advance(self._scan_s)

    def restart(self, down_s: float, memory: Memory | None) -> None:
        """Kill the controller, and start a new one `down_s` later with what it had stored."""
        self.rack.beating = False
        back_s = self.time_s + down_s
        self.referee.allow_for_dead_controller(self.time_s, back_s)
        while self.time_s < back_s - self._scan_s / 2:
            self._advance(min(back_s - self.time_s, self.rack.quiet_s()))
        self.logic, self._queue, self._read_back = Logic(self.station, memory), [], True
        self._declared = replace(self._declared, seasonal_level_m=None)  # to be declared afresh
        if self.rack.watchdog.expired:
            self._declared = replace(self._declared, interrupted_s=self.time_s)
        if memory is None:
            self._declared = replace(self._declared, history_lost_s=self.time_s)
            self.referee.observe(self.plant, self._declared)

    def snapshot(self) -> RigState:
        rack = self.rack
        parts = (self.plant.state, self.logic.state, self.referee.state, self._declared, self._strider)
        return deepcopy(RigState(self._scans, *parts, rack.watchdog, rack.outputs))

    def restore(self, snapshot: RigState, weather: Weather) -> None:
        state = deepcopy(snapshot)
        self._scans, self._declared, self._strider, self._queue = (
            state.scans,
            state.declared,
            state.strider,
            [],
        )
        self.plant = Plant(self.station, weather, lake_m=0.0, state=state.plant)
        self.rack = DirectRack(self.plant, state.watchdog, self.time_s, state.outputs)
        self.referee = Referee(self.station, state.referee)
        self.logic.restore(state.logic)

    def _advance(self, stride_s: float) -> None:
        scans = max(1, math.ceil(stride_s / self._scan_s - 1e-6))
        self._scans += scans
        self.rack.advance(scans * self._scan_s)
        self.referee.observe(self.plant, self._declared)
