"""Every signal that a station has, derived from its equipment."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from pumphouse.plant.station import Group, Pump, Station
from pumphouse.plant.station.auxiliaries import Instrument


@dataclass(frozen=True, slots=True)
class Signal:
    tag: str
    kind: Literal["output", "discrete", "analogue"]
    description: str
    unit: str = ""
    plausible: tuple[float, float] = (0, 1)  # a reading outside this is a fault, not a value


def station_signals(station: Station) -> list[Signal]:
    signals = [*_gauges(station), *_auxiliaries(station)]
    for group in station.groups.values():
        signals += group_signals(station, group)
    return signals


def group_signals(station: Station, group: Group) -> list[Signal]:
    signals = list(_group(group))
    for pump in (station.pumps[name] for name in group.pumps):
        signals += _pump(pump)
        signals += (signal for kind, signal in _instruments(station, pump) if station.has(kind))
    return signals


def _gauges(station: Station) -> Iterator[Signal]:
    lowest_m = min(station.lake.level_m[0], station.protection.well_trip_m, station.river.usual_m) - 10
    span = (lowest_m, max(station.lake.level_m[-1], station.river.highest_m) + 10)
    yield Signal("lake.level", "analogue", "Lake level", "m", span)
    if station.has("well_level"):
        yield Signal("well.level", "analogue", "Well level, behind the screen", "m", span)
    if station.has("river_level"):
        yield Signal("river.level", "analogue", "River level", "m", span)


def _auxiliaries(station: Station) -> Iterator[Signal]:
    yield Signal("power.ok", "discrete", "Mains present")
    yield Signal("emergency.ok", "discrete", "Emergency stop circuit whole; 0 when pressed")
    yield Signal("emergency.lamp", "output", "Lit from an emergency stop until its reset")
    yield Signal("bell.ring", "output", "Ring the bell")
    yield Signal("buzzer.sound", "output", "Sound the buzzer")
    if station.sluice:
        yield from _valve("sluice", "sluice", sealed=False)
    if station.vacuum:
        for name in station.vacuum.pumps:
            yield from _machine(name, "vacuum pump")
        yield Signal("vacuum.pressure", "analogue", "Vacuum header, absolute", "kPa", (0, 130))
    if station.oil:
        for name in station.oil.pumps:
            yield from _machine(name, "oil pump")
        yield from _machine("compressor", "air cushion's compressor")
        yield Signal("oil.cushion.ok", "discrete", "Accumulator's air cushion right")
        yield Signal("oil.pressure.ok", "discrete", "Valve oil pressure switch: at or above its low level")
        yield Signal("oil.pressure", "analogue", "Valve oil pressure", "kPa", (-50, 2 * station.oil.high_kpa))
    if station.has_water_supply:
        yield from _machine("supply", "water supply pump")
        yield Signal("supply.pressure.ok", "discrete", "Water supply at pressure")
    if station.has("bilge"):
        yield from _machine("bilge", "bilge pump")
        yield Signal("bilge.wet", "discrete", "Bilge float: on at the start level, off when pumped down")
        yield Signal("bilge.high", "discrete", "Bilge at its alarm level")


def _machine(name: str, what: str) -> Iterator[Signal]:
    yield Signal(f"{name}.run", "output", f"Run the {what}")
    yield Signal(f"{name}.running", "discrete", f"The {what} is running")


def _valve(name: str, what: str, *, sealed: bool, verb: str = "open") -> Iterator[Signal]:
    yield Signal(f"{name}.{verb}", "output", f"{verb.capitalize()} the {what}; off drives it shut")
    yield Signal(f"{name}.opened", "discrete", f"The {what} is fully open")
    yield Signal(f"{name}.closed", "discrete", f"The {what} is fully shut")
    if sealed:
        yield Signal(f"{name}.seal", "output", f"Inflate the {what}'s seal; off drains it")
        yield Signal(f"{name}.sealed", "discrete", f"The {what}'s seal: on once inflated, off once drained")


def _group(group: Group) -> Iterator[Signal]:
    yield Signal(f"{group.name}.local", "discrete", "The panel's selector is at local")
    if group.type.seal_water:
        yield Signal(f"{group.name}.water.open", "output", "Open the water supply valve")
        yield Signal(f"{group.name}.water.flow", "discrete", "Seal water is flowing")
    if group.is_pair:
        yield from _valve(f"{group.name}.crossover", "crossover valve", sealed=group.type.has_seals)
        yield from _valve(f"{group.name}.suction", "suction valve", sealed=group.type.has_seals)


def _pump(pump: Pump) -> Iterator[Signal]:
    name, design = pump.name, pump.type
    yield from _machine(f"{name}.motor", "main motor")
    yield Signal(f"{name}.motor.ok", "discrete", "The motor's protection relay has not tripped")
    if design.motor.resistor_steps:
        for step in range(1, design.motor.resistor_steps):
            yield Signal(f"{name}.motor.step{step}", "output", f"Cut out section {step} of the resistor")
        yield Signal(f"{name}.motor.short", "output", "Short-circuit the starting resistor")
        yield Signal(f"{name}.motor.shorted", "discrete", "The starting resistor is short-circuited")
    if design.bearing_oil:
        yield Signal(f"{name}.lube.run", "output", "Run the bearing oil pump")
        yield Signal(f"{name}.lube.flow", "discrete", "Bearing oil is flowing")
    if design.priming:
        yield Signal(f"{name}.air.open", "output", "Open the casing to the vacuum header")
        yield Signal(f"{name}.vent.open", "output", "Open the casing to the atmosphere")
        yield Signal(f"{name}.primed", "discrete", "The casing is full of water")
    if design.valve == "hydraulic":
        yield from _valve(f"{name}.discharge", "discharge valve", sealed=design.has_seals, verb="release")


def _instruments(station: Station, pump: Pump) -> Iterator[tuple[Instrument, Signal]]:
    design, motor = pump.type, pump.type.motor
    flow = 5 * design.curve.flow_m3_min[-1] / 60
    pressure = (
        -110.0,
        10 * (3 * max(design.curve.head_m) + abs(station.river.highest_m - design.centre_m)) + 100,
    )
    rows: tuple[tuple[Instrument, str, str, tuple[float, float]], ...] = (
        ("flow", "Flow; negative in reverse", "m3/s", (-flow, flow)),
        ("speed", "Shaft speed; negative in reverse", "rpm", (-3 * design.speed_rpm, 3 * design.speed_rpm)),
        ("suction_pressure", "Gauge pressure at the inlet, at the pump's centre", "kPa", pressure),
        ("discharge_pressure", "Gauge pressure before the valve, at the pump's centre", "kPa", pressure),
        ("power", "Electrical power", "kW", (-motor.rated_kw, 10 * motor.rated_kw)),
        ("current", "Motor current", "A", (-motor.rated_current_a, 10 * motor.rated_current_a)),
        ("bearing_temperature", "Bearing temperature", "degC", (-40, 250)),
        ("vibration", "Vibration velocity, RMS", "mm/s", (-1, 100)),
    )
    for kind, description, unit, plausible in rows:
        yield kind, Signal(f"{pump.name}.{kind.replace('_', '.')}", "analogue", description, unit, plausible)
