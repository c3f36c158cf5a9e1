"""The lesson file's tables. What depends on the station is checked in lesson.py."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pumphouse.plant.station.section import Level, Section, require

FORMAT = 1
LONGEST_MIN = 14 * 24 * 60


Minutes = Annotated[float, Field(ge=0, le=LONGEST_MIN)]
Line = Annotated[str, Field(max_length=300)]
Lines = Annotated[list[Line], Field(max_length=200)]


class Wording(Section):
    en: str = Field(min_length=1, max_length=5000)
    ja: str = Field(default="", max_length=5000)

    def spoken_in(self, language: str) -> str:
        return ((language == "ja" and self.ja) or self.en).strip()


def _plain_text_serves_every_language(value: object) -> object:
    require(isinstance(value, str | dict), "write text in quotation marks, or give .en and .ja")
    return {"en": value} if isinstance(value, str) else value


def _one_number_is_steady(value: object) -> object:
    if type(value) in (int, float):
        return [[0, value]]
    require(
        isinstance(value, list) and all(isinstance(point, list) and len(point) == 2 for point in value),
        "each point is [minute, value]; write them like [[0, 3.0], [60, 4.5]], or give one bare number",
    )
    return value


def _in_order(points: list[list[float]]) -> list[list[float]]:
    for point in points:
        require(0 <= point[0] <= LONGEST_MIN, f"minute {point[0]:g} is not from 0 to {LONGEST_MIN}")
    for (before, _), (after, _) in pairwise(points):
        require(after >= before + 0.01, f"minute {after:g} follows {before:g}; put the points in order")
    return points


Text = Annotated[Wording, BeforeValidator(_plain_text_serves_every_language)]
Points = Annotated[
    list[list[float]],
    Field(max_length=5000),
    BeforeValidator(_one_number_is_steady),
    AfterValidator(_in_order),
]


class Start(Section):
    lake_m: Level
    commands: Lines = Field(default=[])
    run_in_min: float = Field(default=0, ge=0, le=240)  # between those commands and the lesson's minute 0


class WeatherTable(Section):
    river_m: Points = Field(default=[])
    inflow_m3_s: Points = Field(default=[])
    rain_mm_h: Points = Field(default=[])


class FaultEntry(Section):
    name: Line
    target: Line = ""
    severity: float | None = None
    at_min: Minutes = 0
    when: Line = ""
    for_min: float | None = Field(default=None, gt=0, le=LONGEST_MIN)


class Objective(Section):
    text: Text
    advice: Text | None = None
    measure: Line
    at_least: float | None = None
    at_most: float | None = None

    def is_met_by(self, value: float) -> bool:
        return (self.at_least is None or value >= self.at_least) and (
            self.at_most is None or value <= self.at_most
        )

    @model_validator(mode="after")
    def _can_be_met_and_missed(self) -> Self:
        require((self.at_least, self.at_most) != (None, None), "it has no limit; add at_least or at_most")
        require(self.at_most is None or self.is_met_by(self.at_most), "at_least is above at_most; swap them")
        return self


class Hint(Section):
    text: Text
    when: Line = ""


class Rule(Section):
    when: Line = ""
    do: Lines
    repeat: bool = False


class LessonFile(Section):
    format: int
    title: Text  # the trainee sees it, so it should not give the fault away
    teaches: Text | None = None
    briefing: Text
    difficulty: int = Field(default=1, ge=1, le=5)
    duration_min: float = Field(ge=1, le=LONGEST_MIN)
    speed: float = Field(default=10, ge=1, le=600)
    start: Start
    weather: WeatherTable = WeatherTable()
    faults: list[FaultEntry] = Field(default=[], max_length=100)
    objectives: list[Objective] = Field(min_length=1, max_length=50)
    hints: list[Hint] = Field(default=[], max_length=50)
    model: list[Rule] = Field(min_length=1, max_length=100)
    mistake: list[Rule] = Field(default=[], max_length=100)
