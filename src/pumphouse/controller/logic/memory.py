"""What outlives a restart. Every field has a default, so that an older record still opens."""

from dataclasses import dataclass, field
from typing import Literal

from pumphouse.controller.logic.alarm_kinds import ALARMS
from pumphouse.controller.logic.messages import Handle
from pumphouse.controller.logic.phrase import Phrase
from pumphouse.plant.hydraulics import Arrangement
from pumphouse.plant.station.station import Mode

LONG_AGO_S = -1e9

SluiceMode = Literal["auto", "open", "shut"]


@dataclass(frozen=True, slots=True)
class Latch:
    """A fault that keeps its pumps stopped until somebody resets it."""

    kind: str
    subject: str
    pumps: tuple[str, ...]
    detail: Phrase | None = None

    def __post_init__(self) -> None:
        if self.kind not in ALARMS:  # so a stored record that names one counts as unreadable
            raise ValueError(f"there is no kind of alarm {self.kind!r}")


@dataclass(slots=True)
class PumpMemory:
    energised: bool = False
    recent_starts_s: list[float] = field(default_factory=list)
    stopped_s: float = LONG_AGO_S
    shut_since_s: float | None = None  # energised against a shut valve
    starts: int = 0
    run_s: float = 0.0
    energy_kwh: float = 0.0
    volume_m3: float = 0.0
    outside_preferred_s: float = 0.0
    outside_allowed_s: float = 0.0
    short_of_npsh_s: float = 0.0


@dataclass(slots=True)
class GroupMemory:
    mode: Mode | None = None  # None until an operator overrides the station file
    handle: Handle = "stop"
    changing_over: bool = False


@dataclass(slots=True)
class Memory:
    """`Memory()` is a new station whose motors are rested."""

    at_s: float = 0.0
    outdated: bool = False  # the controller may have run on after this was stored
    pumps: dict[str, PumpMemory] = field(default_factory=dict)
    groups: dict[str, GroupMemory] = field(default_factory=dict)
    last_start_s: float = LONG_AGO_S
    latches: dict[str, Latch] = field(default_factory=dict)  # by alarm id
    emergency_stop: bool = False
    shelved_until_s: dict[str, float] = field(default_factory=dict)  # by alarm id
    settings: dict[str, float | str] = field(default_factory=dict)  # only those changed from the file
    sluice_mode: SluiceMode = "auto"
    level_stage: int = 0  # how many pumps level control wants
    advised: Arrangement | None = None
    arrangement: Arrangement | None = None
