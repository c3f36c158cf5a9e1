"""What befalls one run: its weather, faults, commands and restarts, all drawn from its seed."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import Literal

from pumphouse.controller.logic.handles import PUMPS_AT
from pumphouse.controller.logic.messages import Command
from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station import Station
from pumphouse.sim.physics import Fault, Weather
from pumphouse.sim.physics.faults import CATALOGUE

DURATION_S = 3 * 3600.0
BUSY_S = 0.7 * DURATION_S  # the rest is left quiet, so that a station that has stalled is caught by L1
MEMORY_LAG_S = 2.0


@dataclass(frozen=True, slots=True)
class Restart:
    down_s: float
    memory: Literal["kept", "lagging", "lost"]


@dataclass(frozen=True, slots=True)
class Script:
    weather: Weather
    lake_m: float
    faults: list[Fault]
    happenings: list[tuple[float, Command | Restart]]  # in order of time

    def outline(self) -> Iterator[str]:
        """Whatever the run's own events will not tell."""
        lines = (self.weather.river_m, self.weather.inflow_m3_s)
        river, inflow = (" to ".join(f"{y:.2f}" for y in line.ys) for line in lines)
        yield f"lake {self.lake_m:.2f} m; river {river} m; inflow {inflow} m³/s"
        yield from (f"fault {fault}" for fault in self.faults)
        for time_s, each in self.happenings:
            if isinstance(each, Restart):
                yield f"killed at {time_s:g} s for {each.down_s:g} s, with its memory {each.memory}"


def draw_script(station: Station, seed: int, run: int) -> Script:
    dice = Random(f"{seed}/{run}")
    control = station.control
    last_start_m = control.first_start_m + len(station.pumps) * control.start_step_m
    lake_m = dice.uniform(control.normal_level_m, last_start_m + control.start_step_m)
    faults = [_fault(station, dice) for _ in range(dice.choice((1, 1, 2, 3)))]
    faults += [
        Fault("link-loss", "", _instant(dice), round(dice.uniform(0.02, 2) * station.io.watchdog_s, 1))
        for _ in range(dice.choice((0, 0, 1, 3)))
    ]
    happenings: list[tuple[float, Command | Restart]] = []
    for _ in range(dice.choice((0, 3, 10, 25))):
        time_s = _instant(dice)
        for command in _commands(station, dice):
            happenings.append((time_s, command))
            time_s += dice.choice((0.0, 0.1, round(dice.expovariate(1 / 120), 1)))
    for _ in range(dice.choice((0, 1, 1, 3))):
        down_s = round(dice.uniform(0.05, 1.5) * station.io.watchdog_s, 1)
        happenings.append((_instant(dice), Restart(down_s, dice.choice(("kept", "lagging", "lost")))))
    return Script(
        _weather(station, lake_m, dice), lake_m, faults, sorted(happenings, key=lambda each: each[0])
    )


def _instant(dice: Random) -> float:
    """Half of everything happens early, while the first sequences are under way."""
    return round(dice.uniform(0, dice.choice((BUSY_S / 6, BUSY_S))), 1)


def _weather(station: Station, lake_m: float, dice: Random) -> Weather:
    hydraulics = station_hydraulics(station)
    capacity_m3_s = sum(hydraulics[pump.group.type_name].best_flow_m3_s for pump in station.pumps.values())
    times_s = [0.0, DURATION_S / 2, DURATION_S]
    inflow = Polyline(times_s, [dice.uniform(0.1, 1.2) * capacity_m3_s for _ in times_s])
    river = station.river
    if not station.has("river_level"):
        return Weather(Polyline([0.0], [river.usual_m]), inflow)
    # Start anywhere, but often where the sluice or the changeover has a decision to make.
    near_m = dice.choice((lake_m, lake_m + (station.control.series_above_m or 1.0), None))
    levels_m = [
        dice.uniform(river.usual_m, river.highest_m) if near_m is None else near_m + dice.uniform(-1, 1)
    ]
    for _ in times_s[1:]:
        levels_m.append(min(river.highest_m, max(river.usual_m, levels_m[-1] + dice.uniform(-1.5, 1.5))))
    return Weather(Polyline(times_s, levels_m), inflow)


def _fault(station: Station, dice: Random) -> Fault:
    kind = dice.choice([kind for kind in CATALOGUE.values() if kind.targets(station)])
    duration_s = dice.choice((None, round(dice.uniform(1, 60), 1), round(dice.uniform(60, 1800), 1)))
    return Fault(kind.name, dice.choice(kind.targets(station)), _instant(dice), duration_s)


def _commands(station: Station, dice: Random) -> list[Command]:
    """A few commands that belong together, such as taking a pair to manual and working its handle."""
    group = dice.choice(list(station.groups))
    handles = [Command("handle", group, dice.choice(list(PUMPS_AT))) for _ in range(dice.randint(1, 4))]
    level_m = station.control.normal_level_m + dice.uniform(-0.2, 0.3)
    options = (
        [Command("mode", group, "manual"), *handles],
        [Command("mode", group, "manual"), *handles, Command("mode", group, "auto")],
        handles,
        [Command("mode", group, dice.choice(("auto", "auto", "local", "out_of_service")))],
        [Command("reset", dice.choice(("", group))), Command("acknowledge")],
        [Command("emergency_stop"), Command("reset")],
        [Command("sluice", value=dice.choice(("auto", "auto", "open", "shut")))],
        [Command("set", "seasonal_level_m", level_m)],
        [
            Command("set", "changeover", "advise"),
            Command("changeover", value=dice.choice(("series", "parallel"))),
            Command("set", "changeover", "auto"),
        ],
    )
    return dice.choices(options, weights=(4, 4, 2, 3, 3, 1, 1, 1, 1))[0]
