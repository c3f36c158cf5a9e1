"""Rule L1: doing nothing is a failure."""

import math
from collections.abc import Iterable

from pumphouse.plant.hydraulics import Hydraulics, station_hydraulics
from pumphouse.plant.station import Station
from pumphouse.sim.physics.facts import GroupFacts, Moment, PumpFacts
from pumphouse.sim.physics.faults import Fault
from pumphouse.sim.referee.docket import Docket
from pumphouse.sim.referee.excuses import excuses
from pumphouse.sim.referee.health import touched_pumps
from pumphouse.sim.referee.safety import HOUR_S
from pumphouse.sim.referee.state import Charge, Declared, RefereeState, Wait

DELIVER_WITHIN_S = 45 * 60.0
# How far inside each limit a case must be before no fair controller could see it otherwise.
LEVEL_MARGIN_M, WELL_MARGIN_M, NPSH_MARGIN_M, FLOW_MARGIN = 0.005, 0.05, 0.1, 0.04
_PERMISSIVES = ("power.ok", "emergency.ok", "sluice", "sluice.closed", "sluice.opened", "river.level")


class Liveness:
    def __init__(self, station: Station, state: RefereeState, docket: Docket) -> None:
        self.due_s = math.inf  # when the oldest wait runs out
        self._station, self._state, self._docket = station, state, docket
        self._hydraulics = station_hydraulics(station)
        self._flows_m3_s = [
            self._hydraulics[pump.group.type_name].best_flow_m3_s for pump in station.pumps.values()
        ]
        self._gauges = ("lake.level", "well.level") if station.has("well_level") else ("lake.level",)
        self._touched: dict[str, float] = {}
        self._delivering = 0

    def note(self, moment: Moment, ended: Iterable[Fault]) -> None:
        """Call it whenever the faults or any group's facts change."""
        self._delivering = sum([pump.delivering for group in moment.groups for pump in group.pumps])
        for name, aftermath_s in self._touched.items():
            record = self._state.motors[name]
            record.touched_s = max(record.touched_s or 0.0, moment.time_s + aftermath_s)
        self._touched = {}
        if moment.faults:
            joined = {group.name for group in moment.groups if group.crossover and not group.crossover.shut}
            self._touched = touched_pumps(self._station, moment.faults, joined)
        for fault in ended:
            if excuses(fault, self._charge(0, (fault, *moment.faults))):
                self._state.waits.clear()  # the controller gets its full time once it can see again
        self._find_due()

    def judge(self, moment: Moment, declared: Declared, *, halted: bool) -> None:
        state, time_s = self._state, moment.time_s
        wanted = self._wanted(moment.lake_m, declared)
        owed = 0
        if wanted > self._delivering and moment.mains and moment.sluice_shut:
            ready = 0 if halted or declared.sluice_forced else self._ready(moment, declared, wanted)
            owed = min(wanted, self._delivering + ready)
        if not owed and not state.waits:
            self.due_s = math.inf  # the waits may have been called off from outside
            return
        state.waits = {
            nth: state.waits.get(nth) or Wait(time_s) for nth in range(self._delivering + 1, owed + 1)
        }
        for nth, wait in state.waits.items():
            due_s = wait.since_s + self._allowance_s()
            if due_s <= time_s and not wait.reported:
                wait.reported = True
                self._docket.file(self._charge(nth, moment.faults), due_s, due_s, time_s)
        self._find_due()

    def _find_due(self) -> None:
        running_s = [wait.since_s for wait in self._state.waits.values() if not wait.reported]
        self.due_s = min(running_s) + self._allowance_s() if running_s else math.inf

    def _allowance_s(self) -> float:
        """45 min covers one failed start that holds the vacuum header to its limit, but not several."""
        vacuum = self._station.vacuum
        spoilt = max(0, len(self._touched) - 1)
        return DELIVER_WITHIN_S + (spoilt * vacuum.priming_limit_s if vacuum else 0.0)

    def _charge(self, nth: int, faults: Iterable[Fault]) -> Charge:
        """A dead gauge is no excuse while another shows the same water. A drifting one may be believed."""
        struck = {fault.target: fault.name for fault in faults if fault.target in self._gauges}
        misled = len(struck) == len(self._gauges) or "sensor-drift" in struck.values()
        text = f"Pump number {nth} was wanted and one was ready, but none delivered within 45 min"
        return Charge("L1", "station", text, _PERMISSIVES + (self._gauges if misled else ()))

    def _wanted(self, lake_m: float, declared: Declared) -> int:
        control, state, count = self._station.control, self._state, len(self._flows_m3_s)
        if declared.planned_pumps is not None:
            state.wanted = 0  # level control starts afresh when it takes over
            return declared.planned_pumps
        shift_m = LEVEL_MARGIN_M
        if declared.seasonal_level_m is not None:
            shift_m += declared.seasonal_level_m - control.normal_level_m
        start_m = control.first_start_m if declared.first_start_m is None else declared.first_start_m
        stop_m = control.first_stop_m if declared.first_stop_m is None else declared.first_stop_m
        start_m, stop_m = start_m + shift_m, stop_m + shift_m
        if (start_m, stop_m) != state.first_levels_m:  # and so it may with new settings
            state.first_levels_m, state.wanted = (start_m, stop_m), 0
        while state.wanted < count and lake_m >= start_m + state.wanted * control.start_step_m:
            state.wanted += 1
        while state.wanted and lake_m <= stop_m + (state.wanted - 1) * control.stop_step_m:
            state.wanted -= 1
        return state.wanted

    def _ready(self, moment: Moment, declared: Declared, wanted: int) -> int:
        """How many more pumps could deliver. A series pair counts as two, so pair k follows pump 2k − 1."""
        station, ready = self._station, 0
        well_m = min(moment.well_m, moment.lake_m - self._screen_loss_m(moment.faults, wanted))
        if well_m < station.protection.well_alarm_m + WELL_MARGIN_M:
            return 0
        free = station.control.changeover == "auto"  # otherwise only the operator may change over
        lifts: dict[tuple[str, bool], bool] = {}

        def can(type_name: str, series: bool) -> bool:
            if (type_name, series) not in lifts:
                lifts[type_name, series] = self._lifts(
                    self._hydraulics[type_name], well_m, moment.river_m, series
                )
            return lifts[type_name, series]

        for facts, group in zip(moment.groups, station.groups.values(), strict=True):
            idle = sum([self._is_ready(pump, facts, moment, declared) for pump in facts.pumps])
            series_open = idle == 2 and (free or self._state.in_series)
            parallel_open = idle and (free or not group.is_pair or not self._state.in_series)
            if (parallel_open and can(group.type_name, False)) or (
                series_open and can(group.type_name, True)
            ):
                ready += idle
        return ready

    def _screen_loss_m(self, faults: Iterable[Fault], wanted: int) -> float:
        share = min(1.0, (wanted + 1) / len(self._flows_m3_s)) * (1 + 5 * FLOW_MARGIN)
        clog_m = max((fault.strength for fault in faults if fault.name == "screen-clog"), default=0.0)
        return (self._station.intake.resistance_s2_m5 * sum(self._flows_m3_s) ** 2 + clog_m) * share**2

    def _lifts(self, pump: Hydraulics, well_m: float, river_m: float, series: bool) -> bool:
        point, (least, most) = pump.point(well_m, river_m, series), pump.allowed_m3_s
        inside = least * (1 + FLOW_MARGIN) <= point.flow_m3_s <= most * (1 - FLOW_MARGIN)
        return inside and point.npsh_margin_m >= self._station.protection.npsh_warn_m + NPSH_MARGIN_M

    def _is_ready(self, pump: PumpFacts, group: GroupFacts, moment: Moment, declared: Declared) -> bool:
        name, time_s = pump.name, moment.time_s
        if pump.delivering or name not in declared.automatic or name in self._touched:
            return False
        record, motor = self._state.motors[name], self._station.pumps[name].type.motor
        if (
            record.touched_s is not None
            and declared.pump_reset_s.get(name, -math.inf) < record.touched_s - 1e-3
        ):
            return False
        if any(fault.name == "panel-local" and fault.target == group.name for fault in moment.faults):
            return False
        rested = record.stopped_s is None or time_s - record.stopped_s >= motor.rest_s
        recent = sum([time_s - start_s < HOUR_S for start_s in record.starts_s])
        return pump.energised or (rested and recent < motor.starts_per_hour)
