"""A pump's performance as someone gave it: in SI-based units, with whatever columns they had."""

from dataclasses import dataclass, field, replace

from pumphouse.plant.curves.similarity import Ratios
from pumphouse.plant.water import GRAVITY_M_S2, density_kg_m3

MAX_POINTS = 400
KPA_PER_M = density_kg_m3(20) * GRAVITY_M_S2 / 1000  # makers test in water at about 20 °C


def water_kw(flow_m3_min: float, head_m: float) -> float:
    """ρgQH, the power that the water gains. Efficiency is this over the shaft power.

    >>> round(water_kw(400, 4.2) / 323, 3)
    0.849
    """
    return KPA_PER_M * flow_m3_min / 60 * head_m


@dataclass(frozen=True, slots=True)
class Row:
    flow_m3_min: float
    head_m: float
    shaft_kw: float | None = None
    efficiency: float | None = None
    npsh_required_m: float | None = None
    speed_rpm: float | None = None

    def completed(self) -> "Row":
        """Power from efficiency or efficiency from power, where only one is given."""
        gained_kw = water_kw(self.flow_m3_min, self.head_m)
        if self.shaft_kw and self.efficiency is None:
            return replace(self, efficiency=gained_kw / self.shaft_kw)
        if self.efficiency and gained_kw and not self.shaft_kw:
            return replace(self, shaft_kw=gained_kw / self.efficiency)
        return self

    def scaled(self, ratios: Ratios, step_up: float = 1.0) -> "Row":
        """The similar point. A step-up η/η′ raises head and efficiency alike, and so leaves power be."""
        return Row(
            flow_m3_min=self.flow_m3_min * ratios.flow,
            head_m=self.head_m * ratios.head * step_up,
            shaft_kw=self.shaft_kw and self.shaft_kw * ratios.power,
            efficiency=self.efficiency and self.efficiency * step_up,
            npsh_required_m=self.npsh_required_m and self.npsh_required_m * ratios.head,
            speed_rpm=self.speed_rpm and self.speed_rpm * ratios.speed,
        )

    def at_speed(self, speed_rpm: float | None) -> "Row":
        return self.scaled(Ratios(speed_rpm / self.speed_rpm)) if speed_rpm and self.speed_rpm else self


@dataclass(frozen=True, slots=True)
class Performance:
    origin: str
    rows: list[Row]
    speed_rpm: float | None = None
    notes: list[str] = field(default_factory=list)  # how it was read
    warnings: list[str] = field(default_factory=list)
    # What an EPANET file has in place of an efficiency at each point.
    design_flow_m3_min: float | None = None
    design_efficiency: float | None = None
