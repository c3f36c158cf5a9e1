"""Times each charge, and files it as a violation or as excused."""

import math
from collections.abc import Iterable

from pumphouse.sim.physics.faults import Fault
from pumphouse.sim.physics.ramp import INSTANT_S
from pumphouse.sim.referee.excuses import find_excuse
from pumphouse.sim.referee.state import Breach, Charge, Clock, RefereeState, Spell

MAX_ENDED_SPELLS = 200


class Docket:
    def __init__(self, state: RefereeState, scan_s: float) -> None:
        self.grace_s = 2 * scan_s + 2 * INSTANT_S  # one scan to see a thing, and one to act on it
        self.due_s = -math.inf  # no clock runs out before this
        self._state = state

    def file(self, charge: Charge, time_s: float, from_s: float, to_s: float) -> None:
        """A fault excuses the breach only if it was active between `from_s` and `to_s`."""
        fault = find_excuse(self._state.spells, charge, from_s - self.grace_s, to_s + INSTANT_S)
        excuse = str(fault) if fault else None
        breach = Breach(round(time_s, 3), charge.rule, charge.equipment, charge.text, excuse)
        (self._state.excused if fault else self._state.violations).append(breach)

    def hold(self, keeper: str, charges: Iterable[Charge], time_s: float) -> None:
        """These are all the keeper's charges from now on. One that was already held keeps its clock."""
        held = {clock.charge: clock for clock in self._state.clocks.pop(keeper, ())}
        clocks = [held.get(charge) or Clock(charge, time_s) for charge in charges]
        for clock in clocks:
            if not clock.reported:
                self.due_s = min(self.due_s, clock.due_s)
        if clocks:
            self._state.clocks[keeper] = clocks

    def run_to(self, time_s: float) -> None:
        if time_s < self.due_s:
            return
        running = [clock for clocks in self._state.clocks.values() for clock in clocks if not clock.reported]
        self.due_s = math.inf
        for clock in sorted(running, key=lambda clock: (clock.due_s, clock.charge.rule, clock.charge.text)):
            if clock.due_s > time_s:
                self.due_s = clock.due_s
                return
            clock.reported = True
            self.file(clock.charge, clock.due_s, clock.since_s, clock.due_s)

    def note_faults(self, active: tuple[Fault, ...], time_s: float) -> list[Fault]:
        """Return those that have just ended."""
        spells = self._state.spells
        going = [spell for spell in spells if spell.ended_s is None]
        ended = [spell for spell in going if spell.fault not in active]
        for spell in ended:
            spell.ended_s = time_s
        known = {spell.fault for spell in going}
        past = [spell for spell in spells if spell.ended_s is not None][-MAX_ENDED_SPELLS:]
        spells[:] = [*past, *(spell for spell in going if spell.ended_s is None)]
        spells += [Spell(fault) for fault in active if fault not in known]
        return [spell.fault for spell in ended]
