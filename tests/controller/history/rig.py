"""The real logic and loop on a plant that stands still, with clocks that a test moves; and made-up floods."""

import asyncio
import math
import random
import time
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

from pumphouse.controller.history.journal import Journal
from pumphouse.controller.history.recorder import Recorder
from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.messages import Command, Event, Inputs, Scan
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.logic.view import Duty
from pumphouse.controller.loop import Controller
from pumphouse.plant.signals import station_signals

START_S = 1_570_806_000  # midnight in Tokyo, 12 October 2019
QUIET = Scan({}, [], [])
AT_REST = {
    "lake.level": 1.7,
    "well.level": 1.7,
    "river.level": 3.0,
    "oil.pressure": 600.0,
    "vacuum.pressure": 101.3,
}


class StillPlant:
    def __init__(self, station):
        self.values = {
            signal.tag: AT_REST.get(signal.tag, 0.0)
            if signal.kind == "analogue"
            else signal.tag.endswith((".ok", ".closed"))
            for signal in station_signals(station)
            if signal.kind != "output"
        }

    async def read(self, now_s):
        return Inputs(dict(self.values))

    async def write(self, outputs):
        pass


class HandClock:
    def __init__(self, now, wall):
        self.now, self.wall = now, wall

    def now_s(self):
        return self.now

    def wall_s(self):
        return self.wall

    def advance(self, seconds):
        self.now += seconds
        self.wall += seconds

    async def next_scan(self):
        before_s = time.monotonic()
        await asyncio.sleep(0.02)
        self.advance(time.monotonic() - before_s)


class Rig:
    def __init__(self, folder, station, wall_s=START_S, simulated=False):
        self.journal = Journal(folder, station)
        self.history = self.journal.history
        self.plant, self.clock = StillPlant(station), HandClock(self.journal.resume_at_s, wall_s)
        logic = Logic(station, self.journal.memory)
        self.controller = Controller(logic, self.plant, self.clock, simulated=simulated)
        self.journal.attach(self.controller)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.journal.close()

    async def scan(self, times=1):
        """A second apart, so each is a sample."""
        for _ in range(times):
            self.clock.advance(1)
            await self.controller.scan_once()

    async def command(self, *words, **more):
        reply = asyncio.ensure_future(self.controller.submit(Command(*words, **more)))
        await asyncio.sleep(0)
        await self.scan()
        return await reply

    def sample_times(self):
        return [wall_s for wall_s, _ in self.history.rows([])]


@asynccontextmanager
async def running(*coroutines):
    tasks = [asyncio.create_task(coroutine) for coroutine in coroutines]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task


def event(kind, subject, code, text=None, **data):
    return Event(0.0, kind, subject, code, text or say("Something happened"), data)


class Flood:
    """Views of a station whose every pump delivers 6 m³/s at 360 kW, with noise on every instrument."""

    def __init__(self, station):
        logic = Logic(station, Memory())
        logic.scan(0.0, Inputs(StillPlant(station).values), [])
        self.at_rest = logic.view()
        self.analogue = [signal for signal in station_signals(station) if signal.kind == "analogue"]
        self.noise = random.Random(1).gauss

    @staticmethod
    def lake_m(time_s):
        return round(2.5 + 0.5 * math.sin(time_s / 5000), 3)

    def view(self, time_s, **changes):
        usual = {"m": 2.5, "m3/s": 6, "kPa": 50, "kW": 360, "A": 75, "rpm": 135, "degC": 50, "mm/s": 3}
        readings = {signal.tag: usual[signal.unit] * self.noise(1, 0.005) for signal in self.analogue}
        pumps = {name: self._pump(pump, time_s) for name, pump in self.at_rest.pumps.items()}
        signals = {**self.at_rest.signals, **readings}
        view = replace(self.at_rest, now_s=time_s, lake_m=self.lake_m(time_s), pumps=pumps, signals=signals)
        return replace(view, **changes)

    def _pump(self, pump, time_s):
        flow, head, shaft, efficiency, available, required, margin, power = (
            value * self.noise(1, 0.005) for value in (6, 4, 325, 0.8, 5.4, 2.7, 2.7, 360)
        )
        duty = Duty(flow, "meter", head, shaft, efficiency, "preferred", available, required, margin)
        totals = {"energy_kwh": time_s / 10, "volume_m3": 6 * time_s, "run_hours": time_s / 3600}
        return replace(pump, state="running", duty=duty, power_kw=power, **totals)


def record_flood(folder, station, times_s, events=None, **options):
    """`events` gives the events of some of the times."""
    flood = Flood(station)
    with Recorder(station, folder=folder, **options) as recorder:
        for time_s in times_s:
            recorder.record(
                START_S + time_s, flood.view(time_s), Scan({}, (events or {}).get(time_s, []), [])
            )
