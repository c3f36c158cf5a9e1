"""`[pump_types.NAME]`: one design of pump, with its motor, valve and pipework."""

from typing import Any, Literal, Self, cast

from pydantic import Field, ValidationInfo, field_validator, model_validator

from pumphouse.plant.station.curve import CurveTable, ImpellerTable
from pumphouse.plant.station.losses import Losses, Pipework
from pumphouse.plant.station.section import (
    Fraction,
    Level,
    NonNegative,
    Positive,
    Range,
    Seconds,
    Section,
    require,
)


class Motor(Section):
    rated_kw: Positive
    voltage_v: Positive = 3300
    power_factor: Fraction = 0.85
    efficiency: Fraction = 0.93
    gear_efficiency: Fraction = 1.0
    run_up_s: Seconds = 12
    resistor_steps: int = Field(default=0, ge=0, le=8)  # 0 starts direct on line
    resistor_limit_s: Seconds = 35
    shut_valve_limit_s: Seconds = 120
    starts_per_hour: int = Field(default=3, ge=1, le=60)
    rest_s: NonNegative = 300

    @property
    def shut_valve_trip_s(self) -> float:
        """Inside the motor's limit by enough to ride out a lost link."""
        return 0.75 * self.shut_valve_limit_s

    @property
    def rated_current_a(self) -> float:
        return self.current_a(self.rated_kw / self.efficiency)

    def current_a(self, electric_kw: float) -> float:
        return 1000 * electric_kw / (1.7320508 * self.voltage_v * self.power_factor)

    @model_validator(mode="after")
    def _can_finish_starting(self) -> Self:
        require(
            self.run_up_s < self.resistor_limit_s <= self.shut_valve_limit_s,
            "run_up_s, resistor_limit_s and shut_valve_limit_s must rise in that order",
        )
        return self


class Priming(Section):
    air_m3: Positive
    casing_top_m: Level


class PumpType(Section):
    bore_m: Positive
    speed_rpm: Positive
    centre_m: Level  # the pressure gauges read at this height
    impeller_top_m: Level  # NPSH refers to this height
    preferred_m3_min: Range
    allowed_m3_min: Range
    valve: Literal["hydraulic", "flap"] = "flap"
    bearing_oil: bool = False
    seal_water: bool = False
    priming: Priming | None = None
    motor: Motor
    # The file gives one of each two. The second is always there afterwards, derived if need be.
    impeller: ImpellerTable | None = None
    curve: CurveTable = Field(default=cast(CurveTable, None), validate_default=True)
    pipework: Pipework | None = None
    losses: Losses = Field(default=cast(Losses, None), validate_default=True)

    @property
    def has_seals(self) -> bool:
        """Water inflates a rubber seal in each hydraulic valve."""
        return self.valve == "hydraulic" and self.seal_water

    @field_validator("curve", mode="before")
    @classmethod
    def _tested_or_predicted(cls, given: object, info: ValidationInfo) -> object:
        if impeller := _in_place_of(given, "impeller", info, needs=("speed_rpm",)):
            return impeller.curve(info.data["speed_rpm"])
        return given

    @field_validator("losses", mode="before")
    @classmethod
    def _lumped_or_described(cls, given: object, info: ValidationInfo) -> object:
        if pipework := _in_place_of(given, "pipework", info, needs=("curve", "bore_m")):
            return pipework.losses(info.data["curve"].best_flow_m3_min / 60, info.data["bore_m"])
        return given

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        (least, most), (low, high) = self.allowed_m3_min, self.preferred_m3_min
        require(0 < least <= low and high <= most, "preferred_m3_min must lie inside allowed_m3_min, above 0")
        last = self.curve.flow_m3_min[-1]
        require(most <= last, f"allowed_m3_min reaches {most:g}, but the curve ends at {last:g}")
        if self.priming:
            require(
                self.priming.casing_top_m >= self.impeller_top_m,
                "priming.casing_top_m is below impeller_top_m, so a full casing would leave the impeller dry",
            )
        return self


def _in_place_of(given: object, other: str, info: ValidationInfo, needs: tuple[str, ...]) -> Any:
    """The other table, if the file gives it in place of the one being read."""
    if given is not None:
        require(not info.data.get(other), f"`{other}` stands in place of this table; keep only one of them")
        return None
    # A key that was refused is absent here, and has its own complaint.
    require(all(key in info.data for key in (other, *needs)), "it cannot be derived until the rest is right")
    require(info.data[other], f"this table is missing; add it, or `{other}` in its place")
    return info.data[other]
