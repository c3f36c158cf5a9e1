"""The logic's whole state, as plain data that can be copied, stored and compared."""

from dataclasses import dataclass, field
from typing import Literal

from pumphouse.controller.logic.memory import LONG_AGO_S, Memory
from pumphouse.controller.logic.messages import Plan
from pumphouse.controller.logic.phrase import Phrase
from pumphouse.plant.hydraulics import Arrangement

Limit = Literal["low", "high", "npsh"]


@dataclass(slots=True)
class Progress:
    """Where one sequence stands."""

    step: str
    entered_s: float = 0.0
    deadline_s: float | None = None


@dataclass(slots=True)
class GroupState:
    valves: Progress = field(default_factory=lambda: Progress("idle"))
    arrangement: Arrangement = "parallel"  # that the valves are in, or are moving to
    adopted: bool = False
    paused: bool = False  # blind or halted on the latest scan
    found_on: list[str] = field(default_factory=list)  # outputs read back, and kept on until it is adopted


@dataclass(frozen=True, slots=True)
class Bar:
    limit: Limit
    lift_m: float | None
    until_s: float
    wait_s: float


@dataclass(slots=True)
class GaugeState:
    raw: float
    read_s: float
    changed_s: float
    believed: float
    believed_s: float
    first_read_s: float
    jumped: bool = False


@dataclass(slots=True)
class IntakeState:
    """The intake's resistance as last measured, which a clogged screen raises."""

    resistance_s2_m5: float | None = None
    measured_s: float = LONG_AGO_S
    clog_loss_m: float | None = None  # as last seen, while the screen counts as clogged


@dataclass(slots=True)
class AlarmState:
    kind: str
    subject: str
    text: Phrase
    raised_s: float
    active: bool = True
    acknowledged: bool = False
    under: str | None = None  # the id of the first-out alarm that explains this one
    stopped: list[str] = field(default_factory=list)  # the pumps that it stopped


@dataclass(slots=True)
class LogicState:
    memory: Memory
    history_lost: bool = False
    scanned_s: float | None = None
    adopted: bool = False
    timers: dict[str, float] = field(
        default_factory=dict
    )  # since when each running timer's condition has held
    pumps: dict[str, Progress] = field(default_factory=dict)
    groups: dict[str, GroupState] = field(default_factory=dict)
    on_header: list[str] = field(default_factory=list)  # the pumps that have the vacuum header
    next_motor: str = ""  # a second stage, which no other start may come before
    bars: dict[str, Bar] = field(default_factory=dict)  # by "pump arrangement"
    watch_acted_s: float = LONG_AGO_S
    gauges: dict[str, GaugeState] = field(default_factory=dict)
    intake: IntakeState = field(default_factory=IntakeState)
    river_estimate_m: float | None = None
    river_estimate_s: float = LONG_AGO_S
    well_tripped: bool = False
    failed_auxiliaries: list[str] = field(default_factory=list)
    running_auxiliaries: list[str] = field(default_factory=list)
    charging_oil: bool = False
    gravity: bool = False  # the lake should drain through the sluice
    sluice_open: bool = False
    sluice_shut_s: float = LONG_AGO_S
    sluice_jammed_s: float | None = None  # when it last failed to leave its seat
    plan: Plan | None = None
    plan_lapses_s: float = LONG_AGO_S
    plan_floored: bool = False
    alarms: dict[str, AlarmState] = field(default_factory=dict)
    outputs: dict[str, bool] = field(default_factory=dict)  # of the latest scan
