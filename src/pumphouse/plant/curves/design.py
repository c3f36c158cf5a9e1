"""The mean-line model backwards: an impeller for a duty point."""

import math

from scipy.optimize import brentq, minimize_scalar

from pumphouse.plant.curves.impeller import Impeller
from pumphouse.plant.curves.meanline import MeanLine
from pumphouse.plant.water import GRAVITY_M_S2

USUAL_AREA_RATIO = 3.82  # exit area over radius squared, as in Ida's test pump
SPECIFIC_SPEEDS = (0.4, 1.6)  # ωs, well to either side of mixed flow

_STEEPEST = 0.95  # beyond it specific speed falls again, at a much worse efficiency


def best_design(
    specific_speed: float, efficiency_given_up: float = 0.0, inlet_ratio: float = 0.8
) -> MeanLine:
    """The φ₀ and κ′ of the best ηh at this ωs, or of the smallest impeller that comes this close to it.

    >>> round(best_design(1.0).best_efficiency, 3)
    0.884
    """

    # A design is picked by its slope κ′φ₀, since for each slope one φ₀ gives the specific speed.
    def excess(shock_free: float, slope: float) -> float:
        return MeanLine(shock_free, slope / shock_free, inlet_ratio).specific_speed - specific_speed

    def design(slope: float) -> MeanLine:
        shock_free = brentq(excess, 0.005, 1.01, args=(slope,))
        return MeanLine(shock_free, slope / shock_free, inlet_ratio)

    if excess(1, _STEEPEST) < 0:
        raise ValueError("no impeller with this inlet ratio is so fast; choose a lower speed")
    flattest = 0 if excess(1, 0) > 0 else brentq(lambda slope: excess(1, slope), 0, _STEEPEST)
    best = minimize_scalar(lambda slope: -design(slope).best_efficiency, bounds=(flattest, _STEEPEST)).x
    # A flatter design gets more head from its rim speed, and so is smaller.
    wanted = max(design(best).best_efficiency - efficiency_given_up, design(flattest).best_efficiency)
    return design(brentq(lambda slope: design(slope).best_efficiency - wanted, flattest, best))


def impeller_for_duty(
    flow_m3_min: float,
    head_m: float,
    speed_rpm: float,
    efficiency_given_up: float = 0.0,
    inlet_ratio: float = 0.8,
) -> Impeller:
    """
    >>> best = impeller_for_duty(400, 4.2, 135).best
    >>> round(best.flow_m3_min), round(best.head_m, 2)
    (400, 4.2)
    """
    turning_rad_s, work_j_kg = speed_rpm * math.pi / 30, GRAVITY_M_S2 * head_m
    specific_speed = turning_rad_s * math.sqrt(flow_m3_min / 60 / USUAL_AREA_RATIO) / work_j_kg**0.75
    low, high = SPECIFIC_SPEEDS
    if not low <= specific_speed <= high:
        slowest, fastest = (speed_rpm * limit / specific_speed for limit in SPECIFIC_SPEEDS)
        raise ValueError(
            f"at {speed_rpm:g} rpm this duty is far from a mixed-flow pump's, which is all that the model "
            f"describes; choose a speed from {slowest:.4g} to {fastest:.4g} rpm"
        )
    model = best_design(specific_speed, efficiency_given_up, inlet_ratio)
    radius_m = math.sqrt(work_j_kg / model.head(model.best_flow)) / turning_rad_s
    return Impeller(model, speed_rpm, radius_m, USUAL_AREA_RATIO * radius_m**2)
