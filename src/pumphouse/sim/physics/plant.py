"""The simulated station, as seen from its terminals."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from copy import copy, deepcopy
from dataclasses import replace

from pumphouse.plant.errors import InputError
from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.lake import Storage
from pumphouse.plant.signals import station_signals
from pumphouse.plant.station import Station
from pumphouse.sim.physics.auxiliaries import Auxiliaries, auxiliaries_at_rest
from pumphouse.sim.physics.basin import Basin, LevelRates
from pumphouse.sim.physics.facts import GroupFacts, Moment
from pumphouse.sim.physics.faults import CATALOGUE, Fault, check_fault
from pumphouse.sim.physics.group import PumpGroup, Solved
from pumphouse.sim.physics.line import Line
from pumphouse.sim.physics.panel import Panel
from pumphouse.sim.physics.ramp import INSTANT_S, Step
from pumphouse.sim.physics.sensors import LEVELS, SILENCE, Noise, SensorFaults, Values
from pumphouse.sim.physics.state import PlantState, Totals
from pumphouse.sim.physics.weather import Weather
from pumphouse.sim.physics.work import Work, work_of


class Plant:
    """Given a `state`, it carries on from a copy of that, and `lake_m` and `seed` are not used."""

    def __init__(
        self,
        station: Station,
        weather: Weather,
        *,
        lake_m: float,
        seed: int = 0,
        faults: Iterable[Fault] = (),
        state: PlantState | None = None,
    ) -> None:
        signals, hydraulics = station_signals(station), station_hydraulics(station)
        self.station = station
        self._dead = {signal.tag: False for signal in signals if signal.kind == "output"}
        self.state = deepcopy(state) or PlantState(
            lake_m3=Storage(station.lake).volume_m3(lake_m),
            totals=Totals(peak_lake_m=lake_m),
            auxiliaries=auxiliaries_at_rest(station),
            outputs=dict(self._dead),
            seed=seed,
        )
        self._panel = panel = Panel(self.state.outputs, self.state.outputs)
        lines = {
            name: Line(hydraulics[name], design.impeller_top_m) for name, design in station.pump_types.items()
        }
        self._groups = [
            PumpGroup(group, station, lines[group.type_name], self.state, panel)
            for group in station.groups.values()
        ]
        self._pumps = [pump for group in self._groups for pump in group.pumps]
        casings = [pump.casing for pump in self._pumps if pump.casing]
        curves = [hydraulics[pump.group.type_name] for pump in station.pumps.values()]
        self._auxiliaries = Auxiliaries(station, casings, self.state.auxiliaries, panel)
        self._basin = Basin(station, curves, weather, self.state, panel)
        self._noise, self._sensors = Noise(self.state.seed), SensorFaults(station, hydraulics, self.state)
        self._noise_keys = [Noise.key(pump.name) for pump in self._pumps]
        gauges = {*LEVELS, *(tag for pump in self._pumps for tag in pump.tags)}
        self._absent = gauges - {signal.tag for signal in signals}
        owners = {group.name: group for group in self._groups}
        owners |= {pump.name: group for group in self._groups for pump in group.pumps}
        self._owners = {tag: owners.get(tag.partition(".")[0]) for tag in self._dead}
        self._waterlines_m = sorted({pump.draws_air_m for pump in self._pumps} | {c.top_m for c in casings})
        self._surroundings: tuple[object, ...] = ()
        self._group_facts: tuple[GroupFacts, ...] = ()
        self._active: tuple[Fault, ...] = ()
        self._faults_change_s = math.inf
        self._work = Work()
        # The turning points since the last `advance` began, and the one before them.
        self.moments: list[Moment] = []
        self._switch_faults({})
        self._plan()
        for fault in faults:
            self.inject(fault)

    @property
    def time_s(self) -> float:
        return self.state.time_s

    @property
    def outputs(self) -> Mapping[str, bool]:
        return self.state.outputs

    @property
    def link_up(self) -> bool:
        return ("link-loss", "") not in self._panel.faults

    @property
    def active_faults(self) -> tuple[Fault, ...]:
        return self._active

    @property
    def weather(self) -> Weather:
        return self._basin.weather

    @weather.setter
    def weather(self, weather: Weather) -> None:
        self._finish(self._elapsed_s)
        self._basin.forecast(weather)
        self.state.unseen = True
        self._plan()

    @property
    def totals(self) -> Totals:
        totals = copy(self.state.totals)
        self._count(self._elapsed_s, totals)
        return totals

    def levels_m(self) -> tuple[float, float, float]:
        """The true levels of lake, well and river."""
        return self._basin.levels_m(self._elapsed_s)

    def level_rates(self) -> LevelRates:
        return self._basin.rates(self._elapsed_s)

    def write(self, outputs: Mapping[str, bool]) -> None:
        """Set any of the outputs. The others stay as they are."""
        held = self.state.outputs
        if outputs == held:
            return
        changed = [tag for tag, value in outputs.items() if held[tag] != value]
        if not changed:
            return
        self._finish(self._elapsed_s)
        for tag in changed:
            held[tag] = bool(outputs[tag])
            if group := self._owners[tag]:
                group.stirred = True
        before = dict(self._panel.switches)
        self._auxiliaries.switch()
        self._plan()
        self.state.unseen |= before != self._panel.switches

    def advance(self, dt_s: float) -> None:
        if not 0 <= dt_s < math.inf:
            raise ValueError(f"time cannot advance by {dt_s} s")
        state = self.state
        del self.moments[:-1]
        until_s = round(state.time_s + dt_s, 9)  # so that ten scans of 0.1 s make one second
        while state.step_s + self._step.length_s <= until_s + INSTANT_S:
            self._finish(self._step.length_s)
            self._plan()
        state.time_s = until_s
        state.unseen &= not dt_s

    def quiet_s(self) -> float:
        """How long, with these outputs, before an input changes enough to matter. It is never late."""
        if self.state.unseen:
            return 0.0
        return max(0.0, self._step.length_s - self._elapsed_s - INSTANT_S / 2)

    def read(self) -> Values:
        """Every input as its sensor gives it. An open sensor is left out."""
        values = self._values(self._elapsed_s, noisy=True)
        if self._active:
            self._sensors.distort(values, self.state.time_s)
        return values

    def truth(self) -> Values:
        """Every input without noise or sensor faults, and the gauges that the station lacks as well."""
        values = self._values(self._elapsed_s, noisy=False)
        for name, target in self._panel.faults:
            if name == "switches-both":
                opening = self.state.valves[target].opening.after(self._elapsed_s)
                values[f"{target}.opened"], values[f"{target}.closed"] = opening >= 1, opening <= 0
        return values

    def inject(self, fault: Fault) -> None:
        """Schedule a fault. One whose start has passed begins now, and lasts its full duration."""
        check_fault(fault, self.station)
        self.state.faults.append(replace(fault, start_s=max(fault.start_s, self.time_s)))
        self._disturb()

    def clear(self, name: str, target: str = "") -> None:
        """End this fault, and cancel it if it is still to come."""
        self.state.faults = [f for f in self.state.faults if (f.name, f.target) != (name, target or "")]
        self._disturb()

    def shut_by_hand(self, valve: str) -> None:
        """Wind a stuck or drifting valve shut. It stays so until its fault clears; a sound one is unmoved."""
        valves = CATALOGUE["valve-stuck"].targets(self.station)
        if valve not in valves:
            raise InputError(f"there is no valve {valve!r}; choose from {', '.join(valves) or 'none'}")
        self.state.valves[valve].shut_by_hand = True
        self._disturb()

    @property
    def _elapsed_s(self) -> float:
        return max(0.0, self.state.time_s - self.state.step_s)

    def _values(self, elapsed_s: float, *, noisy: bool) -> Values:
        time_s, share = self.state.step_s + elapsed_s, elapsed_s / self._step.length_s
        values: Values = dict(self._panel.switches)
        values["lake.level"], well_m, values["river.level"] = self._basin.levels_m(elapsed_s)
        values["well.level"] = well_m
        self._auxiliaries.gauges(elapsed_s, values)
        for pump, key in zip(self._pumps, self._noise_keys, strict=True):
            noise = self._noise.scatter(key, time_s) if noisy else SILENCE
            values.update(zip(pump.tags, pump.gauges(time_s, elapsed_s, share, well_m, noise), strict=True))
        if noisy:
            self._noise.ripple(values, time_s)
            for tag in self._absent:
                del values[tag]
        return values

    def _disturb(self) -> None:
        before = self._active, dict(self._panel.switches)
        self._faults_change_s = self.time_s
        self._finish(self._elapsed_s)
        self._plan()
        self.state.unseen |= before != (self._active, self._panel.switches)

    def _count(self, elapsed_s: float, totals: Totals) -> float:
        self._work.add_to(totals, elapsed_s)
        return self._basin.count(elapsed_s, totals)

    def _finish(self, elapsed_s: float) -> None:
        """End the present step this far in."""
        state = self.state
        faults_change = state.step_s + elapsed_s + INSTANT_S >= self._faults_change_s
        readings = self._values(elapsed_s, noisy=True) if faults_change else None
        state.lake_m3 = self._count(elapsed_s, state.totals)
        for ramp in self._step.ramps:
            ramp.value = ramp.after(elapsed_s)
        state.step_s += elapsed_s
        if readings is not None:
            self._switch_faults(readings)

    def _switch_faults(self, readings: Values) -> None:
        state, panel, now_s = self.state, self._panel, self.state.step_s + INSTANT_S
        state.faults = [fault for fault in state.faults if fault.end_s > now_s]
        self._active = tuple(fault for fault in state.faults if fault.start_s <= now_s)
        changes_s = (fault.end_s if fault.start_s <= now_s else fault.start_s for fault in state.faults)
        self._faults_change_s = min(changes_s, default=math.inf)
        worst_last = sorted(self._active, key=lambda fault: fault.strength)
        panel.faults = {(fault.name, fault.target): fault.strength for fault in worst_last}
        panel.switches["power.ok"] = panel.mains = ("power-loss", "") not in panel.faults
        panel.emergency = ("emergency-stop", "") in panel.faults
        panel.switches["emergency.ok"] = not panel.emergency
        panel.coils = state.outputs if panel.mains else self._dead
        self._sensors.switch(self._active, readings)
        self._auxiliaries.switch()
        self._surroundings = ()

    def _plan(self) -> None:
        """Lay out the next step. It depends on `state` alone, so a restored plant lays out the same one."""
        basin, groups = self._basin, self._groups
        self._step = step = Step(self.state.step_s)
        lake_m, well_m, river_m = basin.levels_m(0.0)
        step.limit(self._faults_change_s - step.start_s)
        self._sensors.plan(step)
        self._auxiliaries.plan(step, well_m)
        solved: Solved = {}
        self._plan_groups(step, well_m, river_m, solved)
        flow_m3_s = sum([group.begin(well_m, river_m, solved) for group in groups])
        end_well_m, end_river_m = basin.begin(step, lake_m, flow_m3_s)
        solved = {}
        basin.end(step, sum([group.end(step.length_s, end_well_m, end_river_m, solved) for group in groups]))
        self._work = work_of(self._pumps, step.length_s)
        self.moments.append(
            Moment(
                step.start_s,
                lake_m,
                well_m,
                river_m,
                self._group_facts,
                self._active,
                self._panel.mains,
                self._auxiliaries.oil_pressure,
                basin.sluice is None or basin.sluice.facts.shut,
            )
        )

    def _plan_groups(self, step: Step, well_m: float, river_m: float, solved: Solved) -> None:
        panel, changed = self._panel, False
        waterline = bisect_right(self._waterlines_m, well_m)
        surroundings = (panel.supply_pressure, panel.oil_opens_valves, waterline)
        everything, self._surroundings = surroundings != self._surroundings, surroundings
        for group in self._groups:
            if everything or group.stirred or group.stalls(well_m, river_m, solved):
                before = group.facts
                group.plan(step, well_m, river_m)
                changed |= group.facts != before
        if changed:
            self._group_facts = tuple([group.facts for group in self._groups])
