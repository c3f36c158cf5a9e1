"""Keeping the journal within its size. The oldest detail goes first; events and hourly trends outlast it."""

import sqlite3

SLACK = 0.97  # prune this far below the bound, so that it is seldom needed
STEPS = 50  # in which all the detail would be dropped

# Table, which of its rows, their rough size in bytes, and the most of the journal that they may take.
LONG_LIVED = (
    ("events", "1", "length(text) + length(phrase) + length(data) + 90", 0.10),
    ("summaries", "width_s >= 3600", "length(data) + 50", 0.05),
    ("command_ids", "1", "2 * length(name) + 30", 0.005),
)
# The last picture, and each signal's last change, give the state at the start of what remains.
DROP_DETAIL = (
    "DELETE FROM samples WHERE id <= :cut AND summarised",
    "DELETE FROM pictures WHERE id < (SELECT max(id) FROM pictures WHERE id <= :cut)",
    "DELETE FROM changes WHERE id <= :cut"
    " AND id NOT IN (SELECT max(id) FROM changes WHERE id <= :cut GROUP BY tag)",
    "DELETE FROM summaries WHERE width_s < 3600 AND NOT EXISTS (SELECT 1 FROM samples"
    " WHERE time_ms >= summaries.time_ms AND time_ms < summaries.time_ms + 1000 * width_s)",
)


def used_bytes(database: sqlite3.Connection) -> int:
    pages, free, page_bytes = (
        database.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("page_count", "freelist_count", "page_size")
    )
    return int((pages - free) * page_bytes)


def prune(database: sqlite3.Connection, max_bytes: int, newest_id: int) -> None:
    """Freed pages are used again, so the file stops growing."""
    if used_bytes(database) <= max_bytes:
        return
    for table, rows, size, share in LONG_LIVED:
        sizes = f"SELECT id, sum({size}) OVER (ORDER BY id DESC) AS newer FROM {table} WHERE {rows}"
        cut = f"SELECT max(id) FROM ({sizes}) WHERE newer > ?"
        database.execute(f"DELETE FROM {table} WHERE {rows} AND id <= ({cut})", (share * max_bytes,))
    oldest_id = database.execute("SELECT min(id) FROM samples").fetchone()[0] or 0
    for step in range(1, STEPS + 1):
        if used_bytes(database) <= SLACK * max_bytes:
            return
        for statement in DROP_DETAIL:
            database.execute(statement, {"cut": oldest_id + (newest_id - oldest_id) * step // STEPS})
