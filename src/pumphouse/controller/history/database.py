"""The journal's file: its tables, its format version, and connections to it."""

import re
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path

from pumphouse.controller.history.layout import Layout
from pumphouse.plant.errors import InputError

FILE_NAME = "journal.sqlite"
FORMAT = 1
APPLICATION_ID = int.from_bytes(b"PUMP")

# Samples, events, changes and pictures draw their ids from one count. It gives the order of history, which
# the wall clock cannot, since it may step back.
TABLES = """
CREATE TABLE state (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE layouts (id INTEGER PRIMARY KEY, description TEXT NOT NULL);
CREATE TABLE samples (
    id INTEGER PRIMARY KEY,  -- of the block's last sample
    first_id INTEGER NOT NULL, time_ms INTEGER NOT NULL, last_ms INTEGER NOT NULL,
    layout INTEGER NOT NULL, count INTEGER NOT NULL,
    summarised INTEGER NOT NULL,  -- 0 for the samples of the current minute, stored one by one
    data BLOB NOT NULL);
CREATE INDEX samples_by_time ON samples (time_ms);
CREATE INDEX samples_of_this_minute ON samples (id) WHERE NOT summarised;
CREATE TABLE summaries (
    id INTEGER PRIMARY KEY, width_s INTEGER NOT NULL, time_ms INTEGER NOT NULL, layout INTEGER NOT NULL,
    data BLOB NOT NULL, UNIQUE (width_s, time_ms, layout));
CREATE TABLE events (
    id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, layout INTEGER NOT NULL, logic_s REAL NOT NULL,
    kind TEXT NOT NULL, subject TEXT NOT NULL, code TEXT NOT NULL, text TEXT NOT NULL,
    phrase TEXT NOT NULL, data TEXT NOT NULL);
CREATE INDEX events_by_time ON events (time_ms);
CREATE TABLE changes (
    id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, layout INTEGER NOT NULL,
    tag TEXT NOT NULL, value INTEGER);
CREATE INDEX changes_by_time ON changes (time_ms);
CREATE INDEX changes_by_tag ON changes (tag);
CREATE TABLE pictures (id INTEGER PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE totals (
    day TEXT NOT NULL, subject TEXT NOT NULL, quantity TEXT NOT NULL, amount REAL NOT NULL,
    PRIMARY KEY (day, subject, quantity)) WITHOUT ROWID;
CREATE TABLE command_ids (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
"""


class JournalError(InputError):
    """The journal cannot be read or written."""


class NewerJournalError(JournalError):
    """It is whole, and must be left alone."""


class DamageError(sqlite3.DatabaseError):
    """Damage that SQLite itself does not raise an error for."""


# UnicodeDecodeError comes when SQLite's own message quotes the damaged bytes.
FAILURES = (sqlite3.Error, OSError, zlib.error, UnicodeDecodeError)
# Damage that SQLite reports under its code for any error.
_GARBLED = re.compile(
    "unsupported file format|Could not decode|no such column|has no column|no such table: (?!sqlite_)"
)


def is_damage(error: BaseException) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return (
        code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        or isinstance(error, DamageError | zlib.error | UnicodeDecodeError)
        or (isinstance(error, sqlite3.Error) and bool(_GARBLED.search(str(error))))
    )


def connect_to_write(path: Path) -> sqlite3.Connection:
    path.parent.mkdir(parents=True, exist_ok=True)
    connection = sqlite3.connect(path, timeout=1, check_same_thread=False)
    try:
        is_new = not connection.execute("SELECT count(*) FROM sqlite_schema").fetchone()[0]
        if not is_new:
            _check_format(connection, path)
        connection.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"  # a power cut must not forget a start
            "PRAGMA wal_autocheckpoint = 256; PRAGMA journal_size_limit = 2000000;"
        )
        if is_new:
            marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT};"
            connection.executescript(f"BEGIN; {TABLES} {marks} COMMIT;")
    except BaseException:
        connection.close()
        raise
    return connection


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One consistent snapshot, on a read-only connection of its own."""
    try:
        with closing(_connect_to_read(path)) as connection:
            connection.execute("BEGIN")
            _check_format(connection, path)
            yield connection
    except FAILURES as error:
        mend = "restore a backup" if is_damage(error) else "name the data folder of a controller that has run"
        raise JournalError(f"{path}: cannot read the journal ({error}); {mend}") from error


def _connect_to_read(path: Path) -> sqlite3.Connection:
    address = f"{path.absolute().as_uri()}?mode=ro"
    connection = sqlite3.connect(address, uri=True)
    try:
        connection.execute("PRAGMA user_version")
    except sqlite3.Error as error:
        connection.close()
        if is_damage(error) or Path(f"{path}-wal").exists():
            raise
        # On read-only media SQLite cannot make its lock file. With no log beside it, the file is complete.
        return sqlite3.connect(f"{address}&immutable=1", uri=True)
    return connection


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise DamageError("it is not a Pumphouse journal")
    if (version := connection.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
        raise NewerJournalError(
            f"{path}: the journal has format {version}, and this Pumphouse reads up to {FORMAT}; "
            "upgrade Pumphouse, or restore a backup from before the upgrade"
        )


def read_state(connection: sqlite3.Connection, key: str) -> str | None:
    row = connection.execute("SELECT value FROM state WHERE key = ?", (key,)).fetchone()
    return row[0] if row else None


def read_layouts(connection: sqlite3.Connection) -> dict[int, Layout]:
    return {number: _layout(text) for number, text in connection.execute("SELECT * FROM layouts ORDER BY id")}


@lru_cache(maxsize=32)
def _layout(text: str) -> Layout:
    try:
        return Layout.from_json(text)
    except (ValueError, TypeError, KeyError) as error:
        raise DamageError("a layout is unreadable") from error


def newest_id(connection: sqlite3.Connection) -> int:
    tables = ("samples", "events", "changes", "pictures")
    return max(connection.execute(f"SELECT max(id) FROM {table}").fetchone()[0] or 0 for table in tables)
