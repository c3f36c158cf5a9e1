"""A valve or sluice: its travel, its limit switches and its rubber seal."""

from pumphouse.sim.physics.facts import ValveFacts
from pumphouse.sim.physics.panel import Panel
from pumphouse.sim.physics.ramp import Step
from pumphouse.sim.physics.state import PlantState, ValveState

BY_HAND = 0.25  # of the powered speed
_MARKS = (0.25, 0.5)  # most of the throttling is in the first half of the travel


class Valve:
    """With no `verb` it is a plain flap, which has no actuator and no switches."""

    def __init__(
        self,
        name: str,
        verb: str | None,
        stroke_s: float,
        seal_s: float | None,
        plant: PlantState,
        panel: Panel,
    ) -> None:
        self.name = name
        self.state = plant.valves.setdefault(name, ValveState())
        self.opening = self.state.opening
        self._panel = panel
        self._speed, self._seal_s = 1 / stroke_s, seal_s
        self._command = verb and f"{name}.{verb}"
        self._opened, self._closed = f"{name}.opened", f"{name}.closed"
        self._inflate, self._sealed = f"{name}.seal", f"{name}.sealed"
        self.facts = ValveFacts(name, shut=True, open=False, moving=False, told_open=False, sealed=False)

    @property
    def airtight(self) -> bool:
        return self.facts.shut and (self._seal_s is None or self.state.seal.value >= 1)

    def drive(self, step: Step, *, water: bool = False, can_open: bool = True) -> None:
        """Open or shut under power. Shutting needs none: the accumulator or the gate's weight does it."""
        told = self._panel.coils[self._command] if self._command else False
        self._travel(step, told, float(told), self._speed if can_open or not told else 0.0, water, ())

    def swing(self, step: Step, *, water: bool, pushed_open: bool, flowing: bool, dashpot_s: float) -> None:
        """Released, it follows the water on its dashpot. Driven, it shuts; sooner if the flow turns back."""
        released = self._panel.coils[self._command] if self._command else True
        speed = 1 / dashpot_s
        if not released:
            speed = self._speed if pushed_open or not flowing else max(speed, self._speed)
        self._travel(step, released, float(released and pushed_open), speed, water, _MARKS)

    def _travel(
        self, step: Step, told: bool, goal: float, speed: float, water: bool, marks: tuple[float, ...]
    ) -> None:
        state, opening, panel = self.state, self.opening, self._panel
        stuck = ("valve-stuck", self.name) in panel.faults
        drifting = ("valve-drift", self.name) in panel.faults
        state.shut_by_hand &= stuck or drifting
        if state.shut_by_hand:
            goal, speed = 0.0, BY_HAND * self._speed
        elif stuck:
            speed = 0.0
        elif drifting:
            goal, speed = 0.5, self._speed / 2
        step.aim(opening, goal, speed, marks)
        moving = opening.per_s != 0
        shut, wide = opening.value <= 0 and not moving, opening.value >= 1 and not moving
        if self._seal_s is not None:
            inflating = water and panel.coils[self._inflate] and ("seal-leak", self.name) not in panel.faults
            step.aim(state.seal, float(inflating), 1 / self._seal_s)
            panel.switches[self._sealed] = state.sealed = state.seal.latch(state.sealed)
            state.torn |= moving and state.sealed
        if self._command:
            both = ("switches-both", self.name) in panel.faults
            panel.switches[self._opened], panel.switches[self._closed] = wide or both, shut or both
        self.facts = ValveFacts(self.name, shut, wide, moving, told and bool(self._command), state.sealed)
