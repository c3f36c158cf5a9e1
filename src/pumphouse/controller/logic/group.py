"""A pair, or a lone pump: makes its machines follow the handle, and stops them when they must stop."""

from collections.abc import Iterable

from pumphouse.controller.logic import motor_limits
from pumphouse.controller.logic.alarm_kinds import ALARMS
from pumphouse.controller.logic.handles import PUMPS_AT, arrangement_at, without
from pumphouse.controller.logic.memory import GroupMemory, Latch
from pumphouse.controller.logic.messages import Handle
from pumphouse.controller.logic.overdue import time_out
from pumphouse.controller.logic.permissives import is_latched, missing_permissives
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.state import GroupState, LogicState
from pumphouse.controller.logic.steps import MOTOR_INTERLOCKS
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.valves import PairValves
from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.signals import group_signals
from pumphouse.plant.station import Group, Station
from pumphouse.plant.station.station import Mode


class GroupControl:
    memory: GroupMemory
    state: GroupState

    def __init__(self, station: Station, group: Group, hydraulics: Hydraulics) -> None:
        self.station = station
        self.name = group.name
        self.design = group.type
        self.is_pair = group.is_pair
        self.hydraulics = hydraulics
        self.least_shaft_kw = min(hydraulics.shaft_kw.ys)
        self.handles: tuple[Handle, ...] = tuple(PUMPS_AT) if group.is_pair else ("stop", "first")
        signals = group_signals(station, group)
        self.outputs = frozenset(signal.tag for signal in signals if signal.kind == "output")
        self.switches = frozenset(signal.tag for signal in signals if signal.kind == "discrete")
        self.valves = PairValves(group, station.times)
        self.pumps = [PumpControl(name, self, self.outputs) for name in group.pumps]
        self.blind = False  # some of its switches could not be read on this scan
        self._first_mode = group.mode
        self._local_tag = f"{group.name}.local"

    def attach(self, state: LogicState) -> None:
        self.memory = state.memory.groups.setdefault(self.name, GroupMemory())
        self.state = state.groups.setdefault(self.name, GroupState())
        if self.memory.handle not in self.handles:  # the station file has made a lone pump of this pair
            self.memory.handle = "stop"
        self.valves.attach(self.state)
        for pump in self.pumps:
            pump.attach(state)

    def mode(self, tick: Tick) -> Mode:
        return "local" if tick.on(self._local_tag) else self.memory.mode or self._first_mode

    @property
    def pumps_stopped(self) -> bool:
        return self.pumps[0].step.phase == self.pumps[-1].step.phase == "stopped"

    @property
    def at_rest(self) -> bool:
        return self.valves.step.name == "idle" and self.pumps_stopped and not self.state.found_on

    def pumps_at(self, handle: Handle) -> list[PumpControl]:
        return [self.pumps[index] for index in PUMPS_AT[handle]]

    def move_handle(self, handle: Handle) -> None:
        was = self.memory.handle
        if handle == "stop":
            self.memory.changing_over = False
        elif was != "stop" and arrangement_at(handle) != arrangement_at(was):
            self.memory.changing_over |= any(pump.motor_on for pump in self.pumps)
        self.memory.handle = handle

    def drop(self, pump: PumpControl) -> None:
        self.move_handle(without(self.memory.handle, self.pumps.index(pump)))

    def lift_in_doubt(self, tick: Tick) -> bool:
        """Whether the river, and not a fault, may be what holds a released valve shut."""
        if tick.river_m is None or tick.well_m is None or "river" in tick.estimated:
            return True
        flow_m3_s = self.hydraulics.flow_m3_s(tick.river_m - tick.well_m, self.valves.in_series)
        return flow_m3_s < self.hydraulics.allowed_m3_s[0]

    def give_up(self, pump: PumpControl, why: Phrase, tick: Tick) -> None:
        self.drop(pump)
        text = say("{pump}'s start was given up. {why}", pump=pump.name, why=why)
        tick.report("group", self.name, "given_up", text)

    def latch(
        self, tick: Tick, kind: str, pumps: list[PumpControl], *, shared: bool, detail: Phrase | None = None
    ) -> None:
        subject = self.name if shared else pumps[0].name
        latch = Latch(kind, subject, tuple(pump.name for pump in pumps), detail)
        tick.state.memory.latches.setdefault(f"{subject}.{kind}", latch)
        self.trip(tick, kind, pumps, latched=True, detail=detail)

    def trip(
        self,
        tick: Tick,
        cause: str,
        pumps: Iterable[PumpControl],
        *,
        latched: bool,
        detail: Phrase | None = None,
    ) -> None:
        """Motor and release drop at once. In series, one pump's trip stops both."""
        self.state.found_on = []
        for pump in pumps:
            self.drop(pump)
            for stage in pump.stages:
                if stage.motor_on:
                    why = ALARMS[cause].text.about(subject=pump.name, detail=detail or "")
                    text = say("{pump} tripped. {why}", pump=stage.name, why=why)
                    tick.report("trip", stage.name, cause, text, latched=latched)
                    tick.stopped_by.append((f"station.{cause}", stage.name))
                if stage.motor_on or stage.step.phase == "starting":
                    stage.fire("trip", tick)

    def halt(self, tick: Tick, cause: str) -> None:
        """The outputs have gone, or must: follow the plant down, so that nothing springs back on."""
        self.trip(tick, cause, self.pumps, latched=False)
        self.valves.shut(tick)
        for pump in self.pumps:
            motor_limits.record(pump, tick)

    def keep_time(self, tick: Tick, *, paused: bool) -> None:
        """The time since a scan on which the sequences were paused does not count against their limits."""
        if self.state.paused:
            for sequencer in (self.valves.sequencer, *(pump.sequencer for pump in self.pumps)):
                sequencer.extend(tick.elapsed_s)
        self.state.paused = paused

    def follow_handle(self, tick: Tick) -> None:
        if self.mode(tick) not in ("auto", "manual"):
            self.move_handle("stop")
        self._give_up_forbidden_starts(tick)
        arrangement = arrangement_at(self.memory.handle)
        wanted = self.pumps_at(self.memory.handle)
        if wanted and self.at_rest:
            self.valves.arrange(arrangement)
        if arrangement != self.state.arrangement:
            wanted = []  # the valves move only with both pumps stopped, so a changeover begins with a stop

        before = [pump.step for pump in self.pumps]
        for pump in self.pumps:
            if pump not in wanted and pump.step.phase in ("starting", "running"):
                pump.fire("stop", tick)
        for pump in [pump for pump in wanted if self._may_begin(pump)]:
            pump.fire("advance", tick)
        for pump, step in zip(self.pumps, before, strict=True):
            if pump.step is step:  # one move a scan, so that every step's outputs reach the plant
                self._advance(pump, tick)
        if self.is_pair:
            self._advance_valves(tick)
        if wanted and all(pump.step.phase == "running" for pump in wanted):
            self.memory.changing_over = False

    def write(self, outputs: dict[str, bool], tick: Tick) -> None:
        for tag in self.state.found_on:
            outputs[tag] = True
        self.valves.write(outputs)
        for pump in self.pumps:
            if pump.step.holds:
                pump.write(outputs, tick)

    def _give_up_forbidden_starts(self, tick: Tick) -> None:
        for pump in self.pumps_at(self.memory.handle):
            if not pump.motor_on and (missing := missing_permissives(pump, tick)):
                self.give_up(pump, missing[0], tick)

    def _may_begin(self, pump: PumpControl) -> bool:
        return self.valves.step.name != "shutting" and all(
            stage.step.phase == "stopped" for stage in pump.stages
        )

    def _advance(self, pump: PumpControl, tick: Tick) -> None:
        unanswered = pump.step.name == "motor_on" and tick.off(pump.tags.running)
        if unanswered and not self._interlocks_hold(pump, tick):
            # A lost link can keep the start from the contactor until the interlocks no longer hold.
            self.trip(tick, "link-lost", [pump], latched=False)
        elif not pump.advance(tick):
            time_out(pump, tick)

    def _interlocks_hold(self, pump: PumpControl, tick: Tick) -> bool:
        return all(check.met(pump, tick) for check in MOTOR_INTERLOCKS if check.applies(self.design))

    def _advance_valves(self, tick: Tick) -> None:
        valves = self.valves
        # The pumps' own reports count too: a contactor may have stuck, or the panel may have a motor.
        motors_off = not any(pump.memory.energised for pump in self.pumps)
        if valves.step.name == "idle":
            if motors_off and any(pump.step.name == "valves" for pump in self.pumps):
                valves.fire("advance", tick)
        elif valves.step.name != "shutting" and motors_off and self._done_with_valves():
            valves.shut(tick)
        elif not valves.advance(tick):
            if self.mode(tick) != "local" and not all(is_latched(pump, tick) for pump in self.pumps):
                self.latch(tick, "valve-failed", self.pumps, shared=True, detail=valves.waiting_for(tick)[0])
            valves.fire("advance" if valves.step.name == "shutting" else "shut", tick)

    def _done_with_valves(self) -> bool:
        """Valves that are set wait for the casings to drain; those on their way turn back at once."""
        if self.valves.step.name == "set":
            return self.pumps_stopped
        return not any(pump.step.phase == "starting" for pump in self.pumps)
