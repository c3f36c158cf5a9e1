"""One live scan of six running pumps, beside the same Modbus requests from a bare pymodbus client."""

import asyncio
import time
from collections import defaultdict
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from pymodbus.client import AsyncModbusTcpClient

from pumphouse.controller.clock import RealClock
from pumphouse.controller.fieldbus.wire import ModbusWire
from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.loop import Controller
from pumphouse.plant.iolist import io_list
from pumphouse.plant.station import load_station
from tests.support import edited_text
from tests.system.processes import QUICK_TEGA, running_plant

SCANS = 2000


async def measure(station, port):
    wire = ModbusWire(station, station.io.devices_at("127.0.0.1", port))
    controller = Controller(Logic(station, Memory()), wire, RealClock(station.control.scan_s))
    await wire.connect()
    await controller.scan_once()
    async with asyncio.timeout(60):
        while any(pump.state != "running" for pump in controller.view().pumps.values()):
            await controller.clock.next_scan()
            await controller.scan_once()

    counts = defaultdict(int)
    for point in io_list(station):
        counts[point.table] += len(point.addresses)
    coils = [controller.view().signals[point.tag] for point in io_list(station) if point.table == "coil"]
    timings = defaultdict(list)
    async with AsyncModbusTcpClient("127.0.0.1", port=port) as client:

        async def bare():
            await client.read_discrete_inputs(0, count=counts["discrete"])
            heartbeat = await client.read_holding_registers(0)
            await client.read_input_registers(0, count=counts["input"])
            await client.write_coils(0, coils)
            await client.write_register(0, heartbeat.registers[0])

        for _ in range(SCANS):
            for work in (controller.scan_once, bare):
                began_s, began_cpu_s = time.perf_counter(), time.process_time()
                await work()
                timings[work.__name__].append(
                    (time.perf_counter() - began_s, time.process_time() - began_cpu_s)
                )
    assert all(pump.state == "running" for pump in controller.view().pumps.values())
    await wire.close()
    return [[1000 * median(column) for column in zip(*rows, strict=True)] for rows in timings.values()]


def main():
    with TemporaryDirectory() as name:
        path = Path(name) / "station.toml"
        path.write_text(edited_text(*QUICK_TEGA), encoding="utf-8")
        with running_plant(path.parent, "--station", path, "--lake", 2.5, "--river", 5) as plant:
            (scan_ms, scan_cpu_ms), (bare_ms, bare_cpu_ms) = asyncio.run(
                measure(load_station(path), plant.port)
            )
    print(f"One live scan of six pumps, median of {SCANS} (target: elapsed at most 1.5x)")
    for what, ours_ms, peer_ms in (("elapsed", scan_ms, bare_ms), ("own CPU", scan_cpu_ms, bare_cpu_ms)):
        print(f"  {what}: {ours_ms:.2f} ms, bare client {peer_ms:.2f} ms, {ours_ms / peer_ms:.2f}x")


if __name__ == "__main__":
    main()
