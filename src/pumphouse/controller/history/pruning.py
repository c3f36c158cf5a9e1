"""Keeping the journal within its size. The oldest go first, and events outlast samples."""

import sqlite3

SLACK = 0.95  # prune this far below the bound, so that it is seldom needed
_LAST_OF_EACH_TAG = "SELECT max(id) FROM changes WHERE id <= :cut GROUP BY tag"

# Table, which of its rows, their rough size in bytes, their share of the journal, and which are spared.
SHARES = (
    ("samples", "summarised", "length(data) + 50", 0.62, ""),
    ("summaries", "width_s = 60", "length(data) + 50", 0.13, ""),
    ("summaries", "width_s = 600", "length(data) + 50", 0.03, ""),
    ("summaries", "width_s > 600", "length(data) + 50", 0.04, ""),
    ("events", "1", "length(text) + length(phrase) + length(data) + 90", 0.10, ""),
    ("changes", "1", "80", 0.03, _LAST_OF_EACH_TAG),  # they give each signal's state at the start
    ("pictures", "1", "length(data) + 20", 0.045, ""),
    ("command_ids", "1", "2 * length(name) + 30", 0.005, ""),
)


def used_bytes(connection: sqlite3.Connection) -> int:
    pages, free, page_bytes = (
        connection.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("page_count", "freelist_count", "page_size")
    )
    return int((pages - free) * page_bytes)


def prune(connection: sqlite3.Connection, max_bytes: int) -> None:
    """Freed pages are used again, so the file stops growing."""
    if used_bytes(connection) <= max_bytes:
        return
    budget = 2.0 * max_bytes  # what some tables leave of their shares, the others may keep
    while used_bytes(connection) > SLACK * max_bytes and budget > 0.1 * max_bytes:
        for table, rows, size, share, spared in SHARES:
            sizes = f"SELECT id, sum({size}) OVER (ORDER BY id DESC) AS newer FROM {table} WHERE {rows}"
            (cut,) = connection.execute(
                f"SELECT max(id) FROM ({sizes}) WHERE newer > ?", (share * budget,)
            ).fetchone()
            connection.execute(
                f"DELETE FROM {table} WHERE id <= :cut AND {rows} AND id NOT IN ({spared})", {"cut": cut or 0}
            )
        budget *= 0.9
