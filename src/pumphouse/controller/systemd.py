"""Tells systemd that scans are completing, by the protocol of sd_notify(3)."""

import math
import os
import socket
import time
from contextlib import suppress

from pumphouse.controller.loop import ScanRecord

FEED_EVERY_S = 0.5


class Notifier:
    """An observer of the scan: ready after the first, and silent once they stop. Idle outside systemd."""

    def __init__(self) -> None:
        address = os.environ.get("NOTIFY_SOCKET", "")
        self._address = f"\0{address[1:]}" if address.startswith("@") else address
        self._fed_at_s = -math.inf
        self._is_ready = False

    def __call__(self, record: ScanRecord) -> None:
        if (now_s := time.monotonic()) - self._fed_at_s >= FEED_EVERY_S:
            self._fed_at_s = now_s
            self._is_ready |= self.send("WATCHDOG=1" if self._is_ready else "READY=1\nWATCHDOG=1")

    def send(self, message: str) -> bool:
        if self._address:
            with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
                channel.setblocking(False)
                return bool(channel.sendto(message.encode(), self._address))
        return False
