"""The rise in head when the flow in a pipe is stopped."""

import math
from typing import Literal

from pumphouse.plant.water import GRAVITY_M_S2, density_kg_m3

Material = Literal["steel", "ductile-iron", "cast-iron", "concrete", "pvc", "polyethylene"]

BULK_MODULUS_PA = 2.26e9
ELASTIC_MODULUS_PA: dict[Material, float] = {
    "steel": 207e9,
    "ductile-iron": 166e9,
    "cast-iron": 100e9,
    "concrete": 25e9,
    "pvc": 3e9,
    "polyethylene": 1e9,
}


def wave_speed_m_s(diameter_m: float, wall_m: float | None = None, material: Material = "steel") -> float:
    """c = √(K/ρ) / √(1 + Kd/Ee) (Korteweg, 1878). With no wall given the pipe is rigid, the worst case.

    >>> round(wave_speed_m_s(1.0)), round(wave_speed_m_s(1.0, wall_m=0.01))
    (1505, 1040)
    """
    stretch = BULK_MODULUS_PA * diameter_m / (ELASTIC_MODULUS_PA[material] * wall_m) if wall_m else 0
    return math.sqrt(BULK_MODULUS_PA / density_kg_m3(20) / (1 + stretch))


def surge_m(velocity_m_s: float, length_m: float, closure_s: float, wave_m_s: float) -> float:
    """c·Δv/g (Joukowsky, 1898), or 2L·Δv/(gT) for a closure slower than the wave's round trip 2L/c (Michaud).

    >>> round(surge_m(2, 500, closure_s=0, wave_m_s=1000)), round(surge_m(2, 500, 10, 1000), 1)
    (204, 20.4)
    """
    return 2 * length_m * velocity_m_s / (GRAVITY_M_S2 * max(closure_s, 2 * length_m / wave_m_s))
