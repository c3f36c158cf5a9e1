"""The small machines that the main pumps depend on, and how long things take."""

from typing import Literal, Self

from pydantic import Field, model_validator

from pumphouse.plant.station.section import Name, Positive, Seconds, Section, require


class Vacuum(Section):
    pumps: list[Name] = Field(min_length=1, max_length=8)
    displacement_m3_min: Positive
    ultimate_kpa: float = Field(default=15, gt=0, le=70)  # absolute
    priming_limit_s: Seconds = 900


class Oil(Section):
    """The hydraulic supply that works the valves."""

    pumps: list[Name] = Field(min_length=1, max_length=8)
    low_kpa: Positive = 490
    high_kpa: Positive = 686

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        require(self.low_kpa < self.high_kpa, "low_kpa must be below high_kpa")
        return self


class Times(Section):
    valve_stroke_s: Seconds = 30
    dashpot_s: Seconds = 8
    seal_s: Seconds = 5
    flow_s: Seconds = 3  # for bearing oil or seal water to arrive
    oil_run_on_s: Seconds = 60


Instrument = Literal[
    "flow",
    "speed",
    "suction_pressure",
    "discharge_pressure",
    "power",
    "current",
    "bearing_temperature",
    "vibration",
    "well_level",
    "river_level",
    "bilge",
]


class Instruments(Section):
    absent: list[Instrument] = Field(default=[])
