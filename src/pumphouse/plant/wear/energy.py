"""What a fault costs: the electrical energy beyond what would move the same water without it."""

from typing import NamedTuple

import numpy as np

from pumphouse.plant.wear.evidence import Inquiry
from pumphouse.plant.wear.log import Floats


class Extra(NamedTuple):
    kwh: float
    ratio: float  # of what the pumps that it affects would have needed


def extra_energy(inquiry: Inquiry, everything: Floats, place: int, sizes: Floats) -> Extra:
    """Of the cause at `place` with these sizes, while the other causes keep theirs in `everything`."""
    cause, model, spells = inquiry.causes[place], inquiry.model, inquiry.spells
    if cause.kind == "gauge":
        return Extra(0.0, 0.0)
    affected = model.affected(spells.conditions, cause.subject)

    def flow_and_power(own_sizes: Floats | float) -> tuple[Floats, Floats]:
        table = everything.copy()
        table[:, place] = own_sizes
        expected = model.expect(spells.conditions, table)
        return (expected.flow_m3_s * affected).sum(axis=1), (expected.power_kw * affected).sum(axis=1)

    (flow_m3_s, power_kw), (sound_m3_s, sound_kw) = flow_and_power(sizes), flow_and_power(0.0)
    needed_kwh = float(spells.hours @ (sound_kw * flow_m3_s / np.maximum(sound_m3_s, 1e-9)))
    extra_kwh = float(spells.hours @ power_kw) - needed_kwh
    return Extra(extra_kwh, extra_kwh / needed_kwh if needed_kwh else 0.0)
