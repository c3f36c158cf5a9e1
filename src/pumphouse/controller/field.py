"""The controller as it runs at a station: in real time, over Modbus."""

import logging
from contextlib import AsyncExitStack, closing
from pathlib import Path

from pumphouse.controller.clock import RealClock
from pumphouse.controller.data_folder import claim_folder
from pumphouse.controller.fieldbus.wire import ModbusWire
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.loop import Controller
from pumphouse.controller.planner.live import add_look_ahead
from pumphouse.controller.seasons import Calendar
from pumphouse.controller.service import Service
from pumphouse.controller.watch_only import WatchingLogic
from pumphouse.plant.station import Station

log = logging.getLogger(__name__)


async def run_station(
    station: Station, data: Path, *, simulator: tuple[str, int] | None = None, watch_only: bool = False
) -> None:
    """With a `simulator`, every device is sought at that host and port, and history is marked simulated."""
    async with AsyncExitStack() as stack:
        stack.enter_context(claim_folder(data))
        wire = ModbusWire(
            station, station.io.devices_at(*simulator) if simulator else None, watch_only=watch_only
        )
        stack.push_async_callback(wire.close)
        await wire.connect()
        journal = stack.enter_context(closing(Journal(data, station)))
        clock = RealClock(station.control.scan_s, journal.resume_at_s)
        logic = (WatchingLogic if watch_only else Logic)(station, journal.memory)
        controller = Controller(logic, wire, clock, simulated=simulator is not None)
        service = Service(controller, journal, "watch-only" if watch_only else None)
        service.add_console(data, sign_in=True, announce=lambda url: log.info("The console is at %s", url))
        if not watch_only:
            add_look_ahead(service, data)
        if station.control.seasons and not watch_only:
            service.parts["calendar"] = Calendar(controller, journal.history).run
        await service.run()
