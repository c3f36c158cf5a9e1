"""The scan, and around it the journal, telemetry and console, none of which can stop it."""

import asyncio
import logging
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from pumphouse.controller.console.console import Console, Mark
from pumphouse.controller.history.forwarder import InfluxForwarder
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.logic.messages import Event
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.loop import Controller, ScanRecord
from pumphouse.controller.supervision import Part, supervise
from pumphouse.controller.systemd import Notifier
from pumphouse.controller.wear import WearWatch

PARTS_STOP_S = 3.0
LOGGED_EVENTS = frozenset({"start", "trip", "command", "changeover", "sluice"})

log = logging.getLogger(__name__)


class Service:
    """Whatever is in `parts` when `run` is called starts after the first scan, and again if it fails."""

    def __init__(self, controller: Controller, journal: Journal, mark: Mark | None = None) -> None:
        self.controller, self.journal = controller, journal
        self.console = Console(controller, journal.history, mark=mark, note=journal.note)
        self.console.wear = WearWatch(controller.station, journal.history)
        self.parts: dict[str, Part] = {}
        self._notifier = Notifier()
        station = controller.station
        journal.attach(controller)
        controller.observers += [self._notifier, _log_events]
        if station.influx.url:
            self.parts["InfluxDB"] = lambda: InfluxForwarder(controller, journal, station.influx).run()
        self.bridge = None
        if station.mqtt.url:
            from pumphouse.controller.mqtt.bridge import MqttBridge

            self.bridge = MqttBridge(controller, journal, station.mqtt)
            self.parts["MQTT"] = self.bridge.run

    def add_console(self, data: Path, *, sign_in: bool, announce: Callable[[str], None]) -> None:
        """`announce` gets the console's address each time it starts to listen."""
        self.parts["console"] = partial(self._serve_console, data, sign_in, announce)

    async def run(self) -> None:
        """Until it is cancelled or the scan fails. Outputs are left as they are, so a restart has no bump."""
        await self.controller.scan_once()
        self._note("started", say("The controller started"))
        scanning = asyncio.create_task(self._scan_on())
        parts = [asyncio.create_task(supervise(name, part)) for name, part in self.parts.items()]
        try:
            await asyncio.shield(scanning)
        finally:
            self._notifier.send("STOPPING=1")
            for part in parts:
                part.cancel()
            if parts:
                await asyncio.wait(parts, timeout=PARTS_STOP_S)
            await self._end_between_scans(scanning)
            self._note("stopped", say("The controller stopped"))

    async def _scan_on(self) -> None:
        await self.controller.clock.next_scan()
        await self.controller.run()

    async def _end_between_scans(self, scanning: asyncio.Task[None]) -> None:
        """A scan cut short could have started a motor that the journal never heard of."""

        def end(_: ScanRecord) -> None:
            scanning.cancel()

        self.controller.observers.append(end)
        await asyncio.wait([scanning])

    async def _serve_console(self, data: Path, sign_in: bool, announce: Callable[[str], None]) -> None:
        server = await asyncio.to_thread(import_module, "pumphouse.controller.console.server")
        async with server.serve_console(self.console, data=data, sign_in=sign_in) as url:
            announce(url)
            await asyncio.Event().wait()

    def _note(self, code: str, text: Phrase) -> None:
        self.journal.note(Event(self.controller.clock.now_s(), "system", "station", code, text))
        log.info("%s", text)


def _log_events(record: ScanRecord) -> None:
    for event in record.scan.events:
        if event.kind in LOGGED_EVENTS or (event.kind == "alarm" and event.code in ("raised", "cleared")):
            is_trouble = event.kind == "trip" or event.code == "raised"
            line = f"{event.subject} {event.code}: {event.text}"
            log.log(
                logging.WARNING if is_trouble else logging.INFO,
                "%s",
                line if line.isprintable() else repr(line),
            )
