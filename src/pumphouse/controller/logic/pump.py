"""One pump, stepping through its sequence."""

from typing import TYPE_CHECKING

from pumphouse.controller.logic import motor_limits
from pumphouse.controller.logic.memory import LONG_AGO_S, PumpMemory
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.sequencer import Sequencer
from pumphouse.controller.logic.state import LogicState, Progress
from pumphouse.controller.logic.steps import Hold, Step, moves_between, steps_for
from pumphouse.controller.logic.tags import PumpTags, ValveTags
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.valves import PairValves
from pumphouse.controller.logic.view import Duty
from pumphouse.plant.station import Station

if TYPE_CHECKING:
    from pumphouse.controller.logic.group import GroupControl


class PumpControl:
    station: Station
    tags: PumpTags
    valves: PairValves
    step: Step
    motor_on: bool
    memory: PumpMemory

    def __init__(self, name: str, group: "GroupControl", outputs: frozenset[str]) -> None:
        self.name = name
        self.group = group
        self.station = group.station
        self.design = group.design
        self.valves = group.valves
        self.tags = PumpTags(name, group.name, self.design.motor.resistor_steps)
        self.steps = {step.name: step for step in steps_for(self.design)}
        self.sequencer = Sequencer(
            list(self.steps), moves_between(list(self.steps.values())), Progress("stopped")
        )
        self.duty: Duty | None = None  # worked out afresh on each scan
        self._outputs = {
            (step.name, first_stage): {
                tag: True for tag in self._tags_held(step, first_stage) if tag in outputs
            }
            for step in self.steps.values()
            for first_stage in (False, True)
        }

    def attach(self, state: LogicState) -> None:
        self.memory = state.memory.pumps.setdefault(self.name, PumpMemory())
        self.sequencer.progress = state.pumps.setdefault(self.name, Progress("stopped"))
        self._look_up_step()

    @property
    def stages(self) -> "list[PumpControl]":
        """The pumps that the same water passes through, in order."""
        return self.group.pumps if self.valves.in_series else [self]

    @property
    def outlet(self) -> ValveTags:
        """The discharge valve through which this pump's water leaves."""
        return self.stages[-1].tags.discharge

    @property
    def started_s(self) -> float:
        return self.memory.recent_starts_s[-1] if self.memory.recent_starts_s else LONG_AGO_S

    def settled(self, tick: Tick) -> bool:
        """Delivering, and past the low flows of its valve's opening."""
        settle_s = self.station.times.valve_stroke_s + 15 if self.design.valve == "hydraulic" else 10
        return self.step.phase == "running" and tick.reached(self.sequencer.progress.entered_s + settle_s)

    def sluice_allows(self, tick: Tick) -> bool:
        # The limit switch itself may be what failed, so an operator who has looked may start by hand.
        return tick.sluice_shut or (
            self.group.mode(tick) == "manual" and tick.standing("sluice.sluice-not-shut")
        )

    def waiting_for(self, tick: Tick) -> list[Phrase]:
        return [self.word(check.wording) for check in self.step.until if not check.met(self, tick)]

    def word(self, phrase: Phrase) -> Phrase:
        return phrase.about(pump=self.name, outlet=self.stages[-1].name)

    def advance(self, tick: Tick) -> bool:
        """Take the next step if this one is done. Returns False when the step has run out of time."""
        step = self.step
        if step.phase in ("stopped", "running"):
            return True
        entered_s = self.sequencer.progress.entered_s
        if step.dwell_s and not tick.reached(entered_s + step.dwell_s(self.station, self.design)):
            return True
        if all(check.met(self, tick) for check in step.until):
            self.fire("advance", tick)
            return True
        return not self.sequencer.overdue(tick)

    def fire(self, trigger: str, tick: Tick) -> None:
        self.sequencer.fire(trigger)
        self._entered(tick)

    def jump_to(self, step: str, tick: Tick) -> None:
        """Only for taking over a plant that is already part-way through the sequence."""
        self.sequencer.progress.step = step
        self._entered(tick)

    def write(self, outputs: dict[str, bool], tick: Tick) -> None:
        outputs.update(self._outputs[self.step.name, self.stages[-1] is not self])
        if self.step.name == "run_up":
            entered_s, motor = self.sequencer.progress.entered_s, self.design.motor
            for section, tag in enumerate(self.tags.resistor, start=1):
                outputs[tag] = tick.reached(entered_s + section * motor.run_up_s / motor.resistor_steps)

    def _look_up_step(self) -> None:
        self.step = self.steps[self.sequencer.progress.step]
        self.motor_on = "motor" in self.step.holds

    def _entered(self, tick: Tick) -> None:
        self._look_up_step()
        step, state = self.step, tick.state
        self.sequencer.start_clock(tick, step.limit_s(self.station, self.design) if step.limit_s else None)
        state.on_header = [name for name in state.on_header if name != self.name]
        if "vacuum" in step.holds and self.design.priming:
            state.on_header.append(self.name)
        if state.next_motor == self.name:
            state.next_motor = ""
        elif step.name == "motor_on" and self.stages[-1] is not self:
            state.next_motor = self.stages[-1].name
        text = say("{subject}: {text}", subject=self.name, text=step.doing)
        tick.report("step", self.name, step.name, text, state=step.phase, lamp=step.lamp)
        motor_limits.record(self, tick)

    def _tags_held(self, step: Step, first_stage: bool) -> list[str]:
        tags = self.tags
        tags_of: dict[Hold, list[str]] = {
            "water": [tags.water],
            "lube": [tags.lube],
            "seal": [tags.discharge.seal],
            "vacuum": [],  # the vacuum pumps are shared, and follow whoever has the header
            "air": [tags.air],
            "motor": [tags.motor],
            "short": [*tags.resistor, tags.short],
            "release": [tags.discharge.drive],
            "vent": [tags.vent],
        }
        if first_stage:  # its water leaves through the crossover, so its own discharge stays shut and sealed
            tags_of["release"] = []
            tags_of["motor"] = [tags.motor, tags.discharge.seal]
        return [tag for hold in step.holds for tag in tags_of[hold]]
