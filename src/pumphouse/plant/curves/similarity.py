"""From one speed or size of pump to another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


def specific_speed(speed_rpm: float, flow: float, head: float) -> float:
    """Ns = N·√Q / H^¾ at best efficiency. Pumphouse uses rpm, m³/min and m; America uses gal/min and ft.

    >>> round(specific_speed(135, 400, 4.2))
    920
    """
    return speed_rpm * math.sqrt(flow) / math.pow(head, 0.75)


def pump_kind(specific_speed: float) -> str:
    """
    >>> pump_kind(920)
    'mixed flow'
    """
    return "radial flow" if specific_speed < 700 else "mixed flow" if specific_speed <= 1200 else "axial flow"


@dataclass(frozen=True, slots=True)
class Ratios:
    """The similarity laws: Q ∝ N·D³, H ∝ N²·D², and power as their product.

    >>> ratios = Ratios(speed=135 / 688, size=5.24)
    >>> round(13.5 * ratios.flow, 1), round(3.5 * ratios.head, 3)
    (381.1, 3.7)
    """

    speed: float
    size: float = 1.0

    @property
    def flow(self) -> float:
        return self.speed * self.size**3

    @property
    def head(self) -> float:
        return (self.speed * self.size) ** 2

    @property
    def power(self) -> float:
        return self.flow * self.head


def moody_efficiency(model_efficiency: float, ratios: Ratios) -> float:
    """(1 − η)/(1 − η′) = (D′/D)^¼·(H′/H)^0.1, the model primed (Moody, 1926).

    >>> round(moody_efficiency(0.80, Ratios(speed=135 / 688, size=5.24)), 4)
    0.8685
    """
    return 1 - (1 - model_efficiency) * math.pow(ratios.size, -0.25) * math.pow(ratios.head, -0.1)


def thoma_suction_head_m(suction_head_m: float, head_ratio: float, atmosphere_m: float = 10.0) -> float:
    """Hs′ = (H′/H)(10 + Hs) − 10 keeps Thoma's σ = NPSH/H the same. A suction lift is negative.

    The model of the Tega pump (Esumi and Yajima):

    >>> round(thoma_suction_head_m(-5.4, head_ratio=3.5 / 4.2), 1)
    -6.2
    """
    return head_ratio * (atmosphere_m + suction_head_m) - atmosphere_m


@dataclass(frozen=True, slots=True)
class HeadSurface:
    """H = a·N² + b·N·Q − c·Q² (Miyagi), in rpm, m³/min and m. It joins tests at several speeds.

    >>> surface = HeadSurface.fitted([100, 100, 200, 200], [0, 10, 10, 30], [4, 3, 15, 7])
    >>> round(surface.head_m(speed_rpm=150, flow_m3_min=20), 3)
    5.0
    """

    a: float
    b: float
    c: float

    @classmethod
    def fitted(
        cls, speeds_rpm: Sequence[float], flows_m3_min: Sequence[float], heads_m: Sequence[float]
    ) -> "HeadSurface":
        import numpy as np

        n, q = np.array(speeds_rpm), np.array(flows_m3_min)
        terms = np.column_stack([n * n, n * q, -q * q])
        return cls(*np.linalg.lstsq(terms, np.array(heads_m))[0].tolist())

    def head_m(self, speed_rpm: float, flow_m3_min: float) -> float:
        return self.a * speed_rpm**2 + self.b * speed_rpm * flow_m3_min - self.c * flow_m3_min**2
