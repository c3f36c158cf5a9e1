import asyncio
import signal
import subprocess
import sys
from contextlib import asynccontextmanager, closing

import aiomqtt
import pytest

from pumphouse.controller.history.journal import Journal
from pumphouse.controller.logic.messages import Command
from pumphouse.controller.loop import Controller
from pumphouse.controller.planner import live
from pumphouse.controller.planner.forecast import Forecast
from pumphouse.controller.planner.live import add_look_ahead
from pumphouse.controller.service import Service
from pumphouse.plant.polyline import Polyline
from pumphouse.sim.physics import Weather
from pumphouse.sim.rig import Rig
from tests.controller.planner.forecasts import NOW_S, STORM_MM, hourly, issue, with_planner
from tests.servers import MosquittoServer, eventually

RAIN = hourly("rain_mm", STORM_MM)


class Bench:
    """The controller's wire and clock, and what the tests look at."""

    def __init__(self, station, journal):
        self.rig = Rig(station, Weather.steady(3.0, 4), lake_m=1.8)
        self.controller = Controller(self.rig.logic, self, self, simulated=True)
        self.service = Service(self.controller, journal)

    async def read(self, now_s):
        return self.rig.read()

    async def write(self, outputs):
        self.rig.rack.write(outputs)

    def now_s(self):
        return self.rig.time_s

    def wall_s(self):
        return NOW_S + self.rig.time_s

    async def next_scan(self):
        await asyncio.sleep(0.02)
        self.rig.stride(self.rig.time_s + 0.1)

    @property
    def process(self):
        return self.service.parts["look-ahead"].__self__.process

    def plan(self):
        return self.controller.view().plan

    def alarm(self):
        alarms = self.controller.view().alarms
        return next((str(a.text) for a in alarms if a.id == "station.forecast-lost" and a.active), "")


@pytest.fixture(autouse=True)
def hurry(monkeypatch):
    monkeypatch.setattr(live, "GLANCE_S", 0.02)
    monkeypatch.setattr(live, "RESTART_PAUSE_S", 0.2)
    interval_s = sys.getswitchinterval()
    yield
    sys.setswitchinterval(interval_s)


@asynccontextmanager
async def running(station, data, forecast=None):
    with closing(Journal(data, station)) as journal:
        bench = Bench(station, journal)
        add_look_ahead(bench.service, data, forecast)
        task = asyncio.create_task(bench.service.run())
        try:
            await eventually(lambda: bench.controller.health.scans)
            yield bench
        finally:
            task.cancel()
            await asyncio.wait([task])


async def test_with_no_source_there_is_no_planner_and_no_alarm(tega, tmp_path):
    async with running(tega, tmp_path) as bench:
        assert "look-ahead" not in bench.service.parts
        assert bench.service.console.outlook() is None
        assert not bench.alarm()


async def test_it_advises_until_it_is_told_to_act(tega, tmp_path):
    flood = Forecast(NOW_S, 86_400, Polyline([0, 40_000, 86_400], [4, 300, 20]), None)
    async with running(tega, tmp_path, flood) as bench:
        outlook = await eventually(bench.service.console.outlook)
        assert (outlook.acting, outlook.asks.pumps, bench.plan()) == (False, 6, None)
        assert "Drawing the lake down" in str(outlook.reason)
        assert max(outlook.lake_m) < max(outlook.level_control_m) - 0.05
        assert len(outlook.times_s) == len(outlook.lake_m) == len(outlook.pumps) == len(outlook.arrangement)

        assert (await bench.controller.submit(Command("set", "planner_mode", "act"))).done
        await eventually(lambda: bench.controller.view().pumps_wanted == 6)
        child = bench.process.child
    assert child.returncode is not None


async def test_a_lost_forecast_hands_back_to_level_control_until_it_returns(tega, tmp_path):
    issue(tmp_path / "rain.csv", RAIN)
    station = with_planner(tega, mode="act", rain={"file": "rain.csv"}, poll_s=0.2)
    async with running(station, tmp_path) as bench:
        await eventually(bench.plan)
        issue(tmp_path / "rain.csv", RAIN, NOW_S - 86_400)
        await eventually(lambda: "24.0 h old" in bench.alarm() and not bench.plan())
        await eventually(lambda: "fallen back" in str(bench.service.console.outlook().reason))
        issue(tmp_path / "rain.csv", RAIN)
        await eventually(lambda: bench.plan() and not bench.alarm())


@pytest.mark.parametrize(("blow", "why"), [(signal.SIGKILL, "has stopped"), (signal.SIGSTOP, "no answer")])
async def test_a_dead_or_hung_planner_is_replaced_while_the_scan_goes_on(tega, tmp_path, blow, why):
    issue(tmp_path / "rain.csv", RAIN)
    station = with_planner(tega, mode="act", rain={"file": "rain.csv"}, poll_s=0.2)
    async with running(station, tmp_path) as bench:
        await eventually(bench.plan)
        process, patience_s = bench.process, bench.process.patience_s
        child, troubles = process.child, []
        bench.controller.observers.append(lambda _: troubles.append((bench.alarm(), bench.plan())))
        process.patience_s = 1.0
        await asyncio.sleep(0.5)  # a question asked with the usual patience has been answered by now
        child.send_signal(blow)
        await eventually(lambda: process.child is not child)
        process.patience_s = patience_s
        await eventually(lambda: any(why in alarm and plan is None for alarm, plan in troubles))
        await eventually(lambda: bench.plan() and not bench.alarm())
        assert child.returncode == -signal.SIGKILL


async def test_a_forecast_arrives_over_mqtt(tega, tmp_path):
    (tmp_path / "broker").mkdir()
    with MosquittoServer(tmp_path / "broker") as broker:
        station = with_planner(tega, mode="act", rain={"topic": "weather/rain"}, timeout_s=0.1)
        station = station.model_copy(update={"mqtt": station.mqtt.with_url(broker.url, "--mqtt-url")})
        async with running(station, tmp_path) as bench:
            await eventually(lambda: "nothing has been published" in bench.alarm())
            async with aiomqtt.Client("127.0.0.1", broker.port) as bureau:
                await bureau.publish("weather/rain", RAIN, qos=1, retain=True)
            await eventually(lambda: bench.plan() and not bench.alarm())


def test_the_controller_s_side_does_not_import_numpy():
    code = "import sys, pumphouse.controller.planner.live; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
