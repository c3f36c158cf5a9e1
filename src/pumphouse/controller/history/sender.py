"""Working through the journal's records that InfluxDB has not yet acknowledged, the newest first."""

import json
import logging
from collections.abc import Sequence
from pathlib import Path

from pumphouse.controller.history.database import newest_id, read_state, reading
from pumphouse.controller.history.influx import MAX_LINES, Influx
from pumphouse.controller.history.lines import lines_between
from pumphouse.plant.station.telemetry import InfluxSettings

LIVE_RECORDS = 30
REJECTED_FILE_NAME = "influx-rejected.txt"
MAX_REJECTED_BYTES = 5_000_000

log = logging.getLogger(__name__)


class Sender:
    """Every id up to `_head` has been sent, except those in `_gaps`."""

    def __init__(self, path: Path, settings: InfluxSettings, pumps: int) -> None:
        self._path = path
        self._influx = Influx(settings, self._set_aside)
        self._batch_records = max(LIVE_RECORDS, MAX_LINES // (pumps + 2))
        self.key = f"sent to {settings.url} {settings.database}"  # a new destination gets all of history
        self.rejected = 0
        self.refusal = ""
        with reading(path) as database:
            self._head, self._gaps = json.loads(read_state(database, self.key) or "[0, []]")
            self._newest = newest_id(database)

    @property
    def progress(self) -> str:
        """To store under `key`. If it is lost or late, records are sent again, which does no harm."""
        return json.dumps([self._head, self._gaps])

    @property
    def backlog(self) -> int:
        return int(max(0, self._newest - self._head) + sum(last - after for after, last in self._gaps))

    def send_some(self) -> bool:
        """Sends what is new, then one batch of the backlog. Returns whether anything was sent."""
        with reading(self._path) as database:
            self._newest = newest_id(database)
        if self._newest - self._head > self._batch_records:
            self._defer(self._newest - LIVE_RECORDS)
        sent = self._newest > self._head and self._send(self._head, self._newest)
        self._head = max(self._head, self._newest)
        if self._gaps:
            after, last = self._gaps[0]
            reached = min(last, max(after, self._pruned_up_to(after)) + self._batch_records)
            sent |= self._send(after, reached)
            self._gaps[:1] = [[reached, last]] if reached < last else []
        return sent

    def close(self) -> None:
        self._influx.close()

    def _defer(self, last: int) -> None:
        after = self._gaps.pop()[0] if self._gaps and self._gaps[-1][1] == self._head else self._head
        self._gaps.append([after, last])
        self._head = last

    def _pruned_up_to(self, after: int) -> int:
        with reading(self._path) as database:
            found = (
                database.execute(
                    f"SELECT {first} FROM {table} WHERE id > ? ORDER BY id LIMIT 1", (after,)
                ).fetchone()
                for table, first in (("samples", "first_id"), ("events", "id"), ("changes", "id"))
            )
            return int(min((row[0] - 1 for row in found if row), default=self._newest))

    def _send(self, after: int, last: int) -> bool:
        with reading(self._path) as database:
            lines = lines_between(database, after, last)
        self._influx.write(lines)
        return bool(lines)

    def _set_aside(self, lines: Sequence[str], why: str, count: int) -> None:
        file = self._path.with_name(REJECTED_FILE_NAME)
        if not self.rejected:
            log.warning("InfluxDB refused lines (%s); see %s", why, file)
        self.rejected, self.refusal = self.rejected + count, why
        try:
            if file.exists() and file.stat().st_size > MAX_REJECTED_BYTES:
                file.replace(file.with_suffix(".old"))
            with file.open("a", encoding="utf-8") as stream:
                print(f"# {why}", *lines, sep="\n", file=stream)
        except OSError as error:
            log.debug("%s cannot be written (%s); the lines are still in the journal", file, error)
