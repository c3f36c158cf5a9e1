"""A pair's plant with no clock. Each slow part may move at any time or never, so any valve may stick."""

from typing import NamedTuple

SHUT, MOVING, OPEN = 0, 1, 2
PUMPS = ("P1", "P2")
VALVES = {
    "A.crossover": "A.crossover.open",
    "A.suction": "A.suction.open",
    "P1.discharge": "P1.discharge.release",
    "P2.discharge": "P2.discharge.release",
}
HEALTHY = {"lake.level": 1.8, "well.level": 1.8, "river.level": 5.3, "oil.pressure": 600.0}
HEALTHY |= {"vacuum.pressure": 60.0, "A.local": False, "sluice.opened": False}
HEALTHY |= dict.fromkeys(("power.ok", "emergency.ok", "sluice.closed", "P1.motor.ok", "P2.motor.ok"), True)
HEALTHY |= dict.fromkeys(("oil.cushion.ok", "oil.pressure.ok", "supply.pressure.ok"), True)
HEALTHY |= {f"{name}.running": True for name in ("V1", "V2", "O1", "O2", "compressor", "supply")}


class Plant(NamedTuple):
    valves: tuple = (SHUT,) * 4
    sealed: tuple = (False,) * 4
    primed: tuple = (False,) * 2
    at_speed: tuple = (False,) * 2

    def position(self, valve):
        return self.valves[list(VALVES).index(valve)]


def readings(plant, on):
    """Contactors, oil and water follow their outputs at once; the search fails them separately."""
    values = HEALTHY | {"A.water.flow": "A.water.open" in on}
    for valve, position, sealed in zip(VALVES, plant.valves, plant.sealed, strict=True):
        values[f"{valve}.closed"], values[f"{valve}.opened"] = position == SHUT, position == OPEN
        values[f"{valve}.sealed"] = sealed
    for pump, primed, at_speed in zip(PUMPS, plant.primed, plant.at_speed, strict=True):
        values[f"{pump}.primed"], values[f"{pump}.speed"] = primed, 135.0 * at_speed
        values[f"{pump}.motor.running"] = f"{pump}.motor.run" in on
        values[f"{pump}.motor.shorted"] = f"{pump}.motor.short" in on
        values[f"{pump}.lube.flow"] = f"{pump}.lube.run" in on
    return values


def at_once(plant, on):
    return plant._replace(
        primed=tuple(
            was and f"{pump}.vent.open" not in on for pump, was in zip(PUMPS, plant.primed, strict=True)
        ),
        at_speed=tuple(
            was and f"{pump}.motor.run" in on for pump, was in zip(PUMPS, plant.at_speed, strict=True)
        ),
    )


def slow_moves(plant, on):
    """Every plant that one slow part's next move leads to, each with its description."""
    for index, (valve, drive) in enumerate(VALVES.items()):
        position, goal = plant.valves[index], OPEN if drive in on else SHUT
        if position != goal:
            moved = _with(plant.valves, index, position + (1 if goal > position else -1))
            yield f"{valve} moves", plant._replace(valves=moved)
        inflating = f"{valve}.seal" in on and "A.water.open" in on
        if plant.sealed[index] != inflating:
            yield f"{valve}'s seal follows", plant._replace(sealed=_with(plant.sealed, index, inflating))
    for index, pump in enumerate(PUMPS):
        if f"{pump}.air.open" in on and not plant.primed[index]:
            yield f"{pump} primes", plant._replace(primed=_with(plant.primed, index, True))
        if f"{pump}.motor.short" in on and not plant.at_speed[index]:
            yield f"{pump} reaches speed", plant._replace(at_speed=_with(plant.at_speed, index, True))


def _with(parts, index, value):
    return (*parts[:index], value, *parts[index + 1 :])
