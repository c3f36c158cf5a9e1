"""The real `run` process under 50 live browsers, one that never reads, and month-long trends.

For a longer look at memory, give the seconds that each of the four loaded phases should last.
"""

import asyncio
import csv
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil
from aiohttp import ClientSession, TCPConnector

from pumphouse.controller.history.recorder import Recorder
from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.messages import Inputs
from pumphouse.controller.logic.scan import Logic
from pumphouse.plant.station import example_text, load_example
from pumphouse.sim.physics.plant import Plant
from pumphouse.sim.physics.weather import Weather
from tests.controller.console.rig import deaf_browser, fetch
from tests.system.processes import operator_token, running_controller, running_plant

BROWSERS = 50
MONTH_S = 30 * 86_400
SAMPLE_EVERY_S = 600  # a long trend reads hourly summaries, whose number does not depend on this
IDLE_S, PART_S = 8, 10
PHASES = ("no browser", "the load arrives", "under load", "still under load", "still under load")
NAMES = "station.lake_m,station.well_m,station.river_m,station.flow_m3_s,station.power_kw,P1.power_kw"


@dataclass
class Phase:
    from_s: float
    to_s: float
    cpu_percent: float
    first_mb: float
    last_mb: float


def record_a_month(data):
    station, now_s = load_example("tega"), time.time()
    logic = Logic(station, Memory())
    scan = logic.scan(0, Inputs(Plant(station, Weather.steady(4, 4), lake_m=1.8).read()), [])
    view = logic.view()
    with Recorder(station, folder=data) as recorder:
        for ago_s in range(MONTH_S, 0, -SAMPLE_EVERY_S):
            recorder.record(now_s - ago_s, view, scan)


async def observe(process, duration_s):
    from_s, first_mb = time.time(), process.memory_info().rss / 1e6
    process.cpu_percent()
    await asyncio.sleep(duration_s)
    return Phase(from_s, time.time(), process.cpu_percent(), first_mb, process.memory_info().rss / 1e6)


async def watch(client, language, arrivals_s):
    async with client.ws_connect(f"/api/live?lang={language}") as stream:
        async for _ in stream:
            arrivals_s.append(time.time())


async def ask_for_trends(client, durations_s):
    while True:
        began_s = time.time()
        response = await fetch(client, f"/api/trend?names={NAMES}&from_s={began_s - MONTH_S}&to_s={began_s}")
        durations_s.append(time.time() - began_s)
        lake_m = (await response.json())["series"]["station.lake_m"]["mean"]
        assert lake_m.count(None) < 3 < len(lake_m)
        await asyncio.sleep(0.5)


async def scan_figures(client, phase):
    """Late scans, scans a second and the longest scan, from the controller's own samples."""
    names = "station.late_scans,station.scans,station.scan_ms"
    response = await fetch(client, f"/api/samples.csv?names={names}&from_s={phase.from_s}&to_s={phase.to_s}")
    _, *rows = csv.reader((await response.text("utf-8-sig")).splitlines())
    late, scans, scan_ms = ([float(row[column]) for row in rows] for column in (1, 2, 3))
    return late[-1] - late[0], (scans[-1] - scans[0]) / (len(rows) - 1), max(scan_ms)


async def measure(url, token, process, part_s):
    headers, arrivals_s, durations_s = {"Authorization": f"Bearer {token}"}, [], []
    async with ClientSession(url, headers=headers, connector=TCPConnector(limit=0)) as client:
        await asyncio.sleep(2)
        idle = await observe(process, IDLE_S)
        with deaf_browser(int(url.rpartition(":")[2]), token) as deaf:
            jobs = [watch(client, ("en", "ja")[n % 2], arrivals_s) for n in range(BROWSERS)]
            tasks = [asyncio.create_task(job) for job in (*jobs, ask_for_trends(client, durations_s))]
            phases = [await observe(process, part_s)]
            assert b" 101 " in deaf.recv(20)
            phases += [await observe(process, part_s) for _ in range(3)]
            assert not [task.result() for task in tasks if task.done()], "a browser was dropped"
            for task in tasks:
                task.cancel()
        await asyncio.sleep(2)  # for the journal to store the last samples
        print(f"{'':34}late scans  scans/s  longest scan  CPU     memory")
        for name, phase in zip(PHASES, (idle, *phases), strict=True):
            late, per_s, longest_ms = await scan_figures(client, phase)
            print(
                f"  {name:32}{late:10.0f}  {per_s:7.1f}  {longest_ms:9.0f} ms  {phase.cpu_percent:4.1f}%"
                f"   {phase.first_mb:.1f} to {phase.last_mb:.1f} MB"
            )
    states = sum(phases[-1].from_s <= at_s < phases[-1].to_s for at_s in arrivals_s)
    print("  targets: no late scan, and memory that levels off under load")
    print(f"  each browser got {states / BROWSERS / part_s:.1f} states a second (2 are sent)")
    print(f"  {len(durations_s)} month-long trends took {1000 * median(durations_s):.0f} ms each (median)")


def main(part_s=PART_S):
    print(f"The console, with {BROWSERS} live browsers, one that never reads, and month-long trends")
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "station.toml").write_text(example_text("tega"), encoding="utf-8")
        token = operator_token(folder / "data")
        record_a_month(folder / "data")
        with running_plant(folder) as plant, running_controller(folder, plant.port) as controller:
            asyncio.run(measure(controller.url, token, psutil.Process(controller.popen.pid), part_s))


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
