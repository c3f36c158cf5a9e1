"""The commands that keep running, as real processes."""

import asyncio
import json
import re
import subprocess
import threading
import time
import urllib.error
import urllib.request

from pumphouse.controller.console.access.accounts import editing_accounts
from pumphouse.plant.station import load_station
from pumphouse.sim.live import RefereedRack, steady_plant
from pumphouse.sim.rack.modbus import serve_rack
from tests.servers import PATIENCE_S, wait_for
from tests.support import PUMPHOUSE, edited_text

QUICK_TEGA = (  # a start takes seconds
    ("air_m3 = 40", "air_m3 = 0.1"),
    ("run_up_s = 12", "run_up_s = 1.5"),
    ("rest_s = 300", "rest_s = 1"),
    ("valve_stroke_s = 30", "valve_stroke_s = 0.5"),
    ("dashpot_s = 8", "dashpot_s = 0.5"),
    ("seal_s = 5", "seal_s = 0.2"),
    ("flow_s = 3 ", "flow_s = 0.2 "),
    ("oil_run_on_s = 60", "oil_run_on_s = 0.5"),
    ("start_spacing_s = 20", "start_spacing_s = 1"),
)


class Process:
    """Standard output and error go to one file."""

    def __init__(self, log, command, **options):
        self.log = log
        with log.open("w") as output:
            self.popen = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output, **options)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    @property
    def output(self):
        return self.log.read_text()

    @property
    def url(self):
        return self.wait_for_line(r"http://[\d.:]+")[0]

    @property
    def port(self):
        return int(self.wait_for_line(r"Modbus TCP on [\d.]+:(\d+)")[1])

    def wait_for_line(self, pattern):
        wait_for(lambda: self.popen.poll() is not None or re.search(pattern, self.output), pattern)
        found = re.search(pattern, self.output)
        assert found, self.output
        return found

    def wait(self):
        return self.popen.wait(PATIENCE_S)

    def kill(self):
        self.popen.kill()
        self.wait()

    def terminate(self):
        self.popen.terminate()
        return self.wait()

    def request(self, path, body=None, token=None):
        """The status and the text of the console's answer."""
        headers = {"Content-Type": "application/json"} | (
            {"Authorization": f"Bearer {token}"} if token else {}
        )
        request = urllib.request.Request(self.url + path, body and json.dumps(body).encode(), headers)
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request, timeout=PATIENCE_S
            ) as answer:
                return answer.status, answer.read().decode()
        except urllib.error.HTTPError as error:
            with error:
                return error.code, error.read().decode()

    def state(self, token=None):
        status, text = self.request("/api/state", token=token)
        assert status == 200, text
        return json.loads(text)


def start(folder, *arguments, **options):
    log = folder / f"{arguments[0]}-{len(list(folder.glob('*.log')))}.log"
    return Process(log, [*PUMPHOUSE, *arguments], **options)


def running_plant(folder, *arguments):
    return start(folder, "plant", "--port", 0, *arguments)


def running_controller(folder, plant_port, *arguments, data="data", **options):
    """It uses the station file in the folder."""
    place = ("--station", folder / "station.toml", "--data", folder / data, "--port", 0)
    return start(folder, "run", *place, "--plant", f"127.0.0.1:{plant_port}", *arguments, **options)


def operator_token(data):
    data.mkdir(exist_ok=True)
    with editing_accounts(data) as accounts:
        account = accounts.add("sato", "operator")
        account.set_password("a long enough password")
        return account.issue_token("test")


class Site(RefereedRack):
    """A quick Tega: its station file in the folder, and its plant served from a thread."""

    def __init__(self, folder, *edits, lake_m=1.92):
        (folder / "station.toml").write_text(edited_text(*QUICK_TEGA, *edits), encoding="utf-8")
        super().__init__(steady_plant(load_station(folder / "station.toml"), lake_m, 4.5, 7))
        self.port = None
        self.changes = []  # (time.monotonic(), tag, value) at the terminals
        self.writes = 0
        self._forced, read = {}, self.plant.read
        self.plant.read = lambda: read() | self._forced
        self._serving = True
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()))

    def __enter__(self):
        self._thread.start()
        wait_for(lambda: self.port)
        return self

    def __exit__(self, *_):
        self._serving = False
        self._thread.join()

    def force(self, tag, value):
        self._forced, self._inputs = self._forced | {tag: value}, None

    def history(self, tag):
        return [value for _, changed, value in self.changes if changed == tag]

    def wait_for_writes(self, count=10):
        enough = self.writes + count
        wait_for(lambda: self.writes >= enough, "the controller to write")

    async def async_setValues(self, *request):  # noqa: N802
        self.writes += 1
        return await super().async_setValues(*request)

    def _drive(self):
        before = self.outputs
        super()._drive()
        if self.outputs is not before:
            self.changes += [
                (time.monotonic(), tag, on) for tag, on in self.outputs.items() if on != before[tag]
            ]

    async def _serve(self):
        async with serve_rack(self, "127.0.0.1", 0) as self.port:
            began_s = time.monotonic()
            while self._serving:
                await asyncio.sleep(0.02)
                self.advance(time.monotonic() - began_s - self.now_s)
