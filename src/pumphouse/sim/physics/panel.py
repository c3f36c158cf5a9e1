"""The wiring that every part of the plant shares."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(slots=True)
class Panel:
    outputs: Mapping[str, bool]  # as written
    coils: Mapping[str, bool]  # as they reach the equipment: all off without mains
    switches: dict[str, bool] = field(default_factory=dict)  # the true discrete inputs
    faults: dict[tuple[str, str], float] = field(default_factory=dict)  # severity by name and target
    mains: bool = True
    emergency: bool = False
    supply_pressure: bool = False
    oil_opens_valves: bool = True
    vacuum_m3_s: float = 0.0  # the displacement that each casing on the header gets
