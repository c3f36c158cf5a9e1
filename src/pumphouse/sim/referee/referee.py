"""Follows the plant from turning point to turning point, and applies every rule."""

import math
from copy import deepcopy

from pumphouse.plant.station import Station
from pumphouse.sim.physics.facts import Moment
from pumphouse.sim.physics.faults import Fault
from pumphouse.sim.physics.plant import Plant
from pumphouse.sim.referee.docket import Docket
from pumphouse.sim.referee.excuses import CONTROLLER_DEAD, HISTORY_LOST
from pumphouse.sim.referee.liveness import Liveness
from pumphouse.sim.referee.safety import GroupRules
from pumphouse.sim.referee.state import Breach, Charge, Declared, RefereeState, Spell


class Referee:
    """Given a `state`, it carries on from a copy of that."""

    def __init__(self, station: Station, state: RefereeState | None = None) -> None:
        self.state = deepcopy(state) or RefereeState()
        self._docket = docket = Docket(self.state, station.control.scan_s)
        self._groups = [GroupRules(group, station, self.state, docket) for group in station.groups.values()]
        self._liveness = Liveness(station, self.state, docket)
        self._backflow = Charge(
            "S8",
            "sluice",
            "The sluice was open to a higher river for longer than its stroke",
            ("sluice", "lake.level", "river.level"),
            (station.sluice.stroke_s if station.sluice else 0.0) + docket.grace_s,
        )
        self._last: Moment | None = None
        self._declared: Declared | None = None

    @property
    def violations(self) -> list[Breach]:
        return self.state.violations

    @property
    def excused(self) -> list[Breach]:
        return self.state.excused

    def observe(self, plant: Plant, declared: Declared) -> None:
        """Call it after every write and every advance. It sees all that happened within an advance."""
        moments, told = plant.moments, declared != self._declared
        if told:
            self._hear(declared, plant)
        if self._last is None and self.state.time_s is not None:
            # A restored plant begins with the turning point before its snapshot, which was judged then.
            self._take_in(moments[0]._replace(time_s=self.state.time_s), declared)
            self._last, told = moments[0], False
        first = len(moments)
        while first and moments[first - 1] is not self._last:
            first -= 1
        for moment in moments[first:]:
            self._reach(moment, declared)
            self._last = moment
        if told or plant.time_s >= self._liveness.due_s or not moments[-1].sluice_shut:
            lake_m, well_m, river_m = plant.levels_m()
            now = moments[-1]._replace(time_s=plant.time_s, lake_m=lake_m, well_m=well_m, river_m=river_m)
            self._reach(now, declared)
        self._docket.run_to(plant.time_s)

    def allow_for_dead_controller(self, from_s: float, to_s: float) -> None:
        self.state.spells.append(Spell(Fault(CONTROLLER_DEAD, "", from_s, to_s - from_s), ended_s=to_s))

    def _hear(self, declared: Declared, plant: Plant) -> None:
        if self._declared and declared.interrupted_s != self._declared.interrupted_s:
            self.state.waits.clear()
        state, self._declared = self.state, declared
        pressed_s, lost_s = declared.emergency_stop_s, declared.history_lost_s
        released_s = -math.inf if state.emergency_s is None else state.emergency_released_s
        if pressed_s is not None and released_s is not None and pressed_s > released_s:
            state.emergency_s = state.emergency_released_s = pressed_s
        if lost_s is not None and lost_s != state.history_lost_s:
            state.history_lost_s, state.wanted = lost_s, 0
            released_s = state.emergency_released_s
            if released_s is not None and not plant.outputs["emergency.lamp"]:
                state.spells.append(Spell(Fault(HISTORY_LOST, start_s=released_s), ended_s=released_s))
                state.forgotten_emergency_s = state.emergency_s
            for record in state.motors.values():  # a full rest takes the place of what was forgotten
                record.starts_s.clear()
                if not record.energised:
                    record.stopped_s = lost_s

    def _reach(self, moment: Moment, declared: Declared) -> None:
        """A wait that ran out on the way is judged as things stood then."""
        while self._last and self._last.time_s < self._liveness.due_s < moment.time_s:
            self._judge(_between(self._last, moment, self._liveness.due_s), declared)
        self._judge(moment, declared)

    def _judge(self, moment: Moment, declared: Declared) -> None:
        self._follow_river(moment)
        self._docket.run_to(moment.time_s)
        self._take_in(moment, declared)
        self._liveness.judge(moment, declared, halted=self._halted(moment.time_s, declared))
        self._docket.run_to(moment.time_s)

    def _take_in(self, moment: Moment, declared: Declared) -> None:
        """Whatever has changed in the faults and the machinery."""
        last, docket, time_s = self._last, self._docket, moment.time_s
        new_faults = last is None or moment.faults is not last.faults
        ended = docket.note_faults(moment.faults, time_s) if new_faults else []
        if new_faults:
            self._watch_button(moment)
        halted, started = self._halted(time_s, declared), []
        if last is None or moment.groups is not last.groups:
            for index, (rules, group) in enumerate(zip(self._groups, moment.groups, strict=True)):
                if last is None or group != last.groups[index]:
                    started += rules.judge(group, moment)
        if last is None or new_faults or moment.groups is not last.groups:
            self._liveness.note(moment, ended)
        if halted or "emergency" in self.state.clocks:
            self._judge_emergency(moment, started, halted)

    def _follow_river(self, moment: Moment) -> None:
        """S8. The levels run straight between moments, which places the instant at which they cross."""
        state, docket = self.state, self._docket
        before_m, over_m = state.river_over_lake_m, moment.river_m - moment.lake_m
        was_open = self._last is not None and not self._last.sluice_shut
        if was_open and state.time_s is not None and (before_m > 0) != (over_m > 0):
            crossed_s = state.time_s + (moment.time_s - state.time_s) * before_m / (before_m - over_m)
            docket.run_to(crossed_s)
            docket.hold("sluice", [self._backflow] if over_m > 0 else [], crossed_s)
        flooding = over_m > 0 and not moment.sluice_shut
        if flooding != ("sluice" in state.clocks):
            docket.run_to(moment.time_s)
            docket.hold("sluice", [self._backflow] if flooding else [], moment.time_s)
        state.time_s, state.river_over_lake_m = moment.time_s, over_m

    def _watch_button(self, moment: Moment) -> None:
        state = self.state
        down = any(fault.name == "emergency-stop" for fault in moment.faults)
        was_down = state.emergency_s is not None and state.emergency_released_s is None
        if down and not was_down:
            state.emergency_s, state.emergency_released_s = moment.time_s, None
        elif was_down and not down:
            state.emergency_released_s = moment.time_s

    def _halted(self, time_s: float, declared: Declared) -> bool:
        """A reset counts only once the button is up."""
        state = self.state
        if state.emergency_s is None or time_s < state.emergency_s - 1e-3:
            return False
        reset_s = -math.inf if declared.station_reset_s is None else declared.station_reset_s
        return state.emergency_released_s is None or reset_s < state.emergency_released_s - 1e-3

    def _judge_emergency(self, moment: Moment, started: list[str], halted: bool) -> None:
        """S9."""
        state, docket, concerns = self.state, self._docket, ("emergency.ok",)
        charges = []
        if halted and state.emergency_s is not None:
            released_s = state.emergency_released_s or moment.time_s
            for name in started:
                charge = Charge(
                    "S9", name, f"{name} started after an emergency stop, before a reset", concerns
                )
                docket.file(charge, moment.time_s, released_s, released_s)
            for pump in (pump for group in moment.groups for pump in group.pumps if pump.told_to_run):
                starts_s = state.motors[pump.name].starts_s
                filed_above = pump.energised and starts_s and starts_s[-1] > state.emergency_s
                if not (filed_above or state.forgotten_emergency_s == state.emergency_s):
                    text = f"The output of {pump.name} was still on two scans after an emergency stop"
                    charges.append(Charge("S9", pump.name, text, concerns, docket.grace_s))
        docket.hold("emergency", charges, moment.time_s)


def _between(before: Moment, after: Moment, time_s: float) -> Moment:
    share = (time_s - before.time_s) / (after.time_s - before.time_s)
    return before._replace(
        time_s=time_s,
        lake_m=before.lake_m + share * (after.lake_m - before.lake_m),
        well_m=before.well_m + share * (after.well_m - before.well_m),
        river_m=before.river_m + share * (after.river_m - before.river_m),
    )
