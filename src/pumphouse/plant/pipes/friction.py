"""Mean velocity in a full pipe, by each formula that users have figures for.

Every function takes the diameter in metres and the gradient (head lost per length), and gives m/s.
The four older formulas keep their authors' constants, which are for feet and seconds.
"""

import math

from pumphouse.plant.water import GRAVITY_M_S2

FOOT_M = 0.3048
VISCOSITY_M2_S = 1.003e-6  # at 20 °C


def darcy_weisbach(diameter_m: float, gradient: float, roughness_m: float) -> float:
    """v = −2u·log₁₀(k/3.7d + 2.51ν/(d·u)), u = √(2gds): Colebrook's (1939) law, solved for velocity.

    Slow, thin flow is laminar, where v = g·d²·s/32ν.

    >>> round(darcy_weisbach(1.1, 0.001, 0.00026), 3)
    1.204
    """
    laminar_m_s = GRAVITY_M_S2 * diameter_m**2 * gradient / (32 * VISCOSITY_M2_S)
    if laminar_m_s * diameter_m / VISCOSITY_M2_S < 2040:
        return laminar_m_s
    u = math.sqrt(2 * GRAVITY_M_S2 * diameter_m * gradient)
    return -2 * u * math.log10(roughness_m / (3.7 * diameter_m) + 2.51 * VISCOSITY_M2_S / (diameter_m * u))


def hazen_williams(diameter_m: float, gradient: float, c: float) -> float:
    """v = 0.849·C·r^0.63·s^0.54, with r = d/4 in metres (Williams and Hazen, 1905).

    >>> round(hazen_williams(1.1, 0.001, 114), 3)
    1.029
    """
    return 0.849 * c * math.pow(diameter_m / 4, 0.63) * math.pow(gradient, 0.54)


def manning(diameter_m: float, gradient: float, n: float) -> float:
    """v = r^⅔·√s / n, with r = d/4 in metres (Manning, 1891).

    >>> round(manning(1.1, 0.001, 0.013), 3)
    1.029
    """
    from fluids.open_flow import V_Manning

    return float(V_Manning(Rh=diameter_m / 4, S=gradient, n=n))


def kutter(diameter_m: float, gradient: float, n: float) -> float:
    """v = (k + 1.811/n)/(1 + kn/√r)·√(rs), k = 41.65 + 0.00281/s, in feet (Ganguillet and Kutter, 1869).

    >>> round(kutter(1.1, 0.001, 0.011) / FOOT_M, 2)
    4.15
    """
    r, k = diameter_m / FOOT_M / 4, 41.65 + 0.00281 / gradient
    return FOOT_M * (k + 1.811 / n) / (1 + k * n / math.sqrt(r)) * math.sqrt(r * gradient)


def schmeer(diameter_m: float, gradient: float, m: float) -> float:
    """v = [66(r^¼ + m)·√(rs)]^(18/17), in feet (Schmeer, as used by Ono, 1918).

    >>> round(schmeer(1.1, 0.001, 0.95) / FOOT_M, 2)
    4.13
    """
    r = diameter_m / FOOT_M / 4
    return FOOT_M * math.pow(66 * (math.pow(r, 0.25) + m) * math.sqrt(r * gradient), 18 / 17)


def flamant(diameter_m: float, gradient: float, c: float) -> float:
    """v = c·d^(5/7)·s^(4/7), in feet (Flamant, 1892).

    >>> round(flamant(1.1, 0.001, 86.38) / FOOT_M, 2)
    4.17
    """
    return FOOT_M * c * math.pow(diameter_m / FOOT_M, 5 / 7) * math.pow(gradient, 4 / 7)


def darcy(diameter_m: float, gradient: float, ageing: float) -> float:
    """v = √(rs/(α + β/r)), in feet (Darcy, 1857). Ageing multiplies α and β: 1 when new, 2 when old.

    >>> round(darcy(1.1, 0.001, 1) / FOOT_M, 2)
    3.27
    """
    r = diameter_m / FOOT_M / 4
    return FOOT_M * math.sqrt(r * gradient / (ageing * (0.00007726 + 0.00000647 / r)))


def friction_factor(diameter_m: float, gradient: float, velocity_m_s: float) -> float:
    """Darcy and Weisbach's f = 2gds/v², whichever formula gave the velocity.

    >>> round(friction_factor(1.1, 0.001, 1.0), 4)
    0.0216
    """
    return 2 * GRAVITY_M_S2 * diameter_m * gradient / velocity_m_s**2


def area_m2(diameter_m: float) -> float:
    return math.pi * diameter_m**2 / 4


def velocity_head_m(velocity_m_s: float) -> float:
    return velocity_m_s**2 / (2 * GRAVITY_M_S2)
