"""The real controller, journal and console around the simulated plant, on a clock that tests can hurry."""

import asyncio
import socket
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime

from aiohttp import ClientSession, CookieJar

from pumphouse.controller.console.access.accounts import editing_accounts
from pumphouse.controller.console.console import Console
from pumphouse.controller.console.server import serve_console
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.messages import Inputs, Unusable
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.loop import Controller
from pumphouse.sim.physics.faults import parse_fault
from pumphouse.sim.physics.plant import Plant
from pumphouse.sim.physics.weather import Weather
from tests.servers import PATIENCE_S, eventually

PASSWORD = "correct horse battery"
ROLES = ("viewer", "operator", "engineer")
EPOCH_S = datetime.fromisoformat("2026-10-12T09:00:00+09:00").timestamp()


class Rig:
    """It is the controller's wire and clock. Each scan moves the plant on by `step_s`."""

    def __init__(self, station, data, *, lake_m, river_m, inflow_m3_s, **console):
        self.data = data
        self.step_s, self.pause_s = 0.1, 0.05
        self.plant = Plant(station, Weather.steady(river_m, inflow_m3_s), lake_m=lake_m)
        self.journal = Journal(data, station)
        self.controller = Controller(Logic(station, Memory()), self, self, simulated=True)
        self.journal.attach(self.controller)
        self.console = Console(self.controller, self.journal.history, note=self.journal.note, **console)
        self.scanning = None
        self.url = self.port = None
        self._input_tags = self.plant.read().keys()
        self._server = AsyncExitStack()

    async def read(self, now_s):
        if not self.plant.link_up:
            return Inputs({})
        values = self.plant.read()
        return Inputs(values, dict.fromkeys(self._input_tags - values.keys(), Unusable("bad")))

    async def write(self, outputs):
        self.plant.write(outputs)

    def now_s(self):
        return self.plant.time_s

    def wall_s(self):
        return EPOCH_S + self.plant.time_s

    async def next_scan(self):
        await asyncio.sleep(self.pause_s)
        await eventually(lambda: not self.console.paused)
        self.plant.advance(self.step_s)

    @property
    def view(self):
        return self.controller.view()

    def inject(self, fault):
        self.plant.inject(parse_fault(f"{fault}@0", self.plant.station))

    async def hurry(self, until, what="the condition", step_s=1.0, *, freeze=False):
        """Run flat out until the view meets a condition, and then hold the plant nearly still.

        With `freeze`, there is no further scan until the next call.
        """
        reached = asyncio.Event()

        def check(record):
            if until(self.view):
                self.step_s, self.pause_s = 0.001, 0.05
                self.console.paused = freeze
                reached.set()

        self.step_s, self.pause_s, self.console.paused = step_s, 0, False
        self.controller.observers.append(check)
        try:
            await eventually(reached.is_set, what)
        finally:
            self.controller.observers.remove(check)

    async def serve(self, *, sign_in):
        served = serve_console(self.console, data=self.data, sign_in=sign_in, port=self.port or 0)
        self.url = await self._server.enter_async_context(served)
        self.port = int(self.url.rstrip("/").rpartition(":")[2])

    async def stop_serving(self):
        await self._server.aclose()

    def client(self, token=None, **options):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return ClientSession(self.url, headers=headers, cookie_jar=CookieJar(unsafe=True), **options)


@asynccontextmanager
async def running(station, data, *, sign_in=False, lake_m=1.8, river_m=4.0, inflow_m3_s=4.0, **console):
    rig = Rig(station, data, lake_m=lake_m, river_m=river_m, inflow_m3_s=inflow_m3_s, **console)
    try:
        await rig.controller.scan_once()
        rig.scanning = asyncio.create_task(rig.controller.run())
        await rig.serve(sign_in=sign_in)
        yield rig
    finally:
        await rig.stop_serving()
        if rig.scanning:
            rig.scanning.cancel()
        rig.journal.close()


def add_accounts(data):
    """One for each role, named after it. Returns their tokens."""
    with editing_accounts(data) as accounts:
        for role in ROLES:
            accounts.add(role, role).set_password(PASSWORD)
        return {role: accounts.users[role].issue_token("test") for role in ROLES}


def deaf_browser(port, token=""):
    """A socket that asks for the live stream, and then reads nothing."""
    deaf = socket.socket()
    deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    deaf.connect(("127.0.0.1", port))
    deaf.sendall(
        b"GET /api/live HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
        b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n"
        + f"Authorization: Bearer {token}\r\n\r\n".encode()
    )
    return deaf


async def fetch(client, path, method="GET", **options):
    """A response whose body has been read."""
    async with client.request(method, path, allow_redirects=False, **options) as response:
        await response.read()
        return response


async def command(client, action, **fields):
    response = await fetch(client, "/api/commands", "POST", json={"action": action, **fields})
    return await response.json()


async def poll(client, path, condition, status=200):
    """The first JSON answer with this status that meets a condition."""
    async with asyncio.timeout(PATIENCE_S):
        while True:
            response = await fetch(client, path)
            if response.status == status and condition(answer := await response.json()):
                return answer
            await asyncio.sleep(0.1)
