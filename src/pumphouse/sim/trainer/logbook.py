"""An attempt's history, for the console's trends and log and for InfluxDB. It is tagged as simulated."""

import logging
import time
from pathlib import Path

from pumphouse.controller.history.database import FAILURES, FILE_NAME
from pumphouse.controller.history.recorder import Recorder
from pumphouse.controller.history.records import Record, Scribe
from pumphouse.controller.history.writer import Writer
from pumphouse.controller.logic.messages import Scan
from pumphouse.plant.station.telemetry import InfluxSettings
from pumphouse.sim.sparse_history import SparseHistory
from pumphouse.sim.trainer.lesson import Lesson
from pumphouse.sim.trainer.session import Session, beat_s
from pumphouse.sim.trainer.snapshot import restore, take_snapshot

log = logging.getLogger(__name__)


class Logbook:
    def __init__(self, folder: Path, lesson: Lesson, zero_unix_s: float) -> None:
        self.history = SparseHistory(folder / FILE_NAME, beat_s(lesson))
        self._writer = Writer(self.history.path, lesson.station)
        self._scribe = Scribe(lesson.station, simulated=True)
        self._zero_unix_s = zero_unix_s
        self._records: list[Record] = []

    def observe(self, session: Session, scan: Scan) -> None:
        wall_s, inputs = self._zero_unix_s + session.time_s, session.rig.logic.inputs.values
        self._records += self._scribe.records(wall_s, scan, 0.0, inputs, lambda: (session.view(), {}))

    def flush(self) -> None:
        records, self._records = self._records, []
        try:
            if records:
                self._writer.write(self._scribe.layout, records, {})
        except FAILURES as error:
            log.warning("the lesson's trends cannot be stored (%s); the lesson goes on", error)

    def close(self) -> None:
        self._writer.close()


def send_to_influx(attempt: Session, influx: InfluxSettings) -> None:
    """Plays it again so that it ends now, where a dashboard will look for it."""
    lesson, zero_unix_s = attempt.lesson, round(time.time() - attempt.end_s)
    with Recorder(lesson.station, influx=influx, every_s=beat_s(lesson)) as recorder:

        def observe(session: Session, scan: Scan) -> None:
            recorder.record(zero_unix_s + session.time_s, session.view(), scan)

        restore(Session(lesson, attempt.seed, observe), take_snapshot(attempt, attempt.end_s))
