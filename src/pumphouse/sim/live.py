"""The simulated plant alone, running against the clock for whichever controller connects."""

import asyncio
import logging
import math
import time
from collections.abc import Iterable

from pumphouse.plant.station import Station
from pumphouse.sim.physics import Fault, Plant, Weather, built_in_storm
from pumphouse.sim.rack.modbus import ModbusRack, serve_rack
from pumphouse.sim.referee import Declared, Referee

TICK_S = 0.02
# A controller's modes and resets cannot be seen across a socket, so it has the benefit of the doubt.
UNSEEN = Declared(automatic=(), station_reset_s=math.inf)

log = logging.getLogger(__name__)


class RefereedRack(ModbusRack):
    plant: Plant

    def __init__(self, plant: Plant, watchdog_s: float | None = None) -> None:
        super().__init__(plant.station, plant, watchdog_s)
        self.referee = Referee(plant.station)

    def advance(self, dt_s: float) -> None:
        self.referee.observe(self.plant, UNSEEN)  # the writes since the last advance
        super().advance(dt_s)
        self.referee.observe(self.plant, UNSEEN)


def steady_plant(
    station: Station,
    lake_m: float | None,
    river_m: float | None,
    inflow_m3_s: float | None,
    faults: Iterable[Fault] = (),
) -> Plant:
    """Whatever is not given is as the built-in storm opens, which wants a pump at once."""
    storm = built_in_storm(station)
    weather = Weather.steady(
        storm.weather.river_m(0) if river_m is None else river_m,
        storm.weather.inflow_m3_s(0) if inflow_m3_s is None else inflow_m3_s,
    )
    return Plant(station, weather, lake_m=storm.lake_m if lake_m is None else lake_m, faults=faults)


async def run_plant(plant: Plant, host: str, port: int, speed: float) -> None:
    """The watchdog keeps real time at any speed, as the controller does."""
    station = plant.station
    rack = RefereedRack(plant, station.io.watchdog_s * speed)
    async with serve_rack(rack, host, port) as port:
        units = ", ".join(f"{name} is unit {unit}" for name, unit in station.io.simulated_unit_ids().items())
        log.info("The simulated %s serves Modbus TCP on %s:%d (%s)", station.name, host, port, units)
        ticked_s = time.monotonic()
        while True:
            await asyncio.sleep(TICK_S)
            before_s, ticked_s = ticked_s, time.monotonic()
            _advance_aloud(rack, (ticked_s - before_s) * speed)


def _advance_aloud(rack: RefereedRack, dt_s: float) -> None:
    holding = {unit for unit, device in rack.devices.items() if device.watchdog.expired}
    rack.advance(dt_s)
    for unit, device in rack.devices.items():
        if device.watchdog.expired and unit not in holding:
            log.warning("The watchdog of unit %d expired, and its outputs dropped", unit)
    for breaches in (rack.referee.violations, rack.referee.excused):
        while breaches:
            breach = breaches.pop(0)
            verdict = f"excused by {breach.fault}" if breach.fault else "violation"
            log.warning("%s at %.1f s, %s: %s", breach.rule, breach.time_s, verdict, breach.text)
