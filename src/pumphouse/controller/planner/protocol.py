"""What passes between the controller and its planning process: a length and a pickle, on private pipes."""

import pickle
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pumphouse.controller.console.outlook import Outlook
from pumphouse.controller.planner.forecast import Forecast
from pumphouse.controller.planner.situation import Situation
from pumphouse.plant.station import Station
from pumphouse.plant.station.planner import Subject

MAX_FORECAST_BYTES = 2_000_000
LENGTH = struct.Struct("!I")


@dataclass(frozen=True, slots=True)
class Briefing:
    """The first message."""

    station: Station
    folder: Path  # that forecast files are named from
    forecast: Forecast | None  # to use in place of the station's sources


@dataclass(frozen=True, slots=True)
class Question:
    situation: Situation
    published: Mapping[Subject, bytes]  # the latest message on each MQTT topic


@dataclass(frozen=True, slots=True)
class Answer:
    outlook: Outlook
    lost: bool  # there is no forecast, for the outlook's reason


def framed(message: Briefing | Question | Answer) -> bytes:
    body = pickle.dumps(message)
    return LENGTH.pack(len(body)) + body
