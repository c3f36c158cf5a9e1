"""The service's memory over 30 simulated days of storms, with journal, InfluxDB and MQTT on."""

import asyncio
import time
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from pumphouse.cli.run import overridden
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.loop import Controller
from pumphouse.controller.service import Service
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station import load_station
from pumphouse.sim.physics import Weather, built_in_storm
from pumphouse.sim.rig import Rig
from tests.servers import InfluxServer, MosquittoServer

DAY_S, DAYS, STRIDE_S = 86_400, 30, 120


class Strides:
    """The rig as a wire and a clock. It pauses at each stride, so that the other threads keep up."""

    def __init__(self, rig):
        self.rig, self.epoch_s = rig, time.time() - DAYS * DAY_S

    async def read(self, now_s):
        return self.rig.read()

    async def write(self, outputs):
        """The rig takes the whole scan, from an observer."""

    def now_s(self):
        return self.rig.time_s

    def wall_s(self):
        return self.epoch_s + self.rig.time_s

    async def next_scan(self):
        self.rig.stride(self.rig.time_s + STRIDE_S)
        await asyncio.sleep(0.001)


def storms(station):
    storm, hours = built_in_storm(station), range(0, DAYS * DAY_S + 1, 3600)
    lines = (storm.weather.river_m, storm.weather.inflow_m3_s)
    return Weather(*(Polyline(hours, [line(s % storm.duration_s) for s in hours]) for line in lines))


async def sizes_mb(folder, station):
    rig = Rig(station, storms(station), lake_m=1.9)
    strides, found = Strides(rig), []
    controller = Controller(rig.logic, strides, strides, simulated=True)
    controller.observers.append(lambda record: rig.apply(record.scan))
    with closing(Journal(folder, station)) as journal:
        service = Service(controller, journal)
        service.add_console(folder, sign_in=True, announce=lambda url: None)
        running = asyncio.create_task(service.run())
        for day in range(5, DAYS + 1, 5):
            while rig.time_s < day * DAY_S and not running.done():  # noqa: ASYNC110
                await asyncio.sleep(0.1)
            found.append(psutil.Process().memory_info().rss / 1e6)
        running.cancel()
        with suppress(asyncio.CancelledError):
            await running
    assert not rig.referee.violations
    return found, controller.health.scans


def main():
    with TemporaryDirectory() as name:
        folder = Path(name)
        with InfluxServer(folder / "influx") as influx, MosquittoServer(folder / "broker") as broker:
            station = overridden(load_station(), None, 0, influx.url, broker.url)
            found, scans = asyncio.run(sizes_mb(folder, station))
            samples = influx.query("SELECT count(lake_m) FROM station")[0]["count"]
    print(
        f"{scans:,} scans and {samples:,} samples; MB every 5 days: {' '.join(f'{mb:.0f}' for mb in found)}"
    )
    print(f"  day 30 is {found[-1] / found[1]:.2f} of day 10 (target: flat, and at most 120 MB)")


if __name__ == "__main__":
    main()
