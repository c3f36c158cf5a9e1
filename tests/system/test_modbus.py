"""The real logic against the simulated plant, over sockets, with the referee watching."""

import asyncio
import csv
import io
import re
import subprocess
from contextlib import asynccontextmanager

import pytest

from pumphouse.controller.fieldbus import line
from pumphouse.controller.fieldbus.wire import ModbusWire
from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.messages import Command
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.loop import Controller
from pumphouse.sim.demo import LockstepClock, patient_wire
from pumphouse.sim.live import RefereedRack, steady_plant
from pumphouse.sim.physics import Fault
from pumphouse.sim.rack.modbus import serve_rack
from tests.support import edited_station, program
from tests.system.processes import running_plant

STEP_S = 1


class Bench:
    def __init__(self, rack, wire):
        self.rack, self.plant, self.events = rack, rack.plant, []
        clock = LockstepClock(rack, STEP_S, speed=1e9, start_wall_s=0)
        self.controller = Controller(Logic(rack.plant.station, Memory()), wire, clock)
        self.controller.observers.append(lambda record: self.events.extend(record.scan.events))

    async def scan(self):
        await self.controller.scan_once()
        await self.controller.clock.next_scan()

    async def command(self, *words):
        reply = asyncio.create_task(self.controller.submit(Command(*words)))
        while not reply.done():
            await self.scan()
        assert reply.result().done, reply.result().text

    async def until(self, condition, limit_s=1500):
        end_s = self.rack.now_s + limit_s
        while not condition():
            assert self.rack.now_s < end_s, [str(event.text) for event in self.events[-10:]]
            await self.scan()

    def states(self, *pumps):
        return [self.controller.view().pumps[name].state for name in pumps]

    def subjects(self, kind, code=None):
        return [event.subject for event in self.events if event.kind == kind and code in (None, event.code)]


@asynccontextmanager
async def bench_for(plant, wire_to=patient_wire):
    rack = RefereedRack(plant)
    async with serve_rack(rack, "127.0.0.1", 0) as port:
        wire = wire_to(plant.station, port)
        try:
            yield Bench(rack, wire)
        finally:
            await wire.close()
    assert rack.referee.violations == []


async def test_a_pair_goes_through_start_parallel_series_parallel_and_stop():
    station = edited_station(
        ('mode = "auto"', 'mode = "manual"'),
        ("air_m3 = 40", "air_m3 = 5"),
        ("rest_s = 300", "rest_s = 30"),
    )
    async with bench_for(steady_plant(station, lake_m=1.8, river_m=5.3, inflow_m3_s=10)) as bench:
        await bench.scan()
        for handle, states, flow_m3_min in (
            ("first", ["running", "stopped"], 397),
            ("parallel", ["running", "running"], 397),
            ("series", ["running", "running"], 490),
            ("parallel", ["running", "running"], 397),
            ("stop", ["stopped", "stopped"], 0),
        ):
            await bench.command("handle", "A", handle)
            await bench.until(
                lambda states=states, flow=flow_m3_min: (
                    bench.states("P1", "P2") == states
                    and bench.plant.truth()["P1.flow"] * 60 == pytest.approx(flow, abs=6)
                )
            )
            assert bench.plant.truth()["A.crossover.opened"] == (handle == "series")
        assert bench.subjects("start") == ["P1", "P2"] * 3
        assert not bench.subjects("trip")


@pytest.mark.parametrize("outage_s", [12, 30], ids=["shorter", "longer"])
async def test_pumps_ride_out_a_link_loss_shorter_than_the_watchdog_and_restart_after_a_longer(
    outage_s, monkeypatch
):
    def hasty_wire(station, port):
        devices = station.io.devices_at("127.0.0.1", port)
        return ModbusWire(
            station, {"rack": devices["rack"].model_copy(update={"timeout_s": 0.1})}, lockstep=True
        )

    monkeypatch.setattr(line, "RETRY_S", 0)  # it is in real time, and here a scan stands for a second
    station = edited_station(example="wet-well")
    async with bench_for(steady_plant(station, 2.2, None, 0.17), hasty_wire) as bench:
        await bench.until(lambda: bench.states("North") == ["running"])
        bench.plant.inject(Fault("link-loss", duration_s=outage_s))
        await bench.until(lambda: bench.states("North") == ["unknown"], limit_s=3)
        assert bench.controller.view().lake_m is None
        assert bench.controller.view().quality["lake.level"] == "stale"
        await bench.until(lambda: bench.plant.link_up)
        rode_through = outage_s < station.io.watchdog_s
        assert bench.plant.outputs["North.motor.run"] == rode_through

        await bench.until(lambda: "running" in bench.states("North", "South"))
        assert len(bench.subjects("start")) == (1 if rode_through else 2)
        assert ("station.watchdog" in bench.subjects("alarm", "raised")) != rode_through


def test_mbpoll_reads_the_simulators_values_at_the_addresses_that_iolist_prints(cli, tmp_path):
    rows = {row["tag"]: row for row in csv.DictReader(io.StringIO(cli("iolist").out))}
    kinds = {"coil": "0", "discrete": "1", "input": "3:float"}

    def mbpoll(tag, *values):
        row = rows[tag]
        place = ["-a", row["unit_id"], "-t", kinds[row["table"]], "-r", row["address"]]
        command = [
            program("mbpoll"),
            "-0",
            "-1",
            "-B",
            "-o",
            "10",
            "-p",
            str(plant.port),
            *place,
            "127.0.0.1",
        ]
        output = subprocess.run([*command, *values], capture_output=True, text=True, check=True).stdout
        return None if values else float(re.search(r"^\[\d+\]:\s+(\S+)", output, re.MULTILINE)[1])

    with running_plant(tmp_path, "--lake", 2.34, "--river", 5.67) as plant:
        assert mbpoll("lake.level") == pytest.approx(2.34, abs=0.02)
        assert mbpoll("river.level") == pytest.approx(5.67, abs=0.02)
        assert [mbpoll(tag) for tag in ("sluice.closed", "P6.motor.running", "P6.motor.run")] == [1, 0, 0]
        mbpoll("P6.motor.run", "1")
        assert mbpoll("P6.motor.running") == 1
        plant.wait_for_line(r"S1 at .* violation: P6")
