"""Plant, controller and console in one process, in the built-in storm, joined by Modbus TCP on loopback."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AsyncExitStack, closing
from pathlib import Path

from pumphouse.controller.data_folder import claim_folder
from pumphouse.controller.fieldbus.wire import ModbusWire
from pumphouse.controller.history.database import FILE_NAME
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.loop import Controller
from pumphouse.controller.planner.forecast import Forecast
from pumphouse.controller.planner.live import add_look_ahead
from pumphouse.controller.service import Service
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station
from pumphouse.sim.physics import Plant, built_in_storm
from pumphouse.sim.rack.modbus import ModbusRack, serve_rack

LONGEST_STEP_S = 1.0
PATIENT_TIMEOUT_S = 30.0
MARKER = "demo"


class LockstepClock:
    """The plant moves only between scans, so a busy machine slows both down and trips neither."""

    def __init__(self, rack: ModbusRack, step_s: float, speed: float, start_wall_s: float) -> None:
        self._rack, self._step_s, self._start_wall_s = rack, step_s, start_wall_s
        self._period_s = step_s / speed
        self._due_s = time.monotonic()

    def now_s(self) -> float:
        return self._rack.now_s

    def wall_s(self) -> float:
        return self._start_wall_s + self._rack.now_s

    async def next_scan(self) -> None:
        self._due_s = max(self._due_s + self._period_s, time.monotonic())
        await asyncio.sleep(self._due_s - time.monotonic())
        self._rack.advance(self._step_s)


def patient_wire(station: Station, port: int) -> ModbusWire:
    """A wire to a rack in this process, which waits however busy the machine is."""
    devices = {
        name: device.model_copy(update={"timeout_s": PATIENT_TIMEOUT_S})
        for name, device in station.io.devices_at("127.0.0.1", port).items()
    }
    return ModbusWire(station, devices, lockstep=True)


async def run_demo(station: Station, data: Path, speed: float, announce: Callable[[str], None]) -> None:
    """No device that the station file names is ever contacted."""
    storm = built_in_storm(station)
    weather = storm.weather
    rack = ModbusRack(station, Plant(station, weather, lake_m=storm.lake_m))
    scan_s = station.control.scan_s
    step_s = min(scan_s * speed, LONGEST_STEP_S, station.io.watchdog_s / 4)
    async with AsyncExitStack() as stack:
        stack.enter_context(claim_folder(data))
        _mark_as_demo(data)
        journal = stack.enter_context(closing(Journal(data, station)))
        wire = patient_wire(station, await stack.enter_async_context(serve_rack(rack, "127.0.0.1", 0)))
        stack.push_async_callback(wire.close)
        # An earlier demo in this folder ran ahead of the clock, and this one's history follows it.
        start_wall_s = max(time.time(), (journal.history.span() or (0, 0))[1] + 1)
        clock = LockstepClock(rack, step_s, speed, start_wall_s)
        service = Service(Controller(Logic(station, Memory()), wire, clock, simulated=True), journal, "demo")
        service.add_console(data, sign_in=False, announce=announce)
        add_look_ahead(
            service, data, Forecast(start_wall_s, storm.duration_s, weather.inflow_m3_s, weather.river_m)
        )
        await service.run()


def _mark_as_demo(data: Path) -> None:
    if (data / FILE_NAME).exists() and not (data / MARKER).exists():
        raise InputError(
            f"{data}: it holds a station's journal, whose modes and running hours a demo would replace; "
            "give another folder with --data"
        )
    try:
        (data / MARKER).touch()
    except OSError as error:
        raise InputError(f"{data}: cannot write there ({error.strerror}); give another with --data") from None
