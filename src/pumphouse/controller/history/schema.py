"""The telemetry schema. The journal's columns, the lines sent to InfluxDB and the dashboards follow from it.

A field never changes its type, and a value that is not known is left out, never written as zero.
"""

from dataclasses import dataclass
from typing import Literal

from pumphouse.plant.hydraulics import Region

COMMON_TAGS = ("station", "simulated")  # on every point; simulated is "true" or "false"
PUMP_STATES = ("stopped", "starting", "running", "stopping", "tripped", "unknown")  # by pump.state
REGIONS: tuple[Region, ...] = ("preferred", "allowed", "low", "high")  # by pump.region


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    type: Literal["float", "integer", "string"]
    unit: str
    meaning: str
    decimals: int = 0  # kept of a sampled float
    signal: str = ""  # the analogue input that it repeats; for a pump, the part after its name


@dataclass(frozen=True, slots=True)
class Measurement:
    name: str
    tags: tuple[str, ...]  # besides the common ones
    sampled: bool  # once a second, rather than when something happens
    fields: tuple[Field, ...]

    def field(self, name: str) -> Field:
        return {field.name: field for field in self.fields}[name]


def _real(name: str, unit: str, decimals: int, meaning: str) -> Field:
    return Field(name, "float", unit, meaning, decimals)


def _reading(name: str, unit: str, signal: str, meaning: str) -> Field:
    return Field(name, "float", unit, meaning, signal=signal)


def _whole(name: str, meaning: str) -> Field:
    return Field(name, "integer", "", meaning)


def _words(name: str, meaning: str) -> Field:
    return Field(name, "string", "", meaning)


_TEXT = _words("text", "What happened, in English")

STATION = Measurement(
    "station",
    tags=(),
    sampled=True,
    fields=(
        _real("lake_m", "m", 3, "Lake level, as control uses it"),
        _real("well_m", "m", 3, "Well level, behind the screen"),
        _real("river_m", "m", 3, "River level"),
        _real("lift_m", "m", 3, "River less lake"),
        _real("high_lake_m", "m", 3, "The high-lake alarm's level"),
        _real("flow_m3_s", "m3/s", 4, "Pumped flow"),
        _real("power_kw", "kW", 2, "Electrical power of the main motors"),
        _real("energy_kwh", "kWh", 3, "Electrical energy, a running total"),
        _real("volume_m3", "m3", 1, "Pumped volume, a running total"),
        _whole("pumps_running", "Pumps that deliver"),
        _whole("pumps_wanted", "Pumps that automatic mode wants"),
        _whole("pumps_tripped", "Pumps that are tripped"),
        _whole("series", "1 when the automatic pairs work in series, 0 in parallel"),
        _whole("sluice_open", "1 unless the sluice is fully shut"),
        _whole("emergency_stop", "1 while the emergency stop is latched"),
        _whole("alarms_active", "Active alarms that are not shelved"),
        _whole("alarms_unacknowledged", "Alarms that wait for acknowledgement"),
        _reading("oil_kpa", "kPa", "oil.pressure", "Valve oil pressure"),
        _reading("vacuum_kpa", "kPa", "vacuum.pressure", "Vacuum header, absolute"),
    ),
)
PUMP = Measurement(
    "pump",
    tags=("pump", "group"),
    sampled=True,
    fields=(
        _whole("state", "0 stopped, 1 starting, 2 running, 3 stopping, 4 tripped, 5 unknown"),
        _whole("lamp", "1 to 9 during a start, 10 once delivering, otherwise 0"),
        _real("flow_m3_s", "m3/s", 4, "Flow, while it delivers"),
        _real("head_m", "m", 3, "Head, while it delivers"),
        _real("shaft_kw", "kW", 2, "Shaft power, while it delivers"),
        _real("efficiency", "", 3, "Efficiency from 0 to 1, while it delivers"),
        _whole("region", "0 preferred, 1 allowed, 2 too little flow, 3 too much; while it delivers"),
        _real("npsh_available_m", "m", 2, "NPSH available, while it delivers"),
        _real("npsh_required_m", "m", 2, "NPSH required, while it delivers"),
        _real("npsh_margin_m", "m", 2, "NPSH available less required, while it delivers"),
        _real("power_kw", "kW", 2, "Electrical power"),
        _real("energy_kwh", "kWh", 3, "Electrical energy, a running total"),
        _real("volume_m3", "m3", 1, "Volume, a running total; a series pair's counts at its second pump"),
        _real("run_hours", "h", 4, "Running hours, a running total"),
        _whole("starts", "Motor starts, a running total"),
        _reading("current_a", "A", "current", "Motor current"),
        _reading("bearing_c", "degC", "bearing.temperature", "Bearing temperature"),
        _reading("vibration_mm_s", "mm/s", "vibration", "Vibration velocity, RMS"),
    ),
)
HEALTH = Measurement(
    "health",
    tags=(),
    sampled=True,
    fields=(
        _real("scan_ms", "ms", 1, "The longest scan since the sample before"),
        _whole("scans", "Scans since the controller started"),
        _whole("late_scans", "Late scans since the controller started"),
        _whole("bad_inputs", "Inputs that are bad or stale"),
        _real("cpu_percent", "%", 1, "Share of one core, since the sample before"),
        _real("memory_mb", "MB", 1, "The most memory that the process has held"),
        _real("journal_mb", "MB", 1, "Size of the journal"),
        _whole("backlog", "Journal records that wait for InfluxDB"),
        _whole("dropped", "Records that the journal could not keep since the controller started"),
        _whole("rejected", "Lines that InfluxDB refused since the controller started"),
    ),
)
SIGNAL = Measurement(
    "signal",
    tags=("signal",),
    sampled=False,
    fields=(
        _whole("value", "A discrete input or output, 0 or 1; left out when it is bad or stale"),
        _whole("good", "1 when the value is known, otherwise 0"),
    ),
)
STEP = Measurement(
    "step",
    tags=("pump",),
    sampled=False,
    fields=(
        _words("step", "The step it entered"),
        _words("state", "The pump's state in that step"),
        _whole("lamp", "The step's lamp"),
        _TEXT,
    ),
)
ALARM = Measurement(
    "alarm",
    tags=("alarm",),
    sampled=False,
    fields=(
        _words("change", "raised, cleared, acknowledged, shelved, unshelved or suppressed"),
        _whole("active", "1 when raised, 0 when cleared; left out of other changes"),
        _words("priority", "urgent, high or low"),
        _TEXT,
    ),
)
TRIP = Measurement(
    "trip",
    tags=("pump",),
    sampled=False,
    fields=(_words("cause", "Why it tripped"), _whole("latched", "1 if it waits for a reset"), _TEXT),
)
COMMAND = Measurement(
    "command",
    tags=(),
    sampled=False,
    fields=(
        _words("action", "What was asked"),
        _words("target", "Of what"),
        _words("value", "To what"),
        _words("source", "console, mqtt, planner or calendar"),
        _words("user", "Who asked"),
        _words("note", "Their note"),
        _whole("done", "1 if done, 0 if refused"),
        _TEXT,
    ),
)
EVENT = Measurement(
    "event",
    tags=("kind", "subject"),  # kind is group, start, changeover, sluice or system
    sampled=False,
    fields=(_words("code", "A stable word for what happened"), _TEXT),
)

MEASUREMENTS = {
    each.name: each for each in (STATION, PUMP, HEALTH, SIGNAL, STEP, ALARM, TRIP, COMMAND, EVENT)
}
