"""History for a batch run: the same journal and the same forwarding, with no thread and no clock."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from pumphouse.controller.history.database import FAILURES, FILE_NAME, JournalError
from pumphouse.controller.history.keeper import MEMORY
from pumphouse.controller.history.records import Record, Scribe
from pumphouse.controller.history.writer import Writer
from pumphouse.controller.logic.messages import Scan
from pumphouse.controller.logic.view import StationView
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station
from pumphouse.plant.station.telemetry import InfluxSettings

RECORDS_IN_A_TRANSACTION = 200
ATTEMPTS = 3


class Recorder:
    """Everything is tagged as simulated. InfluxDB is written on leaving the `with` block."""

    def __init__(
        self,
        station: Station,
        *,
        folder: Path | None = None,
        influx: InfluxSettings | None = None,
        every_s: float = 1,
    ) -> None:
        self._station, self._influx = station, influx
        self._scribe = Scribe(station, simulated=True, every_s=every_s)
        self._records: list[Record] = []
        self._recorded_s = time.monotonic()
        with ExitStack() as cleanup:
            self._path = (folder or Path(cleanup.enter_context(TemporaryDirectory()))) / FILE_NAME
            with self._writing():
                self._writer = cleanup.enter_context(closing(Writer(self._path, station)))
                if self._writer.last_id or self._writer.state(MEMORY):
                    raise JournalError(f"{self._path}: it already holds history; choose a new folder")
            self._cleanup = cleanup.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        with self._cleanup:
            if not failure:
                self._flush()
                if self._influx and self._influx.url:
                    self._send(self._influx)

    def record(self, wall_s: float, view: StationView, scan: Scan) -> None:
        """Call it after each scan, at any spacing. At most one in `every_s` becomes a sample."""
        before_s, self._recorded_s = self._recorded_s, time.monotonic()
        health = {
            "late_scans": 0,
            "backlog": 0,
            "dropped": 0,
            "rejected": 0,
            "journal_mb": self._writer.size_bytes / 2**20,
        }
        self._records += self._scribe.records(
            wall_s, scan, self._recorded_s - before_s, view.signals, lambda: (view, health)
        )
        if len(self._records) >= RECORDS_IN_A_TRANSACTION:
            self._flush()

    def _flush(self) -> None:
        with self._writing():
            self._writer.write(self._scribe.layout, self._records, {})
        self._records = []

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except FAILURES as error:
            raise JournalError(f"{self._path}: cannot write it ({error}); choose another folder") from None

    def _send(self, settings: InfluxSettings) -> None:
        from pumphouse.controller.history.influx import UnavailableError
        from pumphouse.controller.history.sender import Sender

        with closing(Sender(self._path, settings, len(self._station.pumps))) as sender:
            failures = 0
            while sender.backlog:
                try:
                    sender.send_some()
                    failures = 0
                except UnavailableError as error:
                    if (failures := failures + 1) == ATTEMPTS:
                        raise InputError(
                            f"{settings.url}: InfluxDB is not taking data ({error}); check it and the login"
                        ) from None
                    time.sleep(max(error.retry_after_s, failures / 2))
        if sender.rejected:
            raise InputError(
                f"{settings.url}: InfluxDB refused {sender.rejected} lines ({sender.refusal}); use a "
                "database that holds only Pumphouse's data, and that keeps data as old as this run's"
            )
