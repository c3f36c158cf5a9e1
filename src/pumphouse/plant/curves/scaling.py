"""A whole set of points at another speed or size."""

from pumphouse.plant.curves.performance import Row
from pumphouse.plant.curves.similarity import Ratios, moody_efficiency
from pumphouse.plant.errors import InputError


def step_up(best: Row, ratios: Ratios) -> float:
    """Moody's η/η′ at the model's best point. As for the Tega pumps, it multiplies head too.

    >>> model, ratios = Row(13.5, 3.5, efficiency=0.80), Ratios(speed=135 / 688, size=5.24)
    >>> round(model.scaled(ratios, step_up(model, ratios)).head_m, 3)
    4.017
    """
    if not best.efficiency:
        raise InputError("--step-up needs the model's efficiency; give --efficiency, or a table that has it")
    stepped = moody_efficiency(best.efficiency, ratios)
    if stepped <= 0.1:
        raise InputError("--step-up does not reach down to so small a pump; check --size-ratio")
    return stepped / best.efficiency
