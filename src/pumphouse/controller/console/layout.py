"""What the pages draw the station from. It leaves out the file's addresses and credentials."""

from dataclasses import dataclass

from pumphouse.controller.logic.phrase import Phrase
from pumphouse.controller.logic.steps import LAMPS, steps_for
from pumphouse.plant.signals import station_signals
from pumphouse.plant.station import Group, Station


@dataclass(frozen=True, slots=True)
class GroupLayout:
    name: str
    pumps: tuple[str, ...]
    centre_m: float
    starts_per_hour: int
    lamps: list[tuple[int, Phrase]]  # of the steps that it has the equipment for, each with its number


@dataclass(frozen=True, slots=True)
class Layout:
    name: str
    timezone: str
    groups: list[GroupLayout]
    tags: list[str]  # every signal that it has
    level_range_m: tuple[float, float]
    flood_maximum_m: float
    well_alarm_m: float
    well_trip_m: float
    high_lake_m: float
    npsh_warn_m: float
    oil_pumps: list[str]
    vacuum_pumps: list[str]
    script: str | None  # a module that extends the operator's page


def station_layout(station: Station, script: str | None) -> Layout:
    protection, oil = station.protection, station.oil
    return Layout(
        name=station.name,
        timezone=station.timezone,
        groups=[_group(group) for group in station.groups.values()],
        tags=[signal.tag for signal in station_signals(station)],
        level_range_m=(
            min(station.lake.level_m[0], protection.well_trip_m, station.river.usual_m),
            max(station.lake.flood_maximum_m, station.river.highest_m),
        ),
        flood_maximum_m=station.lake.flood_maximum_m,
        well_alarm_m=protection.well_alarm_m,
        well_trip_m=protection.well_trip_m,
        high_lake_m=protection.high_lake_m,
        npsh_warn_m=protection.npsh_warn_m,
        oil_pumps=oil.pumps if oil else [],
        vacuum_pumps=station.vacuum.pumps if station.vacuum else [],
        script=f"/static/extension/{script}" if script else None,
    )


def _group(group: Group) -> GroupLayout:
    design = group.type
    used = {step.lamp for step in steps_for(design)}
    lamps = [(number, name) for number, name in enumerate(LAMPS, 1) if number in used]
    return GroupLayout(group.name, group.pumps, design.centre_m, design.motor.starts_per_hour, lamps)
