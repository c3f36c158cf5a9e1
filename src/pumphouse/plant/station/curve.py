"""`[pump_types.NAME.curve]`: the pump's performance at rated speed; or `.impeller`, to predict it from."""

from typing import Self

from pydantic import Field, ValidationError, model_validator

from pumphouse.plant.curves.impeller import USUAL_SLIP, Impeller, model_of_blades, roughened
from pumphouse.plant.station.section import NonNegative, Positive, Rising, Section, require
from pumphouse.plant.water import GRAVITY_M_S2


class CurveTable(Section):
    flow_m3_min: Rising
    head_m: list[NonNegative]
    shaft_kw: list[Positive]
    npsh_required_m: list[NonNegative]

    @model_validator(mode="after")
    def _describes_a_pump(self) -> Self:
        count = len(self.flow_m3_min)
        for column in ("head_m", "shaft_kw", "npsh_required_m"):
            found = len(getattr(self, column))
            require(found == count, f"{column} has {found} values and flow_m3_min has {count}; match them")
        require(self.flow_m3_min[0] == 0, "flow_m3_min must begin at 0, because every start passes shut-off")
        require(self.head_m[-1] < min(self.head_m[0], self.head_m[-2]), "head_m must fall as flow rises")
        for flow, head, shaft in zip(self.flow_m3_min, self.head_m, self.shaft_kw, strict=True):
            water_kw = GRAVITY_M_S2 * flow / 60 * head
            require(
                water_kw < shaft,
                f"at {flow:g} m³/min the water gains {water_kw:.4g} kW from {shaft:g} kW at the shaft; "
                "check the units",
            )
        return self

    @property
    def best_flow_m3_min(self) -> float:
        """The tabulated flow of the best efficiency."""
        rows = zip(self.flow_m3_min, self.head_m, self.shaft_kw, strict=True)
        return max((flow * head / shaft, flow) for flow, head, shaft in rows)[1]


class ImpellerTable(Section):
    """A mixed-flow impeller, for a pump that has no test. Blade angles are from the rim's direction."""

    exit_radius_m: float = Field(ge=0.01, le=5)
    exit_area_m2: float = Field(ge=1e-4, le=100)
    inlet_angle_deg: float = Field(ge=3, le=60)
    exit_angle_deg: float = Field(ge=5, le=120)
    inlet_radius_ratio: float = Field(default=0.8, ge=0.3, le=1)
    slip: float = Field(default=USUAL_SLIP, ge=0, le=0.4)
    roughness: float = Field(default=1, ge=0.5, le=10)  # a factor on the friction of a smooth impeller

    def at(self, speed_rpm: float) -> Impeller:
        model = model_of_blades(self.inlet_angle_deg, self.exit_angle_deg, self.slip, self.inlet_radius_ratio)
        return Impeller(roughened(model, self.roughness), speed_rpm, self.exit_radius_m, self.exit_area_m2)

    def curve(self, speed_rpm: float) -> CurveTable:
        points = self.at(speed_rpm).curve()
        columns = {key: [getattr(point, key) for point in points] for key in CurveTable.model_fields}
        try:
            return CurveTable(**columns)
        except ValidationError:
            raise ValueError(
                "the model gives this impeller no usable curve; check its size and angles"
            ) from None
