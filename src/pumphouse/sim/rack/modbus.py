"""The plant behind Modbus: every device of the station, served from one place."""

import logging
import socket
from collections import defaultdict
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import TypeVar

from pymodbus.constants import ExcCodes
from pymodbus.exceptions import NoSuchIdException
from pymodbus.server import ModbusBaseServer, ModbusTcpServer
from pymodbus.simulator import SimData, SimDevice

from pumphouse.plant.errors import InputError
from pumphouse.plant.iolist import io_list
from pumphouse.plant.iopoint import BIT_TABLES, Point
from pumphouse.plant.station import Station
from pumphouse.plant.station.io import Table
from pumphouse.sim.rack.device import SimulatedDevice
from pumphouse.sim.rack.direct import Wired
from pumphouse.sim.rack.watchdog import Watchdog

TABLE_OF_FUNCTION: dict[int, Table] = {
    **dict.fromkeys((1, 5, 15), "coil"),
    2: "discrete",
    **dict.fromkeys((3, 6, 16, 22, 23), "holding"),
    4: "input",
}

Server = TypeVar("Server", bound=ModbusBaseServer)

# pymodbus would repeat our message about a taken port, and log every request while the link is down.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)


class ModbusRack:
    """Time passes only in `advance`. The methods in camel case are those that a pymodbus server calls."""

    def __init__(self, station: Station, plant: Wired, watchdog_s: float | None = None) -> None:
        self.plant = plant
        self.now_s = 0.0
        points: dict[str, list[Point]] = defaultdict(list)
        for point in io_list(station):
            points[point.device].append(point)
        self.devices = {
            unit_id: SimulatedDevice(
                points[name], Watchdog(watchdog_s or station.io.watchdog_s), station.io.devices[name].max_gap
            )
            for name, unit_id in station.io.simulated_unit_ids().items()
        }
        self.outputs = self._at_the_terminals()
        self._inputs: dict[str, float] | None = None  # sampled once for all the requests of a scan

    def advance(self, dt_s: float) -> None:
        self.plant.advance(dt_s)
        self.now_s += dt_s
        self._inputs = None
        for device in self.devices.values():
            device.check_watchdog(self.now_s)
        self._drive()

    def serve_through(self, server_type: type[Server], **options: object) -> Server:
        """A pymodbus server that answers from this rack, and keeps silent while the link is down."""
        # SimDevice checks coils and discrete inputs sixteen at a time, so it would accept unmapped ones.
        placeholder = SimDevice(id=0, simdata=SimData(0))
        server = server_type(placeholder, ignore_missing_devices=True, **options)  # type: ignore[arg-type]
        server.context = self  # type: ignore[assignment]
        return server

    async def async_getValues(  # noqa: N802
        self, unit_id: int, function: int, address: int, count: int = 1
    ) -> list[int] | list[bool] | ExcCodes:
        if not (device := self._reach(unit_id)):
            return ExcCodes.GATEWAY_NO_RESPONSE
        if self._inputs is None:
            self._inputs = self.plant.read()
        table = TABLE_OF_FUNCTION[function]
        words = device.read(table, range(address, address + count), self._inputs)
        if words is None:
            return ExcCodes.ILLEGAL_ADDRESS
        return list(map(bool, words)) if table in BIT_TABLES else words

    async def async_setValues(  # noqa: N802
        self, unit_id: int, function: int, address: int, words: Sequence[int]
    ) -> ExcCodes | None:
        if not (device := self._reach(unit_id)):
            return ExcCodes.GATEWAY_NO_RESPONSE
        if not device.write(TABLE_OF_FUNCTION[function], address, words, self.now_s):
            return ExcCodes.ILLEGAL_ADDRESS
        self._drive()
        return None

    def _reach(self, unit_id: int) -> SimulatedDevice | None:
        if not self.plant.link_up:
            raise NoSuchIdException("the link is down")
        return self.devices.get(unit_id)

    def _at_the_terminals(self) -> dict[str, bool]:
        return {tag: is_on for device in self.devices.values() for tag, is_on in device.outputs.items()}

    def _drive(self) -> None:
        if (outputs := self._at_the_terminals()) != self.outputs:
            self.outputs, self._inputs = outputs, None
            self.plant.write(outputs)


@asynccontextmanager
async def serve_rack(rack: ModbusRack, host: str, port: int) -> AsyncIterator[int]:
    """Serve Modbus TCP, and give the port; 0 picks a free one."""
    server = rack.serve_through(ModbusTcpServer, address=(host, port))
    if not await server.listen():
        raise InputError(f"cannot listen on {host}:{port}; it is taken or not allowed, so choose another")
    try:
        listener: socket.socket = server.transport.sockets[0]  # type: ignore[attr-defined]
        yield listener.getsockname()[1]
    finally:
        server.close()
