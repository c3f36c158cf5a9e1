"""A pipe's roughness from measurements of its velocity and gradient."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from scipy.optimize import minimize_scalar

from pumphouse.plant.pipes.formulas import Formula
from pumphouse.plant.pipes.friction import friction_factor

Measurement = tuple[float, float]  # velocity in m/s, and gradient


@dataclass(frozen=True, slots=True)
class Fit:
    roughness: float
    scatter: float  # the root mean square of the velocities' relative errors


def fit_roughness(formula: Formula, diameter_m: float, measurements: Sequence[Measurement]) -> Fit | None:
    """The roughness with the least squared error in velocity; None if no real pipe's would do."""

    def errors(roughness: float) -> list[float]:
        return [
            formula.velocity_m_s(diameter_m, gradient, roughness) / velocity_m_s - 1
            for velocity_m_s, gradient in measurements
        ]

    def scatter(roughness: float) -> float:
        return math.sqrt(fmean(error**2 for error in errors(roughness)))

    low, high = formula.limits_for(diameter_m)
    if fmean(errors(low)) * fmean(errors(high)) > 0:
        return None
    best = float(minimize_scalar(scatter, bounds=(low, high), options={"xatol": 1e-9 * high}).x)
    return Fit(best, scatter(best))


def mean_friction_factor(diameter_m: float, measurements: Sequence[Measurement]) -> float:
    return fmean(friction_factor(diameter_m, gradient, velocity) for velocity, gradient in measurements)
