"""The mean-line model at a real size and speed: a pump's curve from its impeller."""

import math
from dataclasses import dataclass, replace

from pumphouse.plant.curves import typical
from pumphouse.plant.curves.meanline import HOLDS_BETWEEN, MeanLine
from pumphouse.plant.curves.performance import water_kw
from pumphouse.plant.curves.similarity import specific_speed
from pumphouse.plant.water import GRAVITY_M_S2

USUAL_SLIP = 0.2
MECHANICAL_EFFICIENCY = 0.96  # for leakage, disc friction and bearings, which the model leaves out

_FLOW_SHARES = (0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6)


def blade_angle_deg(tangent: float) -> float:
    """A blade's angle as pump makers give it: from the direction in which the rim moves.

    >>> round(blade_angle_deg(1.94), 1)
    27.3
    """
    return 90 - math.degrees(math.atan(tangent))


def model_of_blades(
    inlet_deg: float, exit_deg: float, slip: float = USUAL_SLIP, inlet_radius_ratio: float = 0.8
) -> MeanLine:
    """The water leaves at κ′ = κ + k/φm, and φm depends on κ′, so the two are settled by turns.

    >>> model = model_of_blades(inlet_deg=27.3, exit_deg=49.35)
    >>> round(model.shock_free_flow, 3), round(model.exit_flow_tangent, 2)
    (0.413, 1.45)
    """
    blade_tangent = math.tan(math.radians(90 - exit_deg))
    shock_free = inlet_radius_ratio * math.tan(math.radians(inlet_deg))
    model = MeanLine(shock_free, blade_tangent, inlet_radius_ratio)
    for _ in range(200):
        if model.exit_flow_tangent * shock_free >= 1.5:
            break
        settled = blade_tangent + slip / model.best_flow
        if math.isclose(settled, model.exit_flow_tangent):
            return model
        model = replace(model, exit_flow_tangent=settled)
    raise ValueError("these blades give almost no head; the exit angle must be well above the inlet angle")


def roughened(model: MeanLine, factor: float) -> MeanLine:
    return replace(model, impeller_friction=model.impeller_friction * factor)


@dataclass(frozen=True, slots=True)
class PredictedPoint:
    flow_m3_min: float
    head_m: float
    shaft_kw: float
    npsh_required_m: float
    hydraulic_efficiency: float
    model_holds: bool


@dataclass(frozen=True, slots=True)
class Impeller:
    """Ida's test pump:

    >>> pump = Impeller(MeanLine(0.413, 1.45), 1450, 0.055, exit_area_m2=2 * math.pi * 0.052 * 0.0354)
    >>> round(pump.best.flow_m3_min, 2), round(pump.best.head_m, 2)
    (1.96, 3.13)
    """

    model: MeanLine
    speed_rpm: float
    exit_radius_m: float
    exit_area_m2: float

    @property
    def best(self) -> PredictedPoint:
        return self.point(1.0)

    @property
    def specific_speed(self) -> float:
        return specific_speed(self.speed_rpm, *self._duty(self.model.best_flow))

    def point(self, flow_share: float) -> PredictedPoint:
        """The point at this share of the best flow. NPSH is a rule of thumb, not the model's."""
        flow = flow_share * self.model.best_flow
        flow_m3_min, head_m = self._duty(flow)
        efficiency = self.model.efficiency(flow)
        best_head_m = self._duty(self.model.best_flow)[1]
        return PredictedPoint(
            flow_m3_min,
            head_m,
            shaft_kw=water_kw(flow_m3_min, head_m) / (efficiency * MECHANICAL_EFFICIENCY),
            npsh_required_m=typical.npsh_required_m(flow_share, best_head_m, self.specific_speed),
            hydraulic_efficiency=efficiency,
            model_holds=HOLDS_BETWEEN[0] <= flow_share <= HOLDS_BETWEEN[1],
        )

    def curve(self) -> list[PredictedPoint]:
        """From shut-off to near run-out. The model gives no power at no flow, so shut-off is typical."""
        model, best = self.model, self.best
        least = 0.1 * model.head(model.best_flow)
        points = [self.point(share) for share in _FLOW_SHARES if model.head(share * model.best_flow) > least]
        shut_off = PredictedPoint(
            flow_m3_min=0,
            head_m=max(
                best.head_m * typical.shut_off_head_ratio(self.specific_speed), 1.05 * points[0].head_m
            ),
            shaft_kw=best.shaft_kw * typical.shut_off_power_ratio(self.specific_speed),
            npsh_required_m=typical.npsh_required_m(0, best.head_m, self.specific_speed),
            hydraulic_efficiency=0,
            model_holds=False,
        )
        return [shut_off, *points]

    def _duty(self, flow: float) -> tuple[float, float]:
        rim_m_s = self.exit_radius_m * self.speed_rpm * math.pi / 30
        return 60 * flow * self.exit_area_m2 * rim_m_s, self.model.head(flow) * rim_m_s**2 / GRAVITY_M_S2
