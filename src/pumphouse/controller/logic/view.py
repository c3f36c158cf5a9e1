"""The station as the controller sees it, for screens and telemetry. None means not known, never zero."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pumphouse.controller.logic.messages import Handle, Plan, Quality
from pumphouse.controller.logic.phrase import Phrase
from pumphouse.plant.hydraulics import Arrangement, Region
from pumphouse.plant.station.station import Mode

PumpState = Literal["stopped", "starting", "running", "stopping", "tripped", "unknown"]
Priority = Literal["urgent", "high", "low"]
Sound = Literal["bell", "buzzer"]


@dataclass(frozen=True, slots=True)
class Duty:
    """Where a delivering pump is on its curve."""

    flow_m3_s: float
    flow_source: Literal["meter", "head", "power", "levels"]
    head_m: float
    shaft_kw: float
    efficiency: float
    region: Region
    npsh_available_m: float | None
    npsh_required_m: float
    npsh_margin_m: float | None


@dataclass(frozen=True, slots=True)
class PumpView:
    group: str
    state: PumpState
    step: str
    lamp: int  # 1 to 9 during a start, 10 once delivering, otherwise 0
    doing: Phrase
    waiting_for: list[Phrase]
    time_left_s: float | None  # of the step's limit
    missing: list[Phrase]  # why it cannot start now
    latched: Phrase | None  # the fault that waits for a reset
    duty: Duty | None
    power_kw: float | None  # electrical
    run_hours: float
    starts: int
    starts_left: int  # in the rolling hour
    rest_left_s: float
    energy_kwh: float  # electrical, over its life
    volume_m3: float  # over its life; a series pair's water is counted at its second pump
    hours_outside: Mapping[str, float]  # preferred, allowed and npsh


@dataclass(frozen=True, slots=True)
class GroupView:
    pumps: tuple[str, ...]
    mode: Mode
    handle: Handle
    state: str
    doing: Phrase
    arrangement: Arrangement | None  # None while its valves are shut or moving
    refusals: Mapping[Handle, list[Phrase]]  # for each position of the handle, what stands in its way


@dataclass(frozen=True, slots=True)
class AlarmView:
    id: str
    subject: str
    priority: Priority
    sound: Sound
    text: Phrase
    cause: Phrase
    action: Phrase
    raised_at_s: float
    active: bool
    acknowledged: bool
    shelved_until_s: float | None
    can_shelve: bool
    first_out: bool
    consequences: list[Phrase]


@dataclass(frozen=True, slots=True)
class SettingView:
    label: Phrase
    value: float | str
    limits: tuple[float, float] | None  # of a number, in metres
    choices: tuple[str, ...] | None  # of a word


@dataclass(frozen=True, slots=True)
class StationView:
    now_s: float
    lake_m: float | None  # as control uses them: checked, and estimated where a gauge has failed
    well_m: float | None
    river_m: float | None
    lift_m: float | None
    estimated: frozenset[str]  # which of lake, well and river are estimates
    flow_m3_s: float | None
    arrangement: Arrangement  # of the pairs in automatic
    advised: Arrangement  # by the level difference
    pumps_wanted: int
    plan: Plan | None  # in force
    next_actions: list[Phrase]  # what automatic mode will do next, and at what level
    sluice_mode: Literal["auto", "open", "shut"]
    emergency_stop: bool
    bell: bool
    buzzer: bool
    groups: Mapping[str, GroupView]
    pumps: Mapping[str, PumpView]
    alarms: list[AlarmView]  # first-out on top, then by priority and age
    settings: Mapping[str, SettingView]
    signals: Mapping[str, float]  # every believed input, and every output
    quality: Mapping[str, Quality]  # of the inputs that are not good
    # Since each of those was last good, where that is known.
    age_s: Mapping[str, float] = field(default_factory=dict, kw_only=True)
