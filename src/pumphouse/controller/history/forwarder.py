"""Forwarding from the journal to InfluxDB, in a thread that nothing waits for."""

import asyncio
import threading
from typing import TYPE_CHECKING

from pumphouse.controller.history.database import JournalError
from pumphouse.controller.history.journal import Journal
from pumphouse.controller.history.outage import Outage
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.loop import Controller
from pumphouse.plant.station.telemetry import InfluxSettings

if TYPE_CHECKING:
    from pumphouse.controller.history.sender import Sender

POLL_S = 1.0
LONGEST_PAUSE_S = 8.0
REPORT_EVERY_S = 0.25


class InfluxForwarder:
    def __init__(self, controller: Controller, journal: Journal, settings: InfluxSettings) -> None:
        self._controller, self._journal, self._settings = controller, journal, settings
        self._outage = Outage("influx-down", settings.alarm_after_s)
        self._stopping = threading.Event()
        self._sender: Sender | None = None

    async def run(self) -> None:
        """Until it is cancelled."""
        thread = threading.Thread(target=self._forward, name="influx", daemon=True)
        try:
            while True:
                if self._controller.health.scans and thread.ident is None:  # its imports take half a second
                    thread.start()
                self._outage.report(self._controller.troubles)
                await asyncio.sleep(REPORT_EVERY_S)
        finally:
            self._stopping.set()

    def _forward(self) -> None:
        pause_s, backoff_s = 0.0, POLL_S
        while not self._stopping.wait(pause_s):
            try:
                pause_s, backoff_s = 0 if self._send_some() else POLL_S, POLL_S
            except JournalError as error:  # the journal has alarms of its own
                self._journal.keeper.suspect(error)
                pause_s = POLL_S
            except Exception as error:  # UnavailableError above all, but none may end the forwarding
                self._outage.failed(say("InfluxDB is not taking data: {why}", why=str(error)))
                pause_s = max(backoff_s, getattr(error, "retry_after_s", 0))
                backoff_s = min(2 * backoff_s, LONGEST_PAUSE_S)
        if self._sender:
            self._sender.close()

    def _send_some(self) -> bool:
        """Returns whether more is waiting."""
        from pumphouse.controller.history.sender import Sender

        keeper = self._journal.keeper
        sender = self._sender = self._sender or Sender(
            keeper.path, self._settings, len(self._controller.station.pumps)
        )
        try:
            if sender.send_some():
                self._outage.ended()
        finally:
            keeper.put([], {sender.key: sender.progress})
            self._journal.forwarding = {"backlog": sender.backlog, "rejected": sender.rejected}
        return sender.backlog > 0
