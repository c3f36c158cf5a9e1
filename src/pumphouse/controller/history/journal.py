"""The journal as the service sees it: what the last run left behind, and an observer of this run's scans."""

import logging
import time
from dataclasses import replace
from pathlib import Path

from pumphouse.controller.history.checkpoint import checkpoint_json, parse_checkpoint
from pumphouse.controller.history.database import FILE_NAME
from pumphouse.controller.history.keeper import MEMORY, Keeper
from pumphouse.controller.history.layout import Values
from pumphouse.controller.history.queries import History
from pumphouse.controller.history.records import Scribe
from pumphouse.controller.logic.memory import Memory
from pumphouse.controller.logic.messages import Event, Trouble
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.view import StationView
from pumphouse.controller.loop import Controller, ScanRecord
from pumphouse.plant.station import Station

MEMORY_EVERY_S = 3
CLOCK_STEP_S = 2  # anything smaller is the clock being trimmed
CLOCK_ALARM_S = 600
DAMAGE_ALARM_S = 3600

log = logging.getLogger(__name__)


class Journal:
    """No trouble with the disk raises here. Only a journal of a newer format is refused."""

    def __init__(self, folder: Path, station: Station) -> None:
        self.keeper = Keeper(folder / FILE_NAME, station)
        self.history = History(self.keeper.path)
        self.memory: Memory | None = None
        self.resume_at_s = 0.0  # where the logic's clock carries on from
        self.forwarding: Values = {}  # health figures, from the forwarder
        self._controller: Controller | None = None
        self._last_scan: tuple[float, float, float] | None = None  # on the wall, logic and real clocks
        self._last_run_s = self.keeper.writer.last_sample_s if self.keeper.writer else None
        self._remembered_s = -float("inf")
        self._damage: Phrase | None = None
        self._lapses_s: dict[Trouble, float] = {}
        self._recall()

    def attach(self, controller: Controller) -> None:
        self._controller = controller
        scribe = Scribe(controller.station, simulated=controller.simulated)
        self.keeper.start(scribe.layout)
        controller.observers.append(lambda record: self._observe(controller, scribe, record))

    def note(self, event: Event) -> None:
        """Store something that happened outside the logic."""
        self.keeper.put([(self._controller.clock.wall_s() if self._controller else time.time(), event)], {})

    def close(self) -> None:
        """Stores everything that waits."""
        try:
            if self._controller and self._last_scan:
                self.keeper.put([], {MEMORY: checkpoint_json(self._controller.logic.memory())})
        finally:
            self.keeper.close()

    def _recall(self) -> None:
        if self.keeper.stored_memory is None:
            return
        try:
            memory, downtime_s = parse_checkpoint(self.keeper.stored_memory)
        except ValueError as error:
            log.error("%s: the controller's memory is unreadable (%s)", self.keeper.path, error)
            self.keeper.damage = say("Modes, latched trips and running hours could not be read")
            return
        self.resume_at_s = memory.at_s + downtime_s
        self.memory = replace(memory, outdated=not self.keeper.memory_is_current)

    def _observe(self, controller: Controller, scribe: Scribe, record: ScanRecord) -> None:
        def look() -> tuple[StationView, Values]:
            writer = self.keeper.writer
            return controller.view(), {
                "late_scans": controller.health.late_scans,
                "journal_mb": writer.size_bytes / 2**20 if writer else None,
                "dropped": self.keeper.dropped,
                **self.forwarding,
            }

        self._watch_clock(controller, record)
        self._report_troubles(controller, record.now_s)
        state = {}
        if record.scan.events or abs(record.now_s - self._remembered_s) >= MEMORY_EVERY_S:
            self._remembered_s = record.now_s
            state[MEMORY] = checkpoint_json(controller.logic.memory())
        records = scribe.records(
            record.wall_s, record.scan, controller.health.scan_s, record.inputs.values, look
        )
        self.keeper.put(records, state)

    def _watch_clock(self, controller: Controller, record: ScanRecord) -> None:
        before, self._last_scan = self._last_scan, (record.wall_s, record.now_s, time.monotonic())
        if before:
            # When a simulation runs fast, the wall clock may keep pace with either of the others.
            wall_s, logic_s, real_s = (now - then for now, then in zip(self._last_scan, before, strict=True))
            step_s = min(wall_s - logic_s, wall_s - real_s, key=abs)
        else:
            step_s = min(0, record.wall_s - (self._last_run_s or record.wall_s))
        if abs(step_s) > CLOCK_STEP_S:
            text = say("The computer's clock stepped by {step_s:+.0f} s", step_s=step_s)
            self.note(Event(record.now_s, "system", "station", "clock-stepped", text, {"step_s": step_s}))
            controller.troubles["clock-stepped"] = text
            self._lapses_s["clock-stepped"] = record.now_s + CLOCK_ALARM_S

    def _report_troubles(self, controller: Controller, now_s: float) -> None:
        if failure := self.keeper.failure:
            controller.troubles["journal-failed"] = failure
        else:
            controller.troubles.pop("journal-failed", None)
        if (damage := self.keeper.damage) and damage is not self._damage:
            controller.troubles["journal-damaged"] = self._damage = damage
            self._lapses_s["journal-damaged"] = now_s + DAMAGE_ALARM_S
            self.note(Event(now_s, "system", "station", "journal-damaged", damage))
        for trouble in [trouble for trouble, until_s in self._lapses_s.items() if now_s >= until_s]:
            del self._lapses_s[trouble]
            controller.troubles.pop(trouble, None)
