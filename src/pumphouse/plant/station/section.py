"""What every table of the station file has in common."""

import re
from itertools import pairwise
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BaseModel, ConfigDict, Field


class Section(BaseModel):
    """A misspelt key or a quoted number is an error, never a silent default."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def _name(text: str) -> str:
    require(
        re.fullmatch(r"\w[\w-]{0,23}", text),
        f"{text!r} becomes part of tags and topics; use 1 to 24 letters, digits, '_' or '-'",
    )
    return text


def _zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f'{name!r} is not a time zone; use a name such as "Asia/Tokyo" or "UTC"') from None
    return name


def _rising(values: list[float]) -> list[float]:
    for before, after in pairwise(values):
        require(after > before, f"each value must be above the one before, but {after:g} follows {before:g}")
    return values


Name = Annotated[str, AfterValidator(_name)]
ZoneName = Annotated[str, AfterValidator(_zone)]
Level = Annotated[float, Field(ge=-500, le=6000)]
Positive = Annotated[float, Field(ge=1e-6, le=1e11)]
NonNegative = Annotated[float, Field(ge=0, le=1e7)]
Fraction = Annotated[float, Field(ge=0.01, le=1)]
Seconds = Annotated[float, Field(ge=0.01, le=604_800)]
Rising = Annotated[list[float], Field(min_length=2, max_length=500), AfterValidator(_rising)]
Range = Annotated[list[float], Field(min_length=2, max_length=2), AfterValidator(_rising)]
