"""The valves that a pair shares. A lone pump has none, so its valves are always set."""

from pumphouse.controller.logic.names import name_of
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.sequencer import Sequencer
from pumphouse.controller.logic.state import GroupState, Progress
from pumphouse.controller.logic.tags import ValveTags
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.valve_steps import VALVE_MOVES, VALVE_STEPS, ValveStep, not_open, not_shut
from pumphouse.plant.hydraulics import Arrangement
from pumphouse.plant.station import Group
from pumphouse.plant.station.auxiliaries import Times


class PairValves:
    shared: tuple[ValveTags, ...]
    has_seals: bool
    state: GroupState
    step: ValveStep
    in_series: bool

    def __init__(self, group: Group, times: Times) -> None:
        self.name = group.name
        self.has_seals = group.type.has_seals
        self.crossover = ValveTags(f"{group.name}.crossover")
        self.suction = ValveTags(f"{group.name}.suction")
        self.shared = (self.crossover, self.suction) if group.is_pair else ()
        self._times = times
        self._steps = {step.name: step for step in VALVE_STEPS}
        self.sequencer = Sequencer(list(self._steps), VALVE_MOVES, Progress("idle"))

    def attach(self, state: GroupState) -> None:
        self.state = state
        self.sequencer.progress = state.valves
        self.step = self._steps[state.valves.step]
        self.arrange(state.arrangement)

    def arrange(self, arrangement: Arrangement) -> None:
        self.state.arrangement = arrangement
        self.in_series = arrangement == "series"

    @property
    def open_valve(self) -> ValveTags:
        return self.crossover if self.in_series else self.suction

    @property
    def shut_valve(self) -> ValveTags:
        return self.suction if self.in_series else self.crossover

    @property
    def have_moved(self) -> bool:
        return not self.shared or self.step.seals

    def are_set(self, tick: Tick) -> bool:
        return not self.shared or (self.step.name == "set" and not self.out_of_position(tick))

    def out_of_position(self, tick: Tick) -> list[ValveTags]:
        """Judged only while the valves should be still."""
        if self.step.seals:
            return not_open(tick, self.open_valve) + not_shut(tick, self.shut_valve)
        return not_shut(tick, *self.shared) if self.step.name == "idle" else []

    def waiting_for(self, tick: Tick) -> list[Phrase]:
        return [
            check.wording.about(valve=name_of(valve.name))
            for check in self.step.until
            for valve in check.laggards(self, tick)
        ]

    def advance(self, tick: Tick) -> bool:
        """Take the next step if this one is done. Returns False when the step has run out of time."""
        if not self.step.limit_s:
            return True
        if any(check.laggards(self, tick) for check in self.step.until):
            return not self.sequencer.overdue(tick)
        self.fire("advance", tick)
        return True

    def shut(self, tick: Tick) -> None:
        if self.step.name not in ("idle", "shutting"):
            self.fire("shut", tick)

    def fire(self, trigger: str, tick: Tick) -> None:
        self.sequencer.fire(trigger)
        self._entered(tick)

    def jump_to(self, step: str, tick: Tick) -> None:
        """Only for taking over a plant whose valves are already open."""
        self.sequencer.progress.step = step
        self._entered(tick)

    def write(self, outputs: dict[str, bool]) -> None:
        if self.step.opens:
            outputs[self.open_valve.drive] = True
        if self.step.seals and self.has_seals:
            outputs[self.shut_valve.seal] = True

    def _entered(self, tick: Tick) -> None:
        step = self.step = self._steps[self.sequencer.progress.step]
        self.sequencer.start_clock(tick, step.limit_s(self._times) if step.limit_s else None)
        tick.report(
            "group", self.name, step.name, say("{subject}: {text}", subject=self.name, text=step.doing)
        )
