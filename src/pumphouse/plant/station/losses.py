"""`[pump_types.NAME.losses]`: what the pipework takes from the pump's head; or `.pipework`, to derive it."""

from typing import Self

from pydantic import Field, model_validator

from pumphouse.plant.pipes.fittings import coefficient
from pumphouse.plant.pipes.formulas import DEFAULT_FORMULA, formula_named
from pumphouse.plant.pipes.friction import area_m2, velocity_head_m
from pumphouse.plant.pipes.surge import Material, wave_speed_m_s
from pumphouse.plant.station.section import NonNegative, Positive, Section


class Losses(Section):
    """Coefficients on the velocity head in the pump's bore, with the valves open."""

    suction: NonNegative
    discharge: NonNegative
    crossover: NonNegative = 0.0


class Pipe(Section):
    """One length of one bore, with its fittings."""

    diameter_m: float = Field(ge=0.01, le=20)
    length_m: float = Field(ge=0.01, le=1e6)
    formula: str = DEFAULT_FORMULA
    roughness: float | str
    fittings: list[str] = Field(default=[], max_length=200)
    wall_m: float | None = Field(default=None, ge=0.0005, le=1)
    material: Material = "steel"
    rated_head_m: Positive | None = None

    @property
    def wave_m_s(self) -> float:
        return wave_speed_m_s(self.diameter_m, self.wall_m, self.material)

    def loss_m(self, flow_m3_s: float) -> float:
        velocity_m_s, formula = flow_m3_s / area_m2(self.diameter_m), formula_named(self.formula)
        roughness = formula.roughness(self.roughness, self.diameter_m)
        fittings = sum(coefficient(fitting, self.diameter_m) for fitting in self.fittings)
        friction_m = self.length_m * formula.gradient(self.diameter_m, velocity_m_s, roughness)
        return friction_m + fittings * velocity_head_m(velocity_m_s)

    @model_validator(mode="after")
    def _can_be_worked_out(self) -> Self:
        self.loss_m(area_m2(self.diameter_m))
        return self


class Pipework(Section):
    """Each leg is a list of pipes, in the order that the water meets them."""

    suction: list[Pipe] = Field(default=[], max_length=50)
    crossover: list[Pipe] = Field(default=[], max_length=50)
    discharge: list[Pipe] = Field(min_length=1, max_length=50)

    def losses(self, flow_m3_s: float, bore_m: float) -> Losses:
        """The coefficients that lose the same head at this flow."""
        head_m = velocity_head_m(flow_m3_s / area_m2(bore_m))
        legs = {"suction": self.suction, "crossover": self.crossover, "discharge": self.discharge}
        return Losses(
            **{name: sum(pipe.loss_m(flow_m3_s) for pipe in pipes) / head_m for name, pipes in legs.items()}
        )
