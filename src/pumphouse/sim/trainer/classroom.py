"""A lesson as it is played live. To the console it stands in for the controller."""

import asyncio
import logging
import shutil
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Literal

from pumphouse.controller.console.console import Console
from pumphouse.controller.logic.messages import Command, Plan, Reply
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.view import StationView
from pumphouse.plant.errors import InputError
from pumphouse.plant.station.telemetry import InfluxSettings
from pumphouse.sim.pacing import Pace
from pumphouse.sim.rig import Rig
from pumphouse.sim.trainer.acts import Act
from pumphouse.sim.trainer.debrief import Debrief
from pumphouse.sim.trainer.lesson import Lesson
from pumphouse.sim.trainer.logbook import Logbook, send_to_influx
from pumphouse.sim.trainer.results import keep_result, save_new
from pumphouse.sim.trainer.scoring import assess, model_run
from pumphouse.sim.trainer.session import Session, beat_s
from pumphouse.sim.trainer.snapshot import Snapshot, retrace, take_snapshot
from pumphouse.sim.trainer.stored import stored_json

ALARM_PATIENCE_S = 60.0  # for so long, time runs at 1× while an alarm waits for the trainee
BREATH_S = 0.02
MAX_SNAPSHOTS = 500

Phase = Literal["briefing", "running", "paused", "rewinding", "marking", "finished"]

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Enrolment:
    lesson: Lesson
    seed: int
    trainee: str
    data: Path  # for results and snapshots
    influx: InfluxSettings | None = None  # only ever from the command line


class Classroom:
    def __init__(self, enrolment: Enrolment, scratch: Path) -> None:
        self.enrolment, self.lesson, self.station = enrolment, enrolment.lesson, enrolment.lesson.station
        self.clock = Pace(0.0, time.time() // 60 * 60, self.lesson.file.speed)
        self.health = self.clock.health
        self.slows_for_alarms = True
        self.rewinds = 0
        self.snapshots: list[tuple[Path, Snapshot]] = []
        self.debrief: Debrief | None = None
        self.phase: Phase = "briefing"
        self._scratch = scratch
        self.session, self._logbook = self._new_attempt(enrolment.seed)
        self._logbook.flush()
        self._preview = Rig(
            self.station, self.session.rig.plant.weather, lake_m=self.lesson.file.start.lake_m
        )
        self._previewing: tuple[Session, float] | None = None
        self.console = Console(self, self._logbook.history, mark="training", paused=True)

    @property
    def speed(self) -> float:
        sounded_s = self.session.tally.unanswered_s
        waited_s = (
            self.session.zero_s + self.clock.position_s - sounded_s[-1] if sounded_s else ALARM_PATIENCE_S
        )
        return 1 if self.slows_for_alarms and waited_s < ALARM_PATIENCE_S else self.clock.speed

    def present(self) -> Rig:
        """Between the session's scans, a copy runs on for the screens, so that looking changes nothing."""
        session = self.session
        if self.clock.position_s - session.time_s < 2 * self.station.control.scan_s:
            return session.rig
        if self._previewing != (session, session.time_s):
            self._previewing = (session, session.time_s)
            self._preview.restore(session.rig.snapshot(), session.rig.plant.weather)
        now_s = session.zero_s + self.clock.position_s
        if self._preview.time_s < now_s:
            self._preview.run_until(now_s)
            self._preview.step(now_s)
        return self._preview

    def view(self) -> StationView:
        return self.present().logic.view()

    async def submit(self, command: Command) -> Reply:
        assert not isinstance(command.value, Plan)
        return self.act(Act(command.action, command.target, command.value, command.note))

    def act(self, act: Act) -> Reply:
        if self.phase == "rewinding":
            return Reply(False, say("The lesson is being rewound; wait a moment"))
        reply = self.session.act(self.clock.position_s, act)
        self.clock.position_s = max(self.clock.position_s, self.session.time_s)
        return reply

    def set_phase(self, phase: Phase) -> None:
        self.phase, self.console.paused = phase, phase != "running"

    def save_snapshot(self) -> Path:
        snapshot = take_snapshot(self.session, self.clock.position_s)
        if self.snapshots and self.snapshots[-1][1] == snapshot:
            return self.snapshots[-1][0]
        if len(self.snapshots) >= MAX_SNAPSHOTS:
            raise InputError(f"one sitting saves at most {MAX_SNAPSHOTS} snapshots; start the trainer again")
        stem = f"{self.lesson.name}-{round(snapshot.time_s)}s"
        path = save_new(self.enrolment.data / "snapshots", stem, stored_json(snapshot))
        self.snapshots.append((path, snapshot))
        return path

    def keep_progress(self) -> None:
        """Before an unfinished attempt is left."""
        try:
            if self.clock.position_s and self.debrief is None:
                log.info("the attempt so far is in %s, for --resume", self.save_snapshot())
        except InputError as error:
            log.error("%s", error)

    async def restore(self, snapshot: Snapshot) -> None:
        """The screens keep the old moment until the new one is ready, and then stay paused."""
        self.set_phase("rewinding")
        session, logbook = self._new_attempt(snapshot.seed)
        try:
            breathed_s = time.monotonic()
            for _ in retrace(session, snapshot):
                if time.monotonic() - breathed_s > BREATH_S:
                    await asyncio.sleep(BREATH_S / 10)
                    breathed_s = time.monotonic()
            logbook.flush()
            self.session, self._logbook, logbook = session, logbook, self._logbook
        finally:
            logbook.close()
        shutil.rmtree(logbook.history.path.parent, ignore_errors=True)
        self.console.history, self.debrief = self._logbook.history, None
        self.clock.position_s = max(min(snapshot.time_s, session.end_s), session.time_s)
        self.rewinds = self.rewinds + 1 if snapshot.time_s else 0  # from the start it is a fresh attempt
        self.set_phase("paused" if snapshot.time_s else "briefing")

    async def tick(self, real_s: float) -> None:
        clock, session = self.clock, self.session
        while self.phase == "running" and real_s > 1e-9 and not session.finished:
            speed = self.speed  # asked again after each short stretch, so that no alarm is run past
            stretch_s = min(real_s * speed, beat_s(self.lesson) / 2)
            real_s -= stretch_s / speed
            clock.position_s = min(clock.position_s + stretch_s, session.end_s)
            session.advance_to(clock.position_s)
        self._logbook.flush()
        if session.finished and self.phase in ("running", "paused"):
            self.set_phase("marking")
            self.debrief = await asyncio.to_thread(self._mark)
            self.set_phase("finished")

    def close(self) -> None:
        self._logbook.close()

    def _new_attempt(self, seed: int) -> tuple[Session, Logbook]:
        logbook = Logbook(Path(mkdtemp(dir=self._scratch)), self.lesson, self.clock.offset_s)
        try:
            return Session(self.lesson, seed, logbook.observe, self.enrolment.trainee), logbook
        except InputError:
            logbook.close()
            raise

    def _mark(self) -> Debrief:
        attempt, enrolment, model = self.session, self.enrolment, model_run(self.session)
        result = assess(attempt, model)
        try:
            path = keep_result(enrolment.data, enrolment.trainee, attempt, result, self.rewinds)
            log.info("%s scored %d; the result is in %s", enrolment.trainee, result.score, path)
            if enrolment.influx:
                send_to_influx(attempt, enrolment.influx)
        except InputError as error:
            log.error("%s", error)
        return Debrief(attempt, model, result, enrolment.trainee, self.rewinds)
