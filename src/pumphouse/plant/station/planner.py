"""`[planner]`: looking ahead of the flood."""

import re
from datetime import time
from itertools import pairwise
from typing import Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from pumphouse.plant.station.control import Control, Protection
from pumphouse.plant.station.section import Level, NonNegative, Positive, Seconds, Section, ZoneName, require

Objective = Literal["protect", "economy"]
Subject = Literal["rain", "inflow", "river"]


class ForecastSource(Section):
    """Where one forecast comes from, and whatever settles how to read it."""

    file: str | None = Field(default=None, min_length=1, max_length=1000)
    url: str | None = Field(default=None, max_length=2000)
    topic: str | None = Field(default=None, max_length=200)
    column: str | None = None
    unit: str | None = None
    scale: Positive = 1
    offset: float = 0
    timezone: ZoneName | None = None  # of stamps that name none; left out, the station's
    time_column: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None

    @field_validator("url")
    @classmethod
    def _is_an_address(cls, url: str) -> str:
        complaint = "write the address as http://HOST/PATH or https://HOST/PATH, in ASCII with no spaces"
        try:
            parts = urlsplit(url)
            sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            raise ValueError(complaint) from None
        require(sound and re.fullmatch(r"[!-~]+", url), complaint)
        require("@" not in parts.netloc, "keep the user and password out of the address")
        return url

    @field_validator("topic")
    @classmethod
    def _is_one_topic(cls, topic: str) -> str:
        require(re.fullmatch(r"[^+#]+", topic) and topic.isprintable(), "name one topic, with no '+' or '#'")
        return topic

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        origins = [origin for origin in (self.file, self.url, self.topic) if origin]
        require(len(origins) == 1, "give exactly one of file, url and topic")
        return self


class Rate(Section):
    """It holds every day from its start, on the station's clock, until the next rate's."""

    starts: str
    price: NonNegative  # of a kWh, in any currency

    @property
    def starts_at(self) -> time:
        return time.fromisoformat(self.starts)

    @field_validator("starts")
    @classmethod
    def _is_a_time_of_day(cls, text: str) -> str:
        require(re.fullmatch(r"([01][0-9]|2[0-3]):[0-5][0-9]", text), 'write the time of day like "08:00"')
        return text


class PlannerSettings(Section):
    mode: Literal["advise", "act"] = "advise"
    objective: Objective = "protect"
    lowest_m: Level | None = None  # left out, these two are derived from level control's levels
    economy_cap_m: Level | None = None
    tariff: list[Rate] = Field(default=[], max_length=96)
    rain: ForecastSource | None = None
    inflow: ForecastSource | None = None
    river: ForecastSource | None = None
    poll_s: float = Field(default=60, ge=0.1, le=3600)
    timeout_s: float = Field(default=10, ge=0.1, le=120)
    max_age_s: Seconds = 43_200

    @property
    def sources(self) -> dict[Subject, ForecastSource]:
        named: dict[Subject, ForecastSource | None]
        named = {"rain": self.rain, "inflow": self.inflow, "river": self.river}
        return {subject: source for subject, source in named.items() if source}

    def check_levels(self, control: Control, protection: Protection) -> None:
        if self.lowest_m is not None:
            require(
                protection.well_alarm_m < self.lowest_m < control.first_start_m,
                "planner.lowest_m: it must lie between protection.well_alarm_m and control.first_start_m",
            )
        if self.economy_cap_m is not None:
            require(
                self.economy_cap_m > control.first_stop_m,
                "planner.economy_cap_m: it must be above control.first_stop_m",
            )

    @field_validator("tariff")
    @classmethod
    def _runs_through_the_day(cls, rates: list[Rate]) -> list[Rate]:
        in_order = all(before.starts < after.starts for before, after in pairwise(rates))
        require(in_order, "list the rates in the order of the day, each with its own start")
        require(not rates or any(rate.price for rate in rates), "give at least one price above 0")
        return rates

    @model_validator(mode="after")
    def _knows_what_comes_in(self) -> Self:
        require(not (self.rain and self.inflow), "rain and inflow each give the whole inflow; keep one")
        require(self.rain or self.inflow or not self.river, "add [planner.rain] or [planner.inflow] as well")
        return self
