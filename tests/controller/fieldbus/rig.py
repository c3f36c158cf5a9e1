"""A rack whose inputs a test sets by hand, and cables to it that a test can cut or slow down."""

import asyncio
import math
import os
import time
import tty
from contextlib import asynccontextmanager, suppress

from pymodbus import FramerType
from pymodbus.server import ModbusSerialServer, ModbusTcpServer

from pumphouse.controller.fieldbus.wire import ModbusWire
from pumphouse.plant.signals import station_signals
from pumphouse.sim.rack.modbus import ModbusRack, serve_rack
from tests.servers import PATIENCE_S
from tests.support import edited_station, free_port


class Terminals:
    """Stands where the plant would: every analogue input reads 1, and every discrete one is off."""

    def __init__(self, station):
        signals = station_signals(station)
        self.inputs = {s.tag: 1.0 if s.kind == "analogue" else False for s in signals if s.kind != "output"}
        self.outputs = {s.tag: False for s in signals if s.kind == "output"}
        self.link_up = True
        self.now_s = 0.0
        self.writes = []

    def read(self):
        return dict(self.inputs)

    def write(self, outputs):
        self.outputs = dict(outputs)
        self.writes.append((self.now_s, self.outputs))

    def advance(self, dt_s):
        self.now_s += dt_s

    def quiet_s(self):
        return math.inf


def well(io=""):
    return edited_station(example="wet-well", append=io)


def rack_for(station):
    return ModbusRack(station, Terminals(station))


def outputs_with(rack, *tags):
    return dict.fromkeys(rack.outputs, False) | dict.fromkeys(tags, True)


@asynccontextmanager
async def wire_to(station, devices=None, **options):
    wire = ModbusWire(station, devices, **{"lockstep": True} | options)
    try:
        yield wire
    finally:
        await wire.close()


@asynccontextmanager
async def wired(station, as_built=None, **options):
    """The station's rack, and a wire to it over Modbus TCP."""
    rack = rack_for(as_built or station)
    async with (
        serve_rack(rack, "127.0.0.1", 0) as port,
        wire_to(station, station.io.devices_at("127.0.0.1", port), **options) as wire,
    ):
        yield rack, wire


def set_inputs(rack, values):
    rack.plant.inputs.update(values)
    rack.advance(0)


async def read_until(wire, condition, outputs=None, now_s=0.0):
    deadline_s = time.monotonic() + PATIENCE_S
    while not condition(inputs := await wire.read(now_s)):
        assert time.monotonic() < deadline_s, inputs
        await wire.write(outputs or {})
        await asyncio.sleep(0.01)
    return inputs


class Cable:
    """Carries bytes to a rack and back. Like a gateway, it gives a reply to whoever is connected now."""

    def __init__(self):
        self.requests = []
        self.asked = asyncio.Event()
        self.hold_when = None  # from the first request that this accepts, replies are kept back
        self.held = None
        self.to_rack = self.to_controller = None

    def carry_request(self, data):
        self.requests.append(data)
        self.asked.set()
        if self.hold_when and self.hold_when(data):
            self.hold_when, self.held = None, []
        self.to_rack(data)

    def carry_reply(self, data):
        if self.held is None:
            self.to_controller(data)
        else:
            self.held.append(data)

    async def release(self):
        """The replies kept back arrive in order just after a new request, where they are easily mistaken."""
        self.asked.clear()
        await self.asked.wait()
        for _ in range(len(self.held) + 4):
            self.to_controller(self.held.pop(0) if self.held else b"")
            await asyncio.sleep(0.02)
        self.to_controller(b"".join(self.held))
        self.held = None


@asynccontextmanager
async def cabled(protocol, io="", device="", before=""):
    """A station whose one device is at the end of a Cable, with its rack and a wire to it."""
    cable = Cable()
    ends = _serial_ends if protocol == "rtu" else _network_ends
    header = f'{before}\n[io.devices.rack]\nprotocol = "{protocol}"\ntimeout_s = 0.3\n{device}\n'

    def station_at(place):
        return well(f"{header}{place}\n{io.replace('{place}', place)}")

    rack = rack_for(station_at('serial_port = "unused"' if protocol == "rtu" else 'host = "unused"'))
    async with ends(cable, rack, protocol) as place, wire_to(station_at(place)) as wire:
        yield rack, cable, wire


@asynccontextmanager
async def _serial_ends(cable, rack, _):
    loop = asyncio.get_running_loop()
    (near, near_port), (far, far_port) = os.openpty(), os.openpty()
    for port in (near_port, far_port):
        tty.setraw(port)
    cable.to_rack, cable.to_controller = lambda data: os.write(far, data), lambda data: os.write(near, data)
    loop.add_reader(near, lambda: cable.carry_request(os.read(near, 1024)))
    loop.add_reader(far, lambda: cable.carry_reply(os.read(far, 1024)))
    server = rack.serve_through(ModbusSerialServer, port=os.ttyname(far_port))
    assert await server.listen()
    try:
        yield f'serial_port = "{os.ttyname(near_port)}"\nparity = "N"'
    finally:
        server.close()
        for end in (near, far, near_port, far_port):
            loop.remove_reader(end)
            os.close(end)


@asynccontextmanager
async def _network_ends(cable, rack, protocol):
    framer, rack_port = FramerType.SOCKET if protocol == "tcp" else FramerType.RTU, free_port()
    server = rack.serve_through(ModbusTcpServer, address=("127.0.0.1", rack_port), framer=framer)
    assert await server.listen()
    pumps = []

    async def pump(reader, writer, carry):
        with suppress(ConnectionError):
            try:
                while data := await reader.read(1024):
                    carry(data)
            finally:
                writer.close()

    def accept(reader, writer):
        cable.to_controller = lambda data: writer.is_closing() or writer.write(data)
        pumps.append(asyncio.create_task(pump(reader, writer, cable.carry_request)))

    reader, writer = await asyncio.open_connection("127.0.0.1", rack_port)
    cable.to_rack = writer.write
    pumps.append(asyncio.create_task(pump(reader, writer, cable.carry_reply)))
    async with await asyncio.start_server(accept, "127.0.0.1", 0) as gateway:
        try:
            yield f'host = "127.0.0.1"\nport = {gateway.sockets[0].getsockname()[1]}'
        finally:
            for task in pumps:
                task.cancel()
            await asyncio.wait(pumps)
            server.close()
