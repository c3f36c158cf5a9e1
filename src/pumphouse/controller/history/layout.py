"""Which quantity each column of a sample holds. The journal keeps every layout that it has used."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property

from pumphouse.controller.history.blocks import HEADER, LARGEST, MISSING
from pumphouse.controller.history.schema import HEALTH, PUMP, PUMP_STATES, REGIONS, STATION, Measurement
from pumphouse.controller.logic.view import PumpView, StationView
from pumphouse.plant.signals import station_signals
from pumphouse.plant.station import Station

DECIMALS_OF_UNIT = {"m": 3, "m3/s": 4, "kPa": 2, "kW": 2, "A": 2, "rpm": 1, "degC": 1, "mm/s": 2}

Values = Mapping[str, float | None]


@dataclass(frozen=True)
class Layout:
    station: str
    simulated: bool
    groups: dict[str, str]  # of each pump
    columns: dict[str, tuple[str, int]]  # in order, each with its unit and decimals

    @classmethod
    def of(cls, station: Station, *, simulated: bool) -> "Layout":
        columns = dict(_columns("station", STATION)) | dict(_columns("station", HEALTH))
        for name in station.pumps:
            columns.update(_columns(name, PUMP))
        for signal in station_signals(station):
            if signal.kind == "analogue":
                columns[signal.tag] = (signal.unit, DECIMALS_OF_UNIT[signal.unit])
        groups = {name: pump.group.name for name, pump in station.pumps.items()}
        return cls(station.name, simulated, groups, columns)

    @classmethod
    def from_json(cls, text: str) -> "Layout":
        stored = json.loads(text)
        columns = {name: (unit, decimals) for name, (unit, decimals) in stored.pop("columns").items()}
        return cls(**stored, columns=columns)

    @cached_property
    def json(self) -> str:
        return json.dumps(asdict(self))

    @cached_property
    def places(self) -> dict[str, tuple[int, int]]:
        """Each column's index in a row, and the factor that made its values whole."""
        return {
            name: (index, 10**decimals)
            for index, (name, (_, decimals)) in enumerate(self.columns.items(), HEADER)
        }

    def whole_numbers(self, values: Values) -> Iterable[int]:
        for name, (_, factor) in self.places.items():
            value = values.get(name)
            yield round(value * factor) if value is not None and abs(value * factor) < LARGEST else MISSING


def _columns(owner: str, measurement: Measurement) -> Iterator[tuple[str, tuple[str, int]]]:
    for field in measurement.fields:
        if not field.signal:
            yield f"{owner}.{field.name}", (field.unit, field.decimals)


def sample_values(view: StationView, health: Values) -> Values:
    """Every column's value, by its name."""
    values: dict[str, float | None] = dict(view.signals)
    owners = {"station": {**station_values(view), **health}}
    owners |= {name: pump_values(pump) for name, pump in view.pumps.items()}
    for owner, fields in owners.items():
        values.update((f"{owner}.{name}", value) for name, value in fields.items())
    return values


def station_values(view: StationView) -> dict[str, float | None]:
    pumps = view.pumps.values()
    states = [pump.state for pump in pumps]
    powers_kw = [pump.power_kw for pump in pumps if pump.power_kw is not None]
    power_is_known = all(pump.power_kw is not None or pump.state in ("stopped", "tripped") for pump in pumps)
    high_lake, sluice_closed = view.settings.get("high_lake_m"), view.signals.get("sluice.closed")
    alarms = [alarm for alarm in view.alarms if alarm.shelved_until_s is None]
    return {
        "lake_m": view.lake_m,
        "well_m": view.well_m,
        "river_m": view.river_m,
        "lift_m": view.lift_m,
        "high_lake_m": float(high_lake.value) if high_lake else None,
        "flow_m3_s": view.flow_m3_s,
        "power_kw": sum(powers_kw) if power_is_known else None,
        "energy_kwh": sum(pump.energy_kwh for pump in pumps),
        "volume_m3": sum(pump.volume_m3 for pump in pumps),
        "pumps_running": None if "unknown" in states else states.count("running"),
        "pumps_wanted": view.pumps_wanted,
        "pumps_tripped": states.count("tripped"),
        "series": view.arrangement == "series",
        "sluice_open": None if sluice_closed is None else not sluice_closed,
        "emergency_stop": view.emergency_stop,
        "alarms_active": sum(alarm.active for alarm in alarms),
        "alarms_unacknowledged": sum(not alarm.acknowledged for alarm in alarms),
        "bad_inputs": len(view.quality),
    }


def pump_values(pump: PumpView) -> dict[str, float | None]:
    values: dict[str, float | None] = {
        "state": PUMP_STATES.index(pump.state),
        "lamp": pump.lamp,
        "power_kw": pump.power_kw,
        "energy_kwh": pump.energy_kwh,
        "volume_m3": pump.volume_m3,
        "run_hours": pump.run_hours,
        "starts": pump.starts,
    }
    if duty := pump.duty:
        values |= {
            "flow_m3_s": duty.flow_m3_s,
            "head_m": duty.head_m,
            "shaft_kw": duty.shaft_kw,
            "efficiency": duty.efficiency,
            "region": REGIONS.index(duty.region),
            "npsh_available_m": duty.npsh_available_m,
            "npsh_required_m": duty.npsh_required_m,
            "npsh_margin_m": duty.npsh_margin_m,
        }
    return values
