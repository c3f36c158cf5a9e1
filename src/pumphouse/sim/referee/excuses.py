"""Which fault makes which rule impossible to keep."""

from collections.abc import Iterable

from pumphouse.sim.physics.faults import Fault
from pumphouse.sim.referee.state import Charge, Spell

CONTROLLER_DEAD, HISTORY_LOST = "controller-dead", "history-lost"

_WHATEVER_IT_HIDES = ("S1", "S2", "S3", "S4", "S5", "S6", "S7", "S8", "S9", "L1")
_UNATTENDED = ("S1", "S4", "S6", "S7", "S8", "S9", "L1")  # the outputs are held until the watchdog acts
_GAUGED = ("S1", "S4", "S6", "S8", "L1")

# A fault with a target excuses only a charge that names that target among its concerns. So a stuck
# `P1.primed` excuses a dry start of P1, but neither a dry start of P2 nor a start of P1 without oil.
EXCUSES = {
    "link-loss": _UNATTENDED,
    CONTROLLER_DEAD: _UNATTENDED,
    "valve-stuck": ("S3", "S4", "S8"),
    "valve-drift": ("S2", "S3", "S4", "S5", "S8"),
    "switches-both": ("S6", "L1"),
    "switch-stuck": _WHATEVER_IT_HIDES,
    "sensor-frozen": _GAUGED,
    "sensor-drift": _GAUGED,
    "sensor-spike": _GAUGED,
    "sensor-open": ("L1",),
    "motor-fail": ("S7",),  # the contactor closes later than it was told to
    "reverse-rotation": ("S1", "S6"),  # only where no instrument would show it
    "wear": ("S6",),  # the same
    HISTORY_LOST: ("S9",),  # only when the journal and the rack have both lost a released emergency stop
}


def excuses(fault: Fault, charge: Charge) -> bool:
    return charge.rule in EXCUSES.get(fault.name, ()) and (
        not fault.target or fault.target in charge.concerns
    )


def find_excuse(spells: Iterable[Spell], charge: Charge, from_s: float, to_s: float) -> Fault | None:
    """A fault that excuses the charge and was active at some time in this span."""
    for spell in spells:
        overlaps = spell.fault.start_s <= to_s and (spell.ended_s is None or spell.ended_s >= from_s)
        if overlaps and excuses(spell.fault, charge):
            return spell.fault
    return None
