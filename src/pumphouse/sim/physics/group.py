"""A pair or a lone pump: how its valves join its pumps to the well and the river."""

import math
from typing import NamedTuple

from pumphouse.plant.station import Group, Station
from pumphouse.sim.physics.facts import GroupFacts
from pumphouse.sim.physics.line import AT_REST, Duty, Line, Stage
from pumphouse.sim.physics.panel import Panel
from pumphouse.sim.physics.pump import MainPump
from pumphouse.sim.physics.ramp import Ramp, Step
from pumphouse.sim.physics.state import PlantState
from pumphouse.sim.physics.valve import Valve

FLAP_S = 0.5

# Pumps in the same condition do the same duty, so each is worked out once for a pair of levels.
Solved = dict[tuple[Line, tuple[Stage, ...], float], tuple[Duty, ...]]


class Way(NamedTuple):
    """From the well, through `inlet` and the pumps, to the last one's discharge."""

    pumps: tuple[MainPump, ...]
    inlet: Valve | None

    def stages(self, elapsed_s: float) -> tuple[Stage, ...]:
        return tuple([pump.stage(elapsed_s) for pump in self.pumps])

    def opening(self, elapsed_s: float) -> float:
        outlet = self.pumps[-1].discharge.opening.after(elapsed_s)
        return min(outlet, self.inlet.opening.after(elapsed_s)) if self.inlet else outlet


