"""Logging for the commands that keep running."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import QueueHandler
from queue import Full, Queue
from threading import Thread

MAX_WAITING_LINES = 1000
FLUSH_S = 1.0


class _Dropping(QueueHandler):
    def enqueue(self, record: logging.LogRecord) -> None:
        with suppress(Full):
            super().enqueue(record)


@contextmanager
def logging_to_stderr() -> Iterator[None]:
    """Lines go out through a thread, so a paused terminal or a full pipe cannot hold up a scan."""
    waiting: Queue[logging.LogRecord | None] = Queue(MAX_WAITING_LINES)
    handler, writer = _Dropping(waiting), Thread(target=_write, args=(waiting,), name="log", daemon=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.getLogger().addHandler(handler)
    logging.getLogger("pumphouse").setLevel(logging.INFO)
    writer.start()
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)
        logging.getLogger("pumphouse").setLevel(logging.NOTSET)
        with suppress(Full):
            waiting.put_nowait(None)
        writer.join(FLUSH_S)


def _write(waiting: Queue[logging.LogRecord | None]) -> None:
    while record := waiting.get():
        with suppress(OSError):
            print(record.getMessage(), file=sys.stderr, flush=True)
