"""The journal's own thread: it writes what is queued, and outlasts a full disk or a damaged file."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from itertools import count
from pathlib import Path

from pumphouse.controller.history.database import (
    FAILURES,
    DamageError,
    JournalError,
    is_damage,
    newest_id,
    reading,
)
from pumphouse.controller.history.layout import Layout
from pumphouse.controller.history.records import Record, Sample, Switched
from pumphouse.controller.history.writer import Writer
from pumphouse.controller.logic.messages import Event
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.plant.station import Station

# How long the queue may be for it to take one more of each kind. Events are the last to be turned away.
QUEUE_LIMITS = {Event: 20_000, Switched: 10_000, Sample: 4000}
QUEUE_LIMIT_FOR_PICTURES = 400
RETRY_S = 1.0
STALLED_S = 30.0
GLANCE_EVERY_S, CHECK_EVERY_S = 3, 86_400
CLOSE_WAIT_S = 5.0
MEMORY = "memory"

log = logging.getLogger(__name__)


class Keeper:
    """The public methods never wait for the disk, except to open and close."""

    def __init__(self, path: Path, station: Station) -> None:
        self.path, self._station = path, station
        self.damage: Phrase | None = None  # the newest found
        self.dropped = 0
        # Present while the stored memory is up to date. Removing a file needs no room on a full disk.
        self._mark = path.with_suffix(".current")
        self._failure: Phrase | None = None
        self._suspicion: BaseException | None = None
        self._busy_since_s: float | None = None
        self._last_id = 0
        self._lock = threading.Lock()
        self._records: list[Record] = []
        self._state: dict[str, str] = {}
        self._claims: list[tuple[str, Future[bool]]] = []
        self._wanted, self._closing = threading.Event(), threading.Event()
        self._threads: list[threading.Thread] = []
        self.writer: Writer | None = None
        self.stored_memory: str | None = None
        self.memory_is_current = False
        self._attempt(self._read_memory)

    @property
    def failure(self) -> Phrase | None:
        busy_since_s = self._busy_since_s
        if busy_since_s and time.monotonic() - busy_since_s > STALLED_S:
            return say("The disk does not answer")
        return self._failure

    def start(self, layout: Layout) -> None:
        self._threads = [
            threading.Thread(target=self._keep_writing, args=(layout,), name="journal", daemon=True),
            threading.Thread(target=self._keep_checking, name="journal-check", daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def put(self, records: Iterable[Record], state: dict[str, str]) -> None:
        """State is written with the records, in one transaction; a newer value replaces one that waits."""
        with self._lock:
            for record in records:
                if len(self._records) < QUEUE_LIMITS.get(type(record[1]), QUEUE_LIMIT_FOR_PICTURES):
                    self._records.append(record)
                elif type(record[1]) in QUEUE_LIMITS:
                    self.dropped += 1
            self._state |= state
            if self._records:  # state alone rides with the next sample, and saves the disk a write
                self._wanted.set()

    def claim(self, command_id: str) -> Future[bool]:
        """True once the id is safely on disk, False if it was there already; OSError if the disk fails."""
        answer: Future[bool] = Future()
        answer.set_running_or_notify_cancel()
        with self._lock:
            self._claims.append((command_id, answer))
        self._wanted.set()
        return answer

    def suspect(self, error: JournalError) -> None:
        """A reader failed. If it met damage, the file is set aside."""
        if error.__cause__ and is_damage(error.__cause__) and self.writer:
            self._suspicion = error.__cause__
            self._wanted.set()

    def close(self) -> None:
        self._closing.set()
        self._wanted.set()
        for thread in self._threads:
            thread.join(CLOSE_WAIT_S)
        if not self._threads:
            self._close_writer()

    def _keep_writing(self, layout: Layout) -> None:
        closing = False
        while not closing:
            self._wanted.wait()
            self._wanted.clear()
            closing = self._closing.is_set()
            self._busy_since_s = time.monotonic()
            try:
                self._attempt(lambda: self._write(layout))
            except Exception as error:  # whatever it was, the operator must hear that nothing is stored
                self._fail(error)
            self._busy_since_s = None
            if self._failure:
                self._refuse_claims()
                self._closing.wait(RETRY_S)
        self._close_writer()

    def _attempt(self, work: Callable[[], None]) -> None:
        try:
            try:
                work()
            except FAILURES as error:
                if not is_damage(error):
                    raise
                self._set_aside(error)
                work()
        except FAILURES as error:
            self._fail(error)
        else:
            self._failure = None

    def _open(self) -> Writer:
        if self._suspicion:
            raise DamageError(self._suspicion)
        if self.writer and not (self.path.exists() and self.path.stat().st_ino == self.writer.inode):
            self._close_writer()  # someone removed the file; writing on would store nothing
        if not self.writer:
            self.writer = Writer(self.path, self._station, self._last_id)
        return self.writer

    def _read_memory(self) -> None:
        self.stored_memory = self._open().state(MEMORY)
        self.memory_is_current = self._mark.exists()
        if self.memory_is_current and self.stored_memory is None:
            self.damage = say("The journal was missing or empty; a new one has begun")

    def _write(self, layout: Layout) -> None:
        with self._lock:
            records, state, claims = self._records[:], dict(self._state), self._claims[:]
        writer = self._open()
        writer.write(layout, records, state)
        with self._lock:
            del self._records[: len(records)]
            self._state = {key: value for key, value in self._state.items() if value is not state.get(key)}
        if MEMORY in state and not self._mark.exists():
            self._mark.touch()
        for (_, answer), is_new in zip(claims, writer.claim([name for name, _ in claims]), strict=True):
            answer.set_result(is_new)
        with self._lock:
            del self._claims[: len(claims)]

    def _refuse_claims(self) -> None:
        with self._lock:
            claims, self._claims = self._claims, []
        for _, answer in claims:
            answer.set_exception(OSError("the journal cannot be written"))

    def _fail(self, error: Exception) -> None:
        if not self._failure:
            log.error("%s cannot be written (%s); control goes on", self.path, error)
        with suppress(OSError):
            self._mark.unlink()
        self._close_writer()
        self._failure = say("Nothing can be stored: {why}", why=str(error))

    def _set_aside(self, error: BaseException) -> None:
        names = (self.path.with_stem(f"{self.path.stem}-damaged-{number}") for number in count(1))
        kept = next(name for name in names if not name.exists())
        self._mark.unlink(missing_ok=True)
        for suffix in ("-wal", "-shm", ""):  # before closing, which would write to it
            with suppress(FileNotFoundError):
                Path(f"{self.path}{suffix}").rename(f"{kept}{suffix}")
        self._close_writer()
        self._suspicion = None
        log.error("%s is damaged (%s); it is kept as %s", self.path, error, kept.name)
        self.damage = say("The damaged journal is kept as {name}; a new one has begun", name=kept.name)

    def _close_writer(self) -> None:
        if writer := self.writer:
            self.writer, self._last_id = None, writer.last_id
            writer.close()

    def _keep_checking(self) -> None:
        """Finds the damage that writing misses: in old pages, and in those that the writer has cached."""
        check_due_s = time.monotonic()
        while not self._closing.is_set():
            writer = self.writer
            try:
                with reading(self.path) as database:
                    newest_id(database)
                    if time.monotonic() >= check_due_s:
                        check_due_s = time.monotonic() + CHECK_EVERY_S
                        self._check_every_page(database)
            except JournalError as error:
                if writer is self.writer:
                    self.suspect(error)
            self._closing.wait(GLANCE_EVERY_S)

    def _check_every_page(self, database: sqlite3.Connection) -> None:
        database.set_progress_handler(self._closing.is_set, 10_000)
        if (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise DamageError(verdict)