class PumpGroup:
    def __init__(self, group: Group, station: Station, line: Line, plant: PlantState, panel: Panel) -> None:
        design, times = group.type, station.times
        self.name = group.name
        self.pumps = tuple(MainPump(station.pumps[name], station, line, plant, panel) for name in group.pumps)
        self.shared = tuple(
            Valve(
                f"{group.name}.{valve}",
                "open",
                times.valve_stroke_s,
                times.seal_s if design.has_seals else None,
                plant,
                panel,
            )
            for valve in (("crossover", "suction") if group.is_pair else ())
        )
        self.stirred = True  # something has changed or is moving, so it must be planned again
        self.facts = GroupFacts(group.name, (), True, None, None)
        self._line, self._panel, self._flow_s = line, panel, times.flow_s
        self._dashpot_s = times.dashpot_s if design.valve == "hydraulic" else FLAP_S
        self._water = plant.seal_water.setdefault(group.name, Ramp()) if design.seal_water else None
        self._local, self._water_open, self._water_flow = (
            f"{group.name}.{end}" for end in ("local", "water.open", "water.flow")
        )
        # Each way that has something turning or flowing, with its stages and opening as the step begins.
        self._live: list[tuple[Way, tuple[Stage, ...], float]] = []

    def plan(self, step: Step, well_m: float, river_m: float) -> None:
        panel, claims = self._panel, step.claims
        panel.switches[self._local] = ("panel-local", self.name) in panel.faults
        water = True
        if self._water:
            fed = panel.supply_pressure and panel.coils[self._water_open]
            fed = fed and ("seal-water-loss", self.name) not in panel.faults
            panel.switches[self._water_flow] = water = step.prove(self._water, fed, self._flow_s)
        for valve in self.shared:
            valve.drive(step, water=water, can_open=panel.oil_opens_valves)
        for pump in self.pumps:
            pump.sense(well_m)
            pump.first = pump.last = AT_REST
        self._live = []
        delivering = [
            flag for way in self._ways() for flag in self._plan_way(step, way, well_m, river_m, water)
        ]
        self._plan_casings(step, well_m, water)
        crossover, suction = [valve.facts for valve in self.shared] or (None, None)
        pumps = tuple([pump.facts(flag) for pump, flag in zip(self.pumps, delivering, strict=True)])
        self.facts = GroupFacts(self.name, pumps, water, crossover, suction)
        # Short of steady delivery, what a live way does next turns on the levels, which never rest.
        unsettled = any(opening < 1 or not way.pumps[0].state.energised for way, _, opening in self._live)
        drawn = any(pump.casing and panel.coils[pump.casing.air_tag] for pump in self.pumps)
        self.stirred = step.claims != claims or unsettled or drawn

    def begin(self, well_m: float, river_m: float, solved: Solved) -> float:
        """Find each pump's duty as the step begins, and return the flow to the river."""
        flow_m3_s = 0.0
        for way, stages, opening in self._live:
            duties = self._solve(stages, opening, well_m, river_m, solved)
            way.pumps[0].first, way.pumps[-1].first = duties[0], duties[-1]
            flow_m3_s += duties[0].flow_m3_s
        return flow_m3_s

    def end(self, length_s: float, well_m: float, river_m: float, solved: Solved) -> float:
        """The same, as the step ends."""
        flow_m3_s = 0.0
        for way, stages, opening in self._live:
            if self.stirred:
                stages, opening = way.stages(length_s), way.opening(length_s)
            duties = self._solve(stages, opening, well_m, river_m, solved)
            way.pumps[0].last, way.pumps[-1].last = duties[0], duties[-1]
            flow_m3_s += duties[0].flow_m3_s
        return flow_m3_s

    def stalls(self, well_m: float, river_m: float, solved: Solved) -> bool:
        """Whether the river has risen past what a steadily delivering pump can lift."""
        for _, stages, opening in self._live:
            if self._solve(stages, opening, well_m, river_m, solved)[0].flow_m3_s <= 0:
                return True
        return False

    def _solve(
        self, stages: tuple[Stage, ...], opening: float, well_m: float, river_m: float, solved: Solved
    ) -> tuple[Duty, ...]:
        key = (self._line, stages, opening)
        duties = solved.get(key)
        if duties is None:
            duties = solved[key] = self._line.duties(stages, opening, well_m, river_m)
        return duties

    def _ways(self) -> tuple[Way, ...]:
        if not self.shared:
            return (Way(self.pumps, None),)
        (first, second), (crossover, suction) = self.pumps, self.shared
        bypassed = first.discharge.opening.value > 0
        if crossover.opening.value > suction.opening.value and not bypassed:
            return (Way(self.pumps, crossover),)
        return Way((first,), None), Way((second,), suction)

    def _plan_way(self, step: Step, way: Way, well_m: float, river_m: float, water: bool) -> list[bool]:
        """Plan its motors and discharge valves, and return whether each of its pumps delivers."""
        line, stages, opening = self._line, way.stages(0.0), way.opening(0.0)
        fed = way.inlet is None or way.inlet.opening.value > 0
        pushed = fed and line.pushes(stages, opening, well_m, river_m)
        back_m = line.back_head_m(stages, well_m, river_m) if opening and not pushed else 0.0
        windmill = -round(min(1.2, opening * math.sqrt(back_m / line.shut_off_m / len(stages))), 1)
        for pump in way.pumps:
            pump.motor.plan(step, windmill)
            presses = pushed if pump is way.pumps[-1] else line.pushes(stages[:1], 0.0, well_m, river_m)
            pump.discharge.swing(
                step, water=water, pushed_open=presses, flowing=back_m > 0, dashpot_s=self._dashpot_s
            )
        passing = not way.pumps[-1].discharge.facts.shut
        if passing or any(pump.state.speed.value or pump.state.energised for pump in way.pumps):
            self._live.append((way, stages, opening))
        return [pushed and passing] * len(way.pumps)

    def _plan_casings(self, step: Step, well_m: float, water: bool) -> None:
        joined = bool(self.shared) and not self.shared[0].facts.shut
        leaks = []
        for pump in self.pumps:
            if pump.casing is None:
                return
            # A wide open crossover or suction valve has only water behind it.
            around = self.shared if pump is self.pumps[-1] else self.shared[:1]
            valves = [pump.discharge, *(valve for valve in around if not valve.facts.open)]
            leak_per_s = pump.casing.leak_per_s(
                pumping=pump.full and (pump.state.energised or pump.state.speed.value > 0.6),
                airtight=all(valve.airtight for valve in valves),
                torn=any(valve.state.torn for valve in valves),
                gland_wet=water,
                drowned=well_m >= pump.draws_air_m,
            )
            leaks.append((pump.casing, leak_per_s))
        if joined and self.shared[0].facts.open:
            worst_per_s = max(leak_per_s for _, leak_per_s in leaks)
            leaks = [(casing, worst_per_s) for casing, _ in leaks]
        for index, (casing, leak_per_s) in enumerate(leaks):
            casing.plan(step, well_m, leak_per_s, fed=index == 0 or joined or not self.shared[1].facts.shut)
