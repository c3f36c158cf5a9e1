"""The whole station, and the checks that span its tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator, model_validator

from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station.auxiliaries import Instrument, Instruments, Oil, Times, Vacuum
from pumphouse.plant.station.console import ConsoleSettings
from pumphouse.plant.station.control import Control, Protection
from pumphouse.plant.station.io import Io
from pumphouse.plant.station.planner import PlannerSettings
from pumphouse.plant.station.pump_type import PumpType
from pumphouse.plant.station.section import Name, Section, ZoneName, require
from pumphouse.plant.station.site import Catchment, Intake, Lake, River, Sluice, Water
from pumphouse.plant.station.telemetry import InfluxSettings, JournalSettings, MqttSettings

FORMAT = 1
MAX_PUMPS = 200
SHORTEST_PUMP_DOWN_S = 2
RESERVED_NAMES = frozenset(
    {"station", "lake", "well", "river", "sluice", "screen", "oil", "vacuum", "supply", "compressor"}
    | {"bilge", "power", "emergency", "bell", "buzzer"}
)

Mode = Literal["out_of_service", "local", "manual", "auto"]


class PairEntry(Section):
    name: Name
    pumps: list[Name] = Field(min_length=2, max_length=2)
    type: str
    mode: Mode = "auto"


class LonePumpEntry(Section):
    name: Name
    type: str
    mode: Mode = "auto"


@dataclass(frozen=True, slots=True)
class Group:
    """What one handle works: a pair, or a lone pump under its own name."""

    name: str
    pumps: tuple[str, ...]
    type_name: str
    type: PumpType
    mode: Mode

    @property
    def is_pair(self) -> bool:
        return len(self.pumps) == 2


@dataclass(frozen=True, slots=True)
class Pump:
    name: str
    group: Group
    type: PumpType


class Station(Section):
    format: Literal[1]
    name: str = Field(min_length=1, max_length=64)
    timezone: ZoneName = "UTC"
    water: Water = Field(default_factory=Water)
    lake: Lake
    river: River
    catchment: Catchment
    intake: Intake = Field(default_factory=Intake)
    sluice: Sluice | None = None
    pump_types: dict[str, PumpType]
    pairs: list[PairEntry] = Field(default=[])
    lone_pumps: list[LonePumpEntry] = Field(default=[])
    vacuum: Vacuum | None = None
    oil: Oil | None = None
    times: Times = Field(default_factory=Times)
    instruments: Instruments = Field(default_factory=Instruments)
    control: Control
    protection: Protection
    io: Io = Field(default_factory=Io)
    console: ConsoleSettings = Field(default_factory=ConsoleSettings)
    journal: JournalSettings = Field(default_factory=JournalSettings)
    influx: InfluxSettings = Field(default_factory=InfluxSettings)
    mqtt: MqttSettings = Field(default_factory=MqttSettings)
    planner: PlannerSettings = Field(default_factory=PlannerSettings)

    @cached_property
    def groups(self) -> dict[str, Group]:
        entries = [(pair.name, tuple(pair.pumps), pair.type, pair.mode) for pair in self.pairs]
        entries += [(pump.name, (pump.name,), pump.type, pump.mode) for pump in self.lone_pumps]
        return {
            name: Group(name, pumps, type_name, self.pump_types[type_name], mode)
            for name, pumps, type_name, mode in entries
        }

    @cached_property
    def pumps(self) -> dict[str, Pump]:
        return {name: Pump(name, group, group.type) for group in self.groups.values() for name in group.pumps}

    @cached_property
    def has_water_supply(self) -> bool:
        return any(group.type.seal_water for group in self.groups.values())

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def has(self, instrument: Instrument) -> bool:
        return instrument not in self.instruments.absent

    @field_validator("name")
    @classmethod
    def _name_is_plain_text(cls, name: str) -> str:
        # InfluxDB's line protocol has no dependable escape for a backslash.
        require(
            name.replace("\u3000", " ").isprintable() and "\\" not in name and name == name.strip(),
            "write the name on one line, with no backslash and no space at either end",
        )
        return name

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self._check_names()
        self._check_equipment()
        self._check_levels()
        self._check_storage()
        self._check_addresses()
        self.planner.check_levels(self.control, self.protection)
        return self

    def _check_names(self) -> None:
        pumps = [(f"pairs[{i}].pumps", name) for i, pair in enumerate(self.pairs) for name in pair.pumps]
        pumps += [(f"lone_pumps[{i}].name", pump.name) for i, pump in enumerate(self.lone_pumps)]
        require(pumps, "pairs: the station has no pumps; add [[pairs]] or [[lone_pumps]]")
        require(len(pumps) <= MAX_PUMPS, f"pairs: {len(pumps)} pumps is past the limit of {MAX_PUMPS}")
        others = [(f"pairs[{i}].name", pair.name) for i, pair in enumerate(self.pairs)]
        for table, unit in (("vacuum", self.vacuum), ("oil", self.oil)):
            others += [(f"{table}.pumps", name) for name in (unit.pumps if unit else [])]
        taken: set[str] = set()
        for place, name in pumps + others:
            require(
                name not in taken, f"{place}: {name!r} already names something else; give each its own name"
            )
            require(
                name not in RESERVED_NAMES, f"{place}: the station's own tags use {name!r}; choose another"
            )
            taken.add(name)

    def _check_addresses(self) -> None:
        if self.io.points or any(device.tags for device in self.io.devices.values()):
            from pumphouse.plant.iolist import io_list  # the list derives from this very model

            io_list(self)

    def _check_equipment(self) -> None:
        tables: dict[str, Sequence[PairEntry | LonePumpEntry]]
        tables = {"pairs": self.pairs, "lone_pumps": self.lone_pumps}
        for table, entries in tables.items():
            for index, entry in enumerate(entries):
                require(
                    entry.type in self.pump_types,
                    f"{table}[{index}].type: there is no pump type {entry.type!r}; "
                    f"choose from {', '.join(self.pump_types)}",
                )
        for group in self.groups.values():
            place, hydraulic = f"pump_types.{group.type_name}", group.type.valve == "hydraulic"
            require(
                hydraulic or not group.is_pair,
                f'{place}.valve: pair {group.name} must hold a discharge shut in series; use "hydraulic"',
            )
            require(self.oil or not hydraulic, f"{place}.valve: a hydraulic valve needs an [oil] table")
            require(self.vacuum or not group.type.priming, f"{place}.priming: priming needs a [vacuum] table")
        require(
            self.has("river_level") or not (self.sluice or self.pairs),
            "instruments.absent: a sluice or a pair cannot be worked without river_level",
        )

    def _check_storage(self) -> None:
        start_m, stop_m = self.control.first_start_m, self.control.first_stop_m
        held_m3 = Polyline(self.lake.level_m, self.lake.area_m2)(start_m) * (start_m - stop_m)
        least_m3_s = min(pump.type.curve.best_flow_m3_min for pump in self.pumps.values()) / 60
        require(
            held_m3 >= SHORTEST_PUMP_DOWN_S * least_m3_s,
            f"lake.area_m2: the lake holds {held_m3:.2g} m³ between first_stop_m and first_start_m, "
            f"which one pump takes out in under {SHORTEST_PUMP_DOWN_S} s; give the areas in square metres",
        )

    def _check_levels(self) -> None:
        control, protection, later = self.control, self.protection, len(self.pumps) - 1
        require(
            control.first_stop_m + later * control.stop_step_m
            < control.first_start_m + later * control.start_step_m,
            "control.stop_step_m: the last pump would stop above its own start level; make the step smaller",
        )
        require(
            protection.well_alarm_m < control.first_stop_m,
            "protection.well_alarm_m: it must be below control.first_stop_m, or every pump-down would alarm",
        )
        require(
            control.first_start_m < protection.high_lake_m,
            "protection.high_lake_m: it must be above control.first_start_m",
        )
        require(
            control.scan_s * 4 <= self.io.watchdog_s,
            "io.watchdog_s: it must span at least four scans of control.scan_s",
        )
