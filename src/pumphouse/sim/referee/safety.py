"""Rules S1 to S7, for one pair or lone pump."""

from collections.abc import Iterator

from pumphouse.plant.station import Group, Station
from pumphouse.sim.physics.facts import GroupFacts, Moment, PumpFacts, ValveFacts
from pumphouse.sim.referee.docket import Docket
from pumphouse.sim.referee.state import Charge, MotorRecord, RefereeState

DRY_S = UNOILED_S = 10.0
SHUT_WITHIN_S, SHUT_SLACK_S = 40.0, 10.0  # a valve too slow for the first gets its stroke and the second
HOUR_S = 3600.0
_OIL_SENSORS = ("oil.pressure", "oil.pressure.ok")


def in_series(group: GroupFacts) -> bool:
    return bool(group.crossover and group.suction and group.crossover.open and group.suction.shut)


def _switches(valve: ValveFacts) -> tuple[str, ...]:
    return valve.name, f"{valve.name}.opened", f"{valve.name}.closed"


class GroupRules:
    def __init__(self, group: Group, station: Station, state: RefereeState, docket: Docket) -> None:
        self._station, self._state, self._docket = station, state, docket
        self._design, self._motor = group.type, group.type.motor
        self._hydraulic = group.type.valve == "hydraulic"  # nobody works a flap, so no rule binds it
        self._shut_within_s = max(SHUT_WITHIN_S, station.times.valve_stroke_s + SHUT_SLACK_S)
        for name in group.pumps:
            state.motors.setdefault(name, MotorRecord())

    def judge(self, group: GroupFacts, moment: Moment) -> list[str]:
        """Call it whenever the group's facts change. Returns the pumps that have just started."""
        started, time_s, series = [], moment.time_s, in_series(group)
        for pump in group.pumps:
            record = self._state.motors[pump.name]
            if pump.energised and not record.energised and self._is_a_start(record, time_s):
                for charge in self._unready(pump, group, moment):
                    self._docket.file(charge, time_s, time_s, time_s)
                self._count_start(pump.name, record, time_s)
                started.append(pump.name)
            elif record.energised and not pump.energised:
                record.stopped_s, record.ridden_through = time_s, True
            if pump.discharge.told_open and not record.released:
                self._judge_release(pump, group.pumps if series else (pump,), time_s)
            record.energised, record.released = pump.energised, pump.discharge.told_open
            record.ridden_through &= pump.told_to_run
        if group.crossover and any(pump.energised for pump in group.pumps):
            self._state.in_series = series
        charges = [*self._arrangement(group, series), *self._valves(group, series)]
        for pump in group.pumps:
            if pump.energised:
                charges += self._running(pump, group.pumps[-1].discharge if series else pump.discharge)
        self._docket.hold(f"group {group.name}", charges, time_s)
        return started

    def _is_a_start(self, record: MotorRecord, time_s: float) -> bool:
        """A dip in the supply that is too short for a scan to answer is not."""
        dipped = record.stopped_s is not None and time_s - record.stopped_s <= self._docket.grace_s
        return not (dipped and record.ridden_through)

    def _water_gauges(self, name: str) -> tuple[str, ...]:
        return (f"{name}.primed",) if self._design.priming else ("lake.level", "well.level")

    def _unready(self, pump: PumpFacts, group: GroupFacts, moment: Moment) -> Iterator[Charge]:
        name, hydraulic = pump.name, self._hydraulic
        turning = f"{name}.speed" if self._station.has("speed") else name
        for met, lack, concerns in (
            (pump.full, "without a full casing", self._water_gauges(name)),
            (pump.oiled, "without bearing oil", (f"{name}.lube.flow",)),
            (group.seal_water, "without seal water", (f"{group.name}.water.flow",)),
            (moment.oil_pressure or not hydraulic, "without oil pressure", _OIL_SENSORS),
            (pump.discharge.shut or not hydraulic, "with its discharge open", _switches(pump.discharge)),
            (not pump.backwards, "while turning backwards", (turning,)),
        ):
            if not met:
                yield Charge("S1", name, f"{name} started {lack}", concerns)

    def _count_start(self, name: str, record: MotorRecord, time_s: float) -> None:
        state, docket, motor = self._state, self._docket, self._motor

        def breach(text: str, since_s: float, culprit: str = name) -> None:
            # Only a motor's own faults, at the earlier event or at this one, can have misled the controller.
            concerns = (name, culprit, f"{name}.motor.running", f"{culprit}.motor.running")
            docket.file(Charge("S7", name, f"{name} started {text}", concerns), time_s, since_s, time_s)

        early_s = time_s + docket.grace_s
        record.starts_s = [start_s for start_s in record.starts_s if early_s - start_s < HOUR_S]
        if len(record.starts_s) >= motor.starts_per_hour:
            breach(
                f"{len(record.starts_s) + 1} times in an hour; the limit is {motor.starts_per_hour}", time_s
            )
        if record.stopped_s is not None and early_s - record.stopped_s < motor.rest_s:
            breach(f"after {time_s - record.stopped_s:.0f} s of rest; it needs {motor.rest_s:g}", time_s)
        spacing_s, other = self._station.control.start_spacing_s, state.last_started
        if other and (starts_s := state.motors[other].starts_s) and early_s - starts_s[-1] < spacing_s:
            gap_s = time_s - starts_s[-1]
            breach(f"{gap_s:.1f} s after {other}; starts must be {spacing_s:g} s apart", starts_s[-1], other)
        record.starts_s.append(time_s)
        state.last_started = name

    def _judge_release(self, owner: PumpFacts, pumps: tuple[PumpFacts, ...], time_s: float) -> None:
        valve = owner.discharge.name
        for pump in pumps:
            if not pump.at_speed:
                concerns = (f"{pump.name}.speed", f"{pump.name}.motor.running")
                charge = Charge(
                    "S4", valve, f"{valve} was released with {pump.name} below 90% speed", concerns
                )
                self._docket.file(charge, time_s, time_s, time_s)

    def _arrangement(self, group: GroupFacts, series: bool) -> Iterator[Charge]:
        if not group.crossover or not group.suction:
            return
        parallel = group.crossover.shut and group.suction.open
        if not (series or parallel) and any(pump.energised for pump in group.pumps):
            text = f"A motor of {group.name} ran with crossover and suction moving, or in no arrangement"
            yield Charge("S2", group.name, text, _switches(group.crossover) + _switches(group.suction))
        first = group.pumps[0].discharge
        if series and (first.told_open or not first.shut):
            yield Charge("S3", first.name, f"{first.name} was not held shut in series", _switches(first))

    def _valves(self, group: GroupFacts, series: bool) -> Iterator[Charge]:
        for valve in (group.crossover, group.suction):
            if valve and valve.sealed and valve.moving:
                yield self._against_seal(valve)
        for pump in group.pumps if self._hydraulic else ():
            valve = pump.discharge
            if valve.sealed and (valve.moving or valve.told_open):
                yield self._against_seal(valve)
            if not valve.shut and not any(each.energised for each in (group.pumps if series else (pump,))):
                text = f"{valve.name} was not shut within {self._shut_within_s:g} s of its motors going off"
                concerns = (valve.name, f"{pump.name}.motor.running")
                yield Charge("S4", valve.name, text, concerns, self._shut_within_s + self._docket.grace_s)

    @staticmethod
    def _against_seal(valve: ValveFacts) -> Charge:
        text = f"{valve.name} was moved or released against its inflated seal"
        return Charge("S5", valve.name, text, (*_switches(valve), f"{valve.name}.sealed"))

    def _running(self, pump: PumpFacts, outlet: ValveFacts) -> Iterator[Charge]:
        name, motor = pump.name, self._motor

        def charge(how: str, limit_s: float, *concerns: str) -> Charge:
            text = f"{name} ran more than {limit_s:g} s {how}"
            return Charge("S6", name, text, concerns, limit_s + self._docket.grace_s)

        if not pump.full:
            yield charge("dry", DRY_S, *self._water_gauges(name))
        if not pump.oiled:
            yield charge("without oil", UNOILED_S, f"{name}.lube.flow")
        if pump.on_resistor:
            yield charge("on its resistor", motor.resistor_limit_s, f"{name}.motor.shorted")
        if outlet.shut and self._hydraulic:
            yield charge("against a shut valve", motor.shut_valve_limit_s, *_switches(outlet))
        elif outlet.shut and pump.full:
            unseen = () if self._station.has("flow") else (name,)
            yield charge("against a shut valve", motor.shut_valve_limit_s, f"{name}.flow", *unseen)
