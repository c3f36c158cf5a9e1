"""`[pump_types.NAME.curve]`: the pump's performance at rated speed."""

from typing import Self

from pydantic import model_validator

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
