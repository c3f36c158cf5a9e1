"""What happened to the plant, from its true state, and how the operator went about it."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean

from pumphouse.controller.logic.messages import Event
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.plant.station import Station
from pumphouse.sim.rig import Rig

# Each with the wording of its value.
MEASURES = {
    "peak_lake_m": (say("Peak lake level"), say("{value:.3f} m")),
    "lowest_lake_m": (say("Lowest lake level"), say("{value:.3f} m")),
    "final_lake_m": (say("Final lake level"), say("{value:.3f} m")),
    "pumped_m3": (say("Water pumped"), say("{value:,.0f} m³")),
    "gravity_m3": (say("Water let out through the sluice"), say("{value:,.0f} m³")),
    "backflow_m3": (say("Water run back through the pumps"), say("{value:,.0f} m³")),
    "least_flow_m3_s": (say("Least pumped flow"), say("{value:.1f} m³/s")),
    "cavitation_s": (say("Time in cavitation"), say("{value:,.0f} s")),
    "shaft_kwh": (say("Shaft energy"), say("{value:,.0f} kWh")),
    "starts": (say("Motor starts"), say("{value:,.0f}")),
    "stops": (say("Motor stops"), say("{value:,.0f}")),
    "trips": (say("Trips"), say("{value:,.0f}")),
    "failed_starts": (say("Failed starts"), say("{value:,.0f}")),
    "interventions": (say("Pumps shed or changed over by protection"), say("{value:,.0f}")),
    "automatic_s": (say("Time with any pump in automatic"), say("{value:,.0f} s")),
    "violations": (say("Safety rules broken"), say("{value:,.0f}")),
    "response_s": (say("Mean time to respond to an alarm"), say("{value:,.0f} s")),
    "refused_commands": (say("Refused commands"), say("{value:,.0f}")),
    "hints": (say("Hints used"), say("{value:,.0f}")),
}
OF_EACH_PUMP = ("pumped_m3", "backflow_m3", "starts", "stops", "trips", "failed_starts")


def measure_names(station: Station) -> list[str]:
    return [*MEASURES, *(f"{pump}.{name}" for pump in station.pumps for name in OF_EACH_PUMP)]


def measure_label(name: str) -> Phrase:
    pump, _, kind = name.rpartition(".")
    return say("{measure}, {pump}", measure=MEASURES[kind][0], pump=pump) if pump else MEASURES[kind][0]


def measure_value(name: str, value: float) -> Phrase:
    return MEASURES[name.rpartition(".")[2]][1].about(value=value)


@dataclass(frozen=True, slots=True)
class Sample:
    time_s: float
    lake_m: float
    well_m: float
    river_m: float
    flow_m3_s: float


class Tally:
    """It counts from the moment that it is made."""

    def __init__(self, rig: Rig) -> None:
        self.samples: list[Sample] = []
        self.unanswered_s: list[float] = []  # when each alarm that still waits for the operator sounded
        self._rig = rig
        self._zero_s, self._before = rig.time_s, rig.plant.totals
        self._violations_before = len(rig.referee.violations)
        self._counts = Counter[str]()
        self._sums = dict.fromkeys(measure_names(rig.station), 0.0)
        self._responses_s: list[float] = []
        self._flows_m3_s: dict[str, float] = {}
        self._energised = {name: pump.energised for name, pump in rig.plant.state.pumps.items()}
        self._starting: set[str] = set()  # as of the scan before
        self.observe([])

    def observe(self, events: list[Event]) -> None:
        """After every scan."""
        time_s, plant = self._rig.time_s - self._zero_s, self._rig.plant
        span_s, truth = time_s - self.samples[-1].time_s if self.samples else 0.0, plant.truth()
        flow_m3_s = 0.0
        for pump in (pump for group in plant.moments[-1].groups for pump in group.pumps):
            name, flow = pump.name, truth[f"{pump.name}.flow"]
            moved_m3 = span_s * (flow + self._flows_m3_s.get(name, flow)) / 2
            self._sums[f"{name}.pumped_m3"] += max(moved_m3, 0.0)
            self._flows_m3_s[name] = flow
            if not pump.discharge.shut:  # so that water in series counts once
                flow_m3_s += flow
                for key in ("backflow_m3", f"{name}.backflow_m3"):
                    self._sums[key] += max(-moved_m3, 0.0)
            if pump.energised != self._energised[name]:
                self._energised[name] = pump.energised
                self.count("starts" if pump.energised else "stops", name)
        logic = self._rig.logic
        self._sums["automatic_s"] += span_s * any(group.mode(logic.tick) == "auto" for group in logic.groups)
        self.samples.append(Sample(time_s, *plant.levels_m(), flow_m3_s))
        for event in events:
            self._note(event)
        self._starting = {pump.name for pump in self._rig.logic.pumps if pump.step.phase == "starting"}

    def count(self, name: str, pump: str = "") -> None:
        self._counts.update([name, f"{pump}.{name}"] if pump else [name])

    def respond(self) -> None:
        """Any command or job answers every alarm that has sounded."""
        self._responses_s += self._waits_s()
        self.unanswered_s = []

    def measures(self) -> dict[str, float]:
        totals, before = self._rig.plant.totals, self._before
        levels_m = [sample.lake_m for sample in self.samples]
        return {
            **self._sums,
            **self._counts,
            "peak_lake_m": max(levels_m),
            "lowest_lake_m": min(levels_m),
            "final_lake_m": levels_m[-1],
            "pumped_m3": totals.pumped_m3 - before.pumped_m3,
            "gravity_m3": totals.gravity_m3 - before.gravity_m3,
            "least_flow_m3_s": min(sample.flow_m3_s for sample in self.samples),
            "cavitation_s": totals.cavitation_s - before.cavitation_s,
            "shaft_kwh": totals.shaft_kwh - before.shaft_kwh,
            "violations": len(self._rig.referee.violations) - self._violations_before,
            "response_s": fmean([*self._responses_s, *self._waits_s()] or [0.0]),
        }

    def _waits_s(self) -> list[float]:
        return [self._rig.time_s - sounded_s for sounded_s in self.unanswered_s]

    def _note(self, event: Event) -> None:
        if event.kind == "trip":
            self.count("trips", event.subject)
        elif event.kind == "group" and event.code in ("shed", "forced_changeover"):
            self.count("interventions")
        elif event.kind == "command" and not event.data["done"]:
            self.count("refused_commands")
        elif event.kind == "alarm" and event.code == "raised":
            self.unanswered_s.append(event.time_s)
            self._note_failed_starts(event.subject)

    def _note_failed_starts(self, alarm_id: str) -> None:
        """A fault has latched on a pump that was starting."""
        latch = self._rig.logic.state.memory.latches.get(alarm_id)
        for pump in latch.pumps if latch else ():
            if pump in self._starting:
                self.count("failed_starts", pump)
