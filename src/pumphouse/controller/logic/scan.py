"""One scan, from top to bottom: believe, protect, obey, decide, sequence, annunciate."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from pumphouse.controller.logic import annunciator, motor_limits
from pumphouse.controller.logic.adoption import take_over
from pumphouse.controller.logic.auxiliaries import Auxiliaries
from pumphouse.controller.logic.commands import CommandDesk
from pumphouse.controller.logic.demand import Demand
from pumphouse.controller.logic.dispatch import Dispatcher
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.guard import Guard
from pumphouse.controller.logic.levels import Levels
from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.messages import Command, Inputs, Scan
from pumphouse.controller.logic.picture import picture
from pumphouse.controller.logic.settings import Settings
from pumphouse.controller.logic.sluice import SluiceControl
from pumphouse.controller.logic.state import LogicState
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.view import StationView
from pumphouse.controller.logic.watch import Watch
from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.signals import station_signals
from pumphouse.plant.station import Station

STATION_SWITCHES = frozenset({"power.ok", "emergency.ok"})


class Logic:
    """With no `memory`, history counts as lost and every stopped motor gets a full rest."""

    state: LogicState
    tick: Tick  # of the latest scan

    def __init__(self, station: Station, memory: Memory | None = None) -> None:
        self.station = station
        hydraulics = station_hydraulics(station)
        self.groups = [
            GroupControl(station, group, hydraulics[group.type_name]) for group in station.groups.values()
        ]
        self.pumps = [pump for group in self.groups for pump in group.pumps]
        self.settings = Settings(station, hydraulics)
        self.demand = Demand(station, self.settings)
        self._guards = {group.name: Guard(group) for group in self.groups}
        self._levels = Levels(station, self.pumps)
        self._watch = Watch(station, self.groups)
        self._auxiliaries = Auxiliaries(station, self.groups)
        self._sluice = (
            SluiceControl(station, station.sluice, self.settings, self.groups) if station.sluice else None
        )
        self._dispatcher = Dispatcher(self.groups)
        self._desk = CommandDesk(station, self.groups, self.settings, self.demand)
        signals = station_signals(station)
        self.input_tags = frozenset(signal.tag for signal in signals if signal.kind != "output")
        self._all_off = {signal.tag: False for signal in signals if signal.kind == "output"}
        self._station_outputs = frozenset(self._all_off).difference(*(group.outputs for group in self.groups))
        known = replace(deepcopy(memory or Memory()), outdated=False)
        known.latches = {
            alarm_id: latch
            for alarm_id, latch in known.latches.items()
            if station.pumps.keys() & latch.pumps  # one on a pump that has left the file could never be reset
        }
        self.restore(LogicState(known, history_lost=memory is None or memory.outdated))

    def restore(self, state: LogicState) -> None:
        """Carry on from `state`, which this logic then owns."""
        self.state = state
        self.settings.attach(state.memory.settings)
        for group in self.groups:
            group.attach(state)
        self.inputs = Inputs({})
        self.tick = Tick(state.memory.at_s, 0.0, {}, state)

    def memory(self) -> Memory:
        # Until the plant has been read, nothing has made up for a lost history.
        unread = not all(group.state.adopted for group in self.groups)
        return replace(deepcopy(self.state.memory), outdated=self.state.history_lost and unread)

    def view(self) -> StationView:
        return picture(self)

    def scan(self, now_s: float, inputs: Inputs, commands: Sequence[Command] = ()) -> Scan:
        state = self.state
        elapsed_s = 0.0 if state.scanned_s is None else now_s - state.scanned_s
        tick = self.tick = Tick(now_s, elapsed_s, inputs.values, state)
        state.scanned_s = state.memory.at_s = now_s
        self.inputs = inputs

        blind = self._check_inputs(tick, inputs)
        if not blind:
            self._believe(tick)
        replies = [self._desk.answer(command, tick) for command in commands]
        halted = self._protect(tick, inputs)
        powered = len(halted) < len(self.groups) or not (blind or tick.off("power.ok") or inputs.expired)
        if not blind:
            self._control(tick, halted, powered)
        elif not powered:
            state.sluice_open = False
        if not powered or state.memory.emergency_stop:
            state.running_auxiliaries = []
        self._annunciate(tick, inputs, blind)

        outputs = self._outputs(tick, halted, inputs.expired) if state.adopted else {}
        if tick.events or outputs != state.outputs:
            tick.wake_s = now_s  # one change may make way for the next
        # A timer that could not be looked at has not been seen to stop.
        state.timers = state.timers | tick.timers if blind else tick.timers
        state.outputs = outputs
        return Scan(outputs, tick.events, replies)

    def _check_inputs(self, tick: Tick, inputs: Inputs) -> bool:
        """Returns whether the station's own switches, without which nothing can be judged, are unread."""
        missing = self.input_tags.difference(inputs.values)
        blind = not missing.isdisjoint(STATION_SWITCHES)
        for tag in sorted(missing):
            if inputs.quality(tag) == "bad":
                tick.alarm("gauge-failed", tag)
            else:
                tick.alarm("link-lost")
        for group in self.groups:
            group.blind = blind or not missing.isdisjoint(group.switches)
            if not group.state.adopted:
                take_over(group, tick, outputs_dropped=not inputs.expired.isdisjoint(group.outputs))
        if not (blind or tick.state.adopted):
            tick.state.adopted = True
            tick.state.sluice_open = tick.state.gravity = tick.on("sluice.open")
            if tick.on("emergency.lamp"):  # a second copy of the latch, outside the journal
                tick.state.memory.emergency_stop = True
        if blind:
            for pump in self.pumps:
                pump.duty = None
        return blind

    def _believe(self, tick: Tick) -> None:
        self._levels.read_gauges(tick)
        self._watch.measure(tick)
        self._levels.reconcile(tick)
        self._levels.watch(tick, self.settings.now.high_lake_m)
        if tick.on("power.ok"):
            self._auxiliaries.assess(tick)
        if self._sluice:
            tick.sluice_shut = not tick.state.sluice_open and tick.on("sluice.closed")

    def _protect(self, tick: Tick, inputs: Inputs) -> list[GroupControl]:
        """Returns the groups whose outputs have gone."""
        state = tick.state
        if tick.off("emergency.ok"):
            state.memory.emergency_stop = True
        if state.memory.emergency_stop:
            tick.alarm("emergency-stop")
        if tick.off("power.ok"):
            tick.alarm("power-loss")
        halted = []
        for group in self.groups:
            cause = self._why_halted(group, tick, inputs.expired)
            group.keep_time(tick, paused=group.blind or cause is not None)
            if cause:
                group.halt(tick, cause)
                halted.append(group)
                continue
            if state.memory.emergency_stop or state.well_tripped:
                cause = "emergency-stop" if state.memory.emergency_stop else "well-trip"
                group.trip(tick, cause, group.pumps, latched=state.memory.emergency_stop)
            for pump in group.pumps:
                motor_limits.record(pump, tick)
            if not group.blind:
                self._guards[group.name].protect(tick)
        return halted

    def _why_halted(self, group: GroupControl, tick: Tick, expired: frozenset[str]) -> str | None:
        if tick.off("power.ok"):
            return "power-loss"
        dropped = not (expired.isdisjoint(group.outputs) and expired.isdisjoint(self._station_outputs))
        # Switches on a dead device protect nothing, even if the rack with the outputs is still alive.
        unprotected = group.blind and (group.state.adopted or group.state.found_on)
        if dropped or (unprotected and tick.held(f"{group.name} blind", self.station.io.watchdog_s)):
            tick.alarm("watchdog")
            return "watchdog"
        return None

    def _control(self, tick: Tick, halted: list[GroupControl], powered: bool) -> None:
        self.demand.update(tick)
        if self._sluice:
            self._sluice.decide(tick, self.demand.plan_in_force(tick))
            self._sluice.operate(tick, powered=powered)
        self._watch.judge(tick)
        self._dispatcher.advise(tick)
        if powered:
            self._dispatcher.dispatch(tick, self.demand.pumps_wanted(tick))
        for group in self.groups:
            if not (group.blind or group in halted or (group.memory.handle == "stop" and group.at_rest)):
                group.follow_handle(tick)
        self._auxiliaries.operate(tick)

    def _annunciate(self, tick: Tick, inputs: Inputs, blind: bool) -> None:
        for latch in tick.state.memory.latches.values():
            tick.alarm(latch.kind, latch.subject, detail=latch.detail or "")
        for trouble, detail in inputs.troubles.items():
            tick.alarm(trouble, detail=detail)
        annunciator.annunciate(tick, blind=blind)

    def _outputs(self, tick: Tick, halted: list[GroupControl], expired: frozenset[str]) -> dict[str, bool]:
        state, outputs = tick.state, self._all_off.copy()
        for group in self.groups:
            if group not in halted:
                group.write(outputs, tick)
        for name in state.running_auxiliaries:
            outputs[f"{name}.run"] = True
        if state.sluice_open:
            outputs["sluice.open"] = True
        outputs["emergency.lamp"] = state.memory.emergency_stop
        if state.alarms:
            sounds = annunciator.sounds(state)
            outputs["bell.ring"], outputs["buzzer.sound"] = "bell" in sounds, "buzzer" in sounds
        for tag in expired:  # the rack holds everything off until it has been told all-off
            outputs[tag] = False
        return outputs
