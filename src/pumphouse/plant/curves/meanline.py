"""Ida's (1959) mean-line model of a mixed-flow pump, free of size and speed.

With r and A the impeller's exit radius and area, flow is φ = Q/(A·r·ω) and head is ψ = gH/(rω)².
A tangent κ is that of an angle from the meridional direction.
"""

import math
from dataclasses import dataclass

# As shares of the best flow. Lower, water turns back inside the impeller; higher, it leaves the blades.
HOLDS_BETWEEN = (0.7, 1.3)


@dataclass(frozen=True, slots=True)
class MeanLine:
    """Ida's own example:

    >>> pump = MeanLine(shock_free_flow=0.413, exit_flow_tangent=1.45)
    >>> round(pump.best_flow, 4), round(pump.best_efficiency, 4), round(pump.specific_speed, 3)
    (0.3382, 0.8639, 1.076)
    >>> round(pump.inlet_tangent, 2), round(pump.diffuser_tangent, 2)
    (1.94, -0.97)
    """

    shock_free_flow: float  # φ₀
    exit_flow_tangent: float  # κ′
    inlet_radius_ratio: float = 0.8  # ρᵢ
    diffuser_radius_ratio: float = 1.0  # ρ_d
    inlet_area_ratio: float = 1.0  # aᵢ
    diffuser_area_ratio: float = 1.0  # a_d
    through_flow_loss: float = 0.5  # C
    impeller_friction: float = 0.1  # ζᵢ
    diffuser_friction: float = 0.2  # ζ_d
    impeller_shock: float = 1.0  # ζᵢₛ
    diffuser_shock: float = 1.0  # ζ_dₛ

    def ideal_head(self, flow: float) -> float:
        """Euler's head, 1 − φκ′. The power coefficient τ is φ times this."""
        return 1 - flow * self.exit_flow_tangent

    def head(self, flow: float) -> float:
        """ψ = (1 − φκ′) − ½[M·φ² + E·(1 − φ/φ₀)²]."""
        shock = self._shock * (1 - flow / self.shock_free_flow) ** 2
        return self.ideal_head(flow) - (self._friction * flow**2 + shock) / 2

    def efficiency(self, flow: float) -> float:
        """The hydraulic efficiency ηh = ψ/(1 − φκ′)."""
        return self.head(flow) / self.ideal_head(flow)

    @property
    def best_flow(self) -> float:
        """φm, where dηh/dφ = 0: the lower root of κ′φ² − 2φ + p = 0, p = E(2/φ₀ − κ′)/(M + E/φ₀²)."""
        shock_free, tangent = self.shock_free_flow, self.exit_flow_tangent
        p = self._shock * (2 / shock_free - tangent) / (self._friction + self._shock / shock_free**2)
        return p / (1 + math.sqrt(1 - tangent * p))

    @property
    def best_efficiency(self) -> float:
        return self.efficiency(self.best_flow)

    @property
    def specific_speed(self) -> float:
        """ωs = φm^½ / ψm^¾."""
        return math.sqrt(self.best_flow) / math.pow(self.head(self.best_flow), 0.75)

    @property
    def inlet_tangent(self) -> float:
        """κᵢ = ρᵢaᵢ/φ₀, of the impeller blade's leading edge."""
        return self.inlet_radius_ratio * self.inlet_area_ratio / self.shock_free_flow

    @property
    def diffuser_tangent(self) -> float:
        """κ_d = (a_d/ρ_d)(κ′ − 1/φ₀), of the diffuser vane's leading edge."""
        ratio = self.diffuser_area_ratio / self.diffuser_radius_ratio
        return ratio * (self.exit_flow_tangent - 1 / self.shock_free_flow)

    def exit_tangent(self, slip: float) -> float:
        """κ = κ′ − k/φ at best efficiency, of the blade's trailing edge. The slip k is 0.15 to 0.25."""
        return self.exit_flow_tangent - slip / self.best_flow

    @property
    def _friction(self) -> float:
        """M = C + D/φ₀² + F·κ′² − G·κ′/φ₀."""
        shock_free, tangent = self.shock_free_flow, self.exit_flow_tangent
        g = self.diffuser_friction / self.diffuser_radius_ratio**2
        d = (self.impeller_friction * self.inlet_radius_ratio**2 + g) / 2
        f = (self.impeller_friction + g) / 2
        return self.through_flow_loss + d / shock_free**2 + f * tangent**2 - g * tangent / shock_free

    @property
    def _shock(self) -> float:
        """E = ζᵢₛ·ρᵢ²φ₀²/(φ₀² + ρᵢ²aᵢ²) + ζ_dₛ/ρ_d²."""
        inlet = self.inlet_radius_ratio**2 / (1 + self.inlet_tangent**2)
        return self.impeller_shock * inlet + self.diffuser_shock / self.diffuser_radius_ratio**2
