"""The rack's heartbeat watchdog. It owns no clock and no outputs: it says when they must drop."""

import math
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(slots=True)
class Watchdog:
    """Armed by the first write or heartbeat. Once expired, it holds outputs off until all-off is written.

    >>> watchdog = Watchdog(timeout_s=20)
    >>> watchdog.beat(5)
    >>> watchdog.check(24), watchdog.check(25), watchdog.check(26)
    (False, True, False)
    >>> watchdog.accept({"P1.motor.run": True}, 30), watchdog.accept({"P1.motor.run": False}, 31)
    (False, True)
    """

    timeout_s: float
    beat_at_s: float | None = None
    expired: bool = False

    @property
    def expires_at_s(self) -> float:
        """Infinite before it is armed and after it has expired."""
        return math.inf if self.beat_at_s is None or self.expired else self.beat_at_s + self.timeout_s

    def beat(self, now_s: float) -> None:
        self.beat_at_s = now_s

    def check(self, now_s: float) -> bool:
        """Whether it has just expired, so that the outputs must drop now."""
        if now_s < self.expires_at_s:
            return False
        self.expired = True
        return True

    def accept(self, outputs: Mapping[str, bool], now_s: float) -> bool:
        """Whether a write of the rack's outputs may reach the plant."""
        if self.expired and any(outputs.values()):
            return False
        if self.expired or self.beat_at_s is None:
            self.expired, self.beat_at_s = False, now_s
        return True
