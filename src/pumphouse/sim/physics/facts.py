"""What is true of the plant at a turning point, whatever its instruments claim. The referee judges these."""

from typing import NamedTuple

from pumphouse.sim.physics.faults import Fault


class ValveFacts(NamedTuple):
    name: str
    shut: bool
    open: bool
    moving: bool
    told_open: bool  # or, of a discharge, released
    sealed: bool


class PumpFacts(NamedTuple):
    name: str
    told_to_run: bool  # the output, whether or not the contactor follows it
    energised: bool
    full: bool
    oiled: bool
    on_resistor: bool
    at_speed: bool  # 90% or more
    backwards: bool
    delivering: bool
    discharge: ValveFacts


class GroupFacts(NamedTuple):
    name: str
    pumps: tuple[PumpFacts, ...]
    seal_water: bool
    crossover: ValveFacts | None
    suction: ValveFacts | None


class Moment(NamedTuple):
    """All but the levels hold until the next moment."""

    time_s: float
    lake_m: float
    well_m: float
    river_m: float
    groups: tuple[GroupFacts, ...]
    faults: tuple[Fault, ...]
    mains: bool
    oil_pressure: bool
    sluice_shut: bool
