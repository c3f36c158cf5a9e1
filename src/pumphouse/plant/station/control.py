"""`[control]` and `[protection]`: the levels and thresholds that the logic works to."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from pumphouse.plant.station.section import Level, NonNegative, Positive, Range, Seconds, Section, require

Tunable = Literal[
    "seasonal_level_m", "first_start_m", "first_stop_m", "high_lake_m", "series_above_m", "parallel_below_m"
]


def _month_and_day(text: str) -> str:
    try:
        date.fromisoformat(f"2000-{text}")
    except ValueError:
        raise ValueError(f'{text!r} is not a month and day; write it like "04-15"') from None
    return text


class Season(Section):
    first_day: Annotated[str, AfterValidator(_month_and_day)]
    last_day: Annotated[str, AfterValidator(_month_and_day)]
    level_m: Level

    def covers(self, day: date) -> bool:
        today = f"{day:%m-%d}"
        if self.first_day <= self.last_day:
            return self.first_day <= today <= self.last_day
        return today >= self.first_day or today <= self.last_day


class Control(Section):
    """Start, stop and sluice levels are written for `normal_level_m`, and move with the seasonal level."""

    scan_s: float = Field(default=0.1, ge=0.01, le=1)
    normal_level_m: Level
    seasons: list[Season] = Field(default=[], max_length=24)
    first_start_m: Level
    start_step_m: NonNegative
    first_stop_m: Level
    stop_step_m: NonNegative
    stop_hold_s: NonNegative = 60
    start_spacing_s: NonNegative = 20
    changeover: Literal["auto", "advise"] = "auto"
    series_above_m: Positive | None = None  # left out, it is derived from the curves
    changeover_band_m: Positive = 0.3
    changeover_hold_s: NonNegative = 300
    limits: dict[Tunable, Range] = Field(default={})

    def seasonal_level_m(self, day: date) -> float:
        return next((season.level_m for season in self.seasons if season.covers(day)), self.normal_level_m)

    @model_validator(mode="after")
    def _cannot_hunt(self) -> Self:
        require(
            self.first_stop_m < self.first_start_m,
            f"first_stop_m ({self.first_stop_m:g}) must be below first_start_m ({self.first_start_m:g})",
        )
        if self.series_above_m is not None:
            require(self.changeover_band_m < self.series_above_m, "changeover_band_m exceeds series_above_m")
        return self


class Protection(Section):
    high_lake_m: Level
    well_alarm_m: Level
    well_trip_m: Level
    screen_loss_m: Positive = 0.3  # beyond the clean intake's loss
    npsh_warn_m: float = 0.3
    npsh_act_m: float = 0.0
    curve_act_s: Seconds = 60
    curve_retry_s: Seconds = 1800
    bearing_warn_c: Positive = 70
    bearing_trip_c: Positive = 80
    vibration_warn_mm_s: Positive = 7.1
    vibration_trip_mm_s: Positive = 11.0
    vibration_s: Seconds = 10
    overload_ratio: float = Field(default=1.1, ge=1, le=2)
    overload_s: Seconds = 10
    supply_loss_s: float = Field(default=3, ge=0, le=8)  # prime, bearing oil and seal water
    flow_disagree_ratio: Positive = 0.15
    gauge_disagree_m: Positive = 0.15
    gauge_spike_m: Positive = 0.3
    gauge_frozen_s: Seconds = 900

    @model_validator(mode="after")
    def _warns_before_it_acts(self) -> Self:
        for lower, higher in (
            ("well_trip_m", "well_alarm_m"),
            ("well_alarm_m", "high_lake_m"),
            ("npsh_act_m", "npsh_warn_m"),
            ("bearing_warn_c", "bearing_trip_c"),
            ("vibration_warn_mm_s", "vibration_trip_mm_s"),
        ):
            low, high = getattr(self, lower), getattr(self, higher)
            require(low < high, f"{lower} ({low:g}) must be below {higher} ({high:g})")
        return self
