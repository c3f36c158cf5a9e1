"""A scripted controller for the simulated plant, with the referee watching."""

import math
from dataclasses import replace

from pumphouse.sim.physics import Plant, Weather, parse_fault
from pumphouse.sim.referee import Declared, Referee


class Bench:
    """It strides unless told to look at every scan. `trace` holds each discrete change as it was seen."""

    def __init__(self, station, *, lake_m=1.8, river_m=4.8, inflow=0, weather=None, stride=True, seed=0):
        self.station, self.stride = station, stride
        self.plant = Plant(station, weather or Weather.steady(river_m, inflow), lake_m=lake_m, seed=seed)
        self.referee, self.declared = Referee(station), Declared()
        self.strides, self.trace, self.inputs = 0, [], self.plant.read()
        self._look()

    def __getitem__(self, tag):
        return self.plant.truth()[tag]

    @property
    def now(self):
        return self.plant.time_s

    @property
    def broken(self):
        return [(breach.rule, breach.equipment) for breach in self.referee.violations]

    @property
    def excused(self):
        return [
            (breach.rule, breach.equipment, breach.fault.split("@")[0]) for breach in self.referee.excused
        ]

    def declare(self, **facts):
        self.declared = replace(self.declared, **facts)
        self._look()

    def on(self, *tags):
        self._write(tags, True)

    def off(self, *tags):
        self._write(tags, False)

    def fault(self, text, lasting=None):
        """From now."""
        self.plant.inject(replace(parse_fault(f"{text}@0", self.station), duration_s=lasting))
        self._look()

    def wait(self, seconds):
        end_s = self.now + seconds
        while self.now < end_s - 0.01:
            self._scan(end_s)

    def until(self, tag, value=True, within=1000):
        """Returns how long it took."""
        began_s = self.now
        while self.inputs[tag] != value:
            assert self.now < began_s + within, f"{tag} was not {value} within {within} s"
            self._scan(began_s + within)
        return self.now - began_s

    def align(self, *pumps, series=False):
        group = self.station.pumps[pumps[0]].group
        opened, shut = ("crossover", "suction") if series else ("suction", "crossover")
        self.on("O1.run", "supply.run", f"{group.name}.water.open", *(f"{pump}.lube.run" for pump in pumps))
        self.on(f"{group.name}.{opened}.open")
        self.until(f"{group.name}.{opened}.opened")
        valves = [f"{group.name}.{shut}", *(f"{pump}.discharge" for pump in pumps)]
        self.on(*(f"{valve}.seal" for valve in valves))
        self.wait(self.station.times.flow_s + self.station.times.seal_s)

    def prime(self, *pumps):
        self.on("V1.run", *(f"{pump}.air.open" for pump in pumps))
        return sum(self.until(f"{pump}.primed") for pump in pumps)

    def run_up(self, pump):
        self.on(f"{pump}.motor.run")
        for section in ("step1", "step2", "short"):
            self.wait(4)
            self.on(f"{pump}.motor.{section}")
        self.off(f"{pump}.air.open")

    def release(self, pump):
        self.off("V1.run", f"{pump}.discharge.seal")
        self.until(f"{pump}.discharge.sealed", False)
        self.on(f"{pump}.discharge.release")

    def start(self, *pumps):
        """One pump in parallel, or two in series."""
        self.align(*pumps, series=len(pumps) == 2)
        self.prime(*pumps)
        for pump in pumps:
            self.run_up(pump)
            self.wait(8)
        self.release(pumps[-1])
        self.until(f"{pumps[-1]}.discharge.opened")
        self.wait(10)
        return self

    def drop(self, *pumps):
        ends = ("motor.run", "motor.step1", "motor.step2", "motor.short", "discharge.release")
        self.off(*(f"{pump}.{end}" for pump in pumps for end in ends))

    def stop(self, *pumps):
        self.off(f"{pumps[-1]}.discharge.release")
        self.until(f"{pumps[-1]}.discharge.closed")
        self.drop(*pumps)
        self.on(*(f"{pump}.vent.open" for pump in pumps))
        self.wait(60)
        self.off(*(f"{pump}.{end}" for pump in pumps for end in ("vent.open", "lube.run")))

    def _write(self, tags, value):
        self.plant.write(dict.fromkeys(tags, value))
        self.referee.observe(self.plant, self.declared)

    def _scan(self, end_s):
        scans = (
            min(math.ceil(self.plant.quiet_s() * 10), round((end_s - self.now) * 10)) if self.stride else 1
        )
        self.plant.advance(max(1, scans) / 10)
        self.strides += 1
        self._look()

    def _look(self):
        self.referee.observe(self.plant, self.declared)
        before, self.inputs = self.inputs, self.plant.read()
        self.trace += [
            (round(self.now, 1), tag, value)
            for tag, value in self.inputs.items()
            if isinstance(value, bool) and value != before[tag]
        ]
