"""What the referee is told, what it remembers and what it finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pumphouse.sim.physics.faults import Fault


@dataclass(frozen=True, slots=True)
class Declared:
    """What cannot be seen in the water. Times are the plant's. A setting left out is the station file's."""

    automatic: Sequence[str] = ()  # names of pumps
    seasonal_level_m: float | None = None
    first_start_m: float | None = None  # as written for the normal level, before the season moves it
    first_stop_m: float | None = None
    planned_pumps: int | None = None  # takes the place of level control's count
    sluice_forced: bool = False
    emergency_stop_s: float | None = None  # as a command; the referee sees the button for itself
    station_reset_s: float | None = None  # lifts an emergency stop
    pump_reset_s: Mapping[str, float] = field(default_factory=dict)
    history_lost_s: float | None = None  # when a controller last started without its memory
    interrupted_s: float | None = None  # when a dead controller or an operator's changeover last undid starts


@dataclass(frozen=True, slots=True)
class Breach:
    time_s: float
    rule: str
    equipment: str
    text: str
    fault: str | None = None  # what excuses it


@dataclass(frozen=True, slots=True)
class Charge:
    """A state of affairs that breaks a rule once it has lasted `limit_s`."""

    rule: str
    equipment: str
    text: str
    concerns: tuple[str, ...] = ()  # the parts and inputs on which keeping this clause depends
    limit_s: float = 0.0


@dataclass(slots=True)
class Clock:
    charge: Charge
    since_s: float
    reported: bool = False

    @property
    def due_s(self) -> float:
        return self.since_s + self.charge.limit_s


@dataclass(slots=True)
class Wait:
    """For one more pump to deliver."""

    since_s: float
    reported: bool = False


@dataclass(slots=True)
class Spell:
    """A time during which a fault was active."""

    fault: Fault
    ended_s: float | None = None


@dataclass(slots=True)
class MotorRecord:
    energised: bool = False
    released: bool = False
    ridden_through: bool = False  # it dropped out with its output still on
    stopped_s: float | None = None
    starts_s: list[float] = field(default_factory=list)
    touched_s: float | None = None  # until when a fault last affected it


@dataclass(slots=True)
class RefereeState:
    time_s: float | None = None  # of the last moment judged
    violations: list[Breach] = field(default_factory=list)
    excused: list[Breach] = field(default_factory=list)
    clocks: dict[str, list[Clock]] = field(default_factory=dict)  # by the group or the rule that keeps them
    spells: list[Spell] = field(default_factory=list)
    motors: dict[str, MotorRecord] = field(default_factory=dict)
    last_started: str | None = None
    emergency_s: float | None = None  # when the last emergency stop began
    forgotten_emergency_s: float | None = None  # that of a stop which the controller can no longer know of
    emergency_released_s: float | None = None  # None while the button is down
    history_lost_s: float | None = None
    river_over_lake_m: float = 0.0  # at `time_s`
    wanted: int = 0
    first_levels_m: tuple[float, float] = (0.0, 0.0)  # the start and stop by which `wanted` was counted
    waits: dict[int, Wait] = field(default_factory=dict)  # for the first pump, the second, and so on
    in_series: bool = False  # as a pair last ran
