"""The water around the station: the lake, its catchment, the intake and the sluice."""

from typing import Self

from pydantic import Field, model_validator

from pumphouse.plant.station.section import (
    Fraction,
    Level,
    NonNegative,
    Positive,
    Rising,
    Seconds,
    Section,
    require,
)
from pumphouse.plant.water import STANDARD_AIR_PA


class Water(Section):
    temperature_c: float = Field(default=20, ge=0, le=60)
    air_pressure_pa: float = Field(default=STANDARD_AIR_PA, ge=50_000, le=110_000)


class Lake(Section):
    """Whatever the station drains: a lake, a canal or a wet well."""

    level_m: Rising
    area_m2: list[Positive]
    flood_maximum_m: Level

    @model_validator(mode="after")
    def _has_an_area_for_each_level(self) -> Self:
        levels, areas = len(self.level_m), len(self.area_m2)
        require(levels == areas, f"area_m2 has {areas} values and level_m has {levels}; match them")
        return self


class River(Section):
    usual_m: Level  # stands in for the gauge at a station that has none
    highest_m: Level

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        require(self.usual_m <= self.highest_m, "usual_m is above highest_m")
        return self


class Catchment(Section):
    """Runoff by the storage function S = k·q^p, in mm and mm/h."""

    area_km2: Positive
    storage_k: Positive = 20
    storage_p: Fraction = 0.6
    runoff_fraction: Fraction = 0.6
    lag_s: NonNegative = 3600
    base_flow_m3_s: NonNegative = 0


class Intake(Section):
    """Channel and screen between lake and well. The loss grows with flow squared."""

    loss_m: NonNegative = 0
    at_flow_m3_s: Positive = 1

    @property
    def resistance_s2_m5(self) -> float:
        return self.loss_m / self.at_flow_m3_s**2


class Sluice(Section):
    effective_area_m2: Positive  # Q = area·√(2g·Δh)
    stroke_s: Seconds
    open_above_m: Level
    shut_below_m: Level
    open_fall_m: Positive = 0.10
    shut_fall_m: Positive = 0.03
    open_hold_s: NonNegative = 300

    @model_validator(mode="after")
    def _cannot_hunt(self) -> Self:
        require(self.shut_below_m < self.open_above_m, "shut_below_m must be below open_above_m")
        require(self.shut_fall_m < self.open_fall_m, "shut_fall_m must be less than open_fall_m")
        return self
