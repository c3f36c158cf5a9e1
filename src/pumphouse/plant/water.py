"""Properties of water, and the constants that every formula shares."""

import math

GRAVITY_M_S2 = 9.80665
STANDARD_AIR_PA = 101_325.0

_CRITICAL_K = 647.096
_CRITICAL_PA = 22.064e6
_SATURATION_TERMS = (
    (-7.85951783, 1.0),
    (1.84408259, 1.5),
    (-11.7866497, 3.0),
    (22.6807411, 3.5),
    (-15.9618719, 4.0),
    (1.80122502, 7.5),
)


def density_kg_m3(temperature_c: float) -> float:
    """Density of air-free water (Tanaka and others, 2001).

    >>> round(density_kg_m3(20), 1)
    998.2
    """
    t = temperature_c
    return 999.97495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522_528.9 * (t + 69.34881)))


def vapour_pressure_pa(temperature_c: float) -> float:
    """ln(p/pc) = (Tc/T)·Σ aᵢ(1 − T/Tc)^nᵢ (Wagner and Pruss, 1993).

    >>> round(vapour_pressure_pa(20))
    2339
    """
    reduced = (temperature_c + 273.15) / _CRITICAL_K
    return _CRITICAL_PA * math.exp(sum(a * (1 - reduced) ** n for a, n in _SATURATION_TERMS) / reduced)


def head_above_vapour_m(temperature_c: float, air_pressure_pa: float = STANDARD_AIR_PA) -> float:
    """(p_atm − p_vapour)/ρg: the suction head that the atmosphere can give.

    >>> [round(head_above_vapour_m(t), 2) for t in (5, 20, 27, 30)]
    [10.24, 10.11, 10.0, 9.94]
    """
    spare_pa = air_pressure_pa - vapour_pressure_pa(temperature_c)
    return spare_pa / (density_kg_m3(temperature_c) * GRAVITY_M_S2)
