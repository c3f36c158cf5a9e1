"""Rules of thumb for what a curve leaves out. Whoever uses one tells the user so.

A flow share is flow over the best-efficiency flow. Specific speeds are in rpm, m³/min and m.
"""

import math

from pumphouse.plant.polyline import Polyline

SPECIFIC_SPEED = 300  # taken when the pump's speed is not known
EFFICIENCY = 0.75
SUCTION_SPECIFIC_SPEED = 1200

# At shut-off, over the value at best efficiency. Both climb from radial pumps to axial ones.
_SPECIFIC_SPEEDS = (130, 300, 450, 600, 900, 1400)
shut_off_head_ratio = Polyline(_SPECIFIC_SPEEDS, (1.1, 1.2, 1.3, 1.4, 1.7, 2.5))
shut_off_power_ratio = Polyline(_SPECIFIC_SPEEDS, (0.45, 0.55, 0.65, 0.8, 1.1, 2.0))


def npsh_required_m(flow_share: float, best_head_m: float, specific_speed: float) -> float:
    """σ = (Ns/S)^(4/3) at best efficiency, growing to either side of it and faster toward run-out.

    >>> round(npsh_required_m(1, 4.2, 920), 1), round(npsh_required_m(1.35, 4.2, 920), 1)
    (2.9, 4.8)
    """
    best_m = best_head_m * math.pow(specific_speed / SUCTION_SPECIFIC_SPEED, 4 / 3)
    return best_m * (1 + (5 if flow_share > 1 else 1.2) * (flow_share - 1) ** 2)


def power_ratio(flow_share: float, specific_speed: float) -> float:
    """Shaft power over that at best efficiency: a straight line from shut-off.

    >>> round(power_ratio(0, 300), 2), round(power_ratio(1.2, 300), 2)
    (0.55, 1.09)
    """
    shut_off = shut_off_power_ratio(specific_speed)
    return max(0.3, shut_off + (1 - shut_off) * flow_share)
