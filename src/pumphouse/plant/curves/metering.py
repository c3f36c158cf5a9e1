"""Flow and head as they are measured on site. Lengths are in metres and flows in m³/s."""

import math

from pumphouse.plant.pipes.friction import area_m2, velocity_head_m
from pumphouse.plant.water import GRAVITY_M_S2


def weir_flow(head_m: float, width_m: float, contractions: int = 0) -> float:
    """Q = 1.84(b − nH/10)·H^1.5 over a sharp rectangular crest with n end contractions (Francis, 1855).

    >>> round(weir_flow(0.2, width_m=1.5), 4)
    0.2469
    """
    return 1.84 * (width_m - contractions * head_m / 10) * math.pow(head_m, 1.5)


def notch_flow(head_m: float) -> float:
    """Q = 1.4·H^2.5 through a 90° notch (Thomson, 1861).

    >>> round(notch_flow(0.2), 5)
    0.02504
    """
    return 1.4 * math.pow(head_m, 2.5)


def throat_flow(differential_m: float, pipe_m: float, throat_m: float, coefficient: float) -> float:
    """Q = C·A₂·√(2gΔh/(1 − (A₂/A₁)²)) through a Venturi, an orifice or a nozzle (Bernoulli).

    >>> round(throat_flow(0.5, pipe_m=0.3, throat_m=0.15, coefficient=0.98), 4)
    0.056
    """
    ideal_m_s = math.sqrt(2 * GRAVITY_M_S2 * differential_m / (1 - (throat_m / pipe_m) ** 4))
    return coefficient * area_m2(throat_m) * ideal_m_s


def pitot_flow(differential_m: float, pipe_m: float, coefficient: float) -> float:
    """v = C·√(2gΔh), over the pipe's area. C includes the ratio of mean velocity to that at the tube.

    >>> round(pitot_flow(0.2, pipe_m=0.5, coefficient=1.0), 3)
    0.389
    """
    return area_m2(pipe_m) * coefficient * math.sqrt(2 * GRAVITY_M_S2 * differential_m)


def total_head_m(
    gauge_height_m: float, pressure_rise_m: float, suction_m_s: float, discharge_m_s: float
) -> float:
    """H = z + (p_discharge − p_suction)/ρg + (v_discharge² − v_suction²)/2g, z the gauges' height apart.

    >>> round(total_head_m(0.5, 10.0, suction_m_s=2, discharge_m_s=3), 3)
    10.755
    """
    return gauge_height_m + pressure_rise_m + velocity_head_m(discharge_m_s) - velocity_head_m(suction_m_s)
