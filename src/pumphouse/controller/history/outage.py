"""A server's absence becomes an alarm only once it has lasted."""

import logging
import time

from pumphouse.controller.logic.messages import Trouble
from pumphouse.controller.logic.phrase import Phrase

log = logging.getLogger(__name__)


class Outage:
    def __init__(self, trouble: Trouble, alarm_after_s: float) -> None:
        self._trouble, self._alarm_after_s = trouble, alarm_after_s
        self._failing: tuple[float, Phrase] | None = None

    def failed(self, why: Phrase) -> None:
        if not self._failing:
            log.warning("%s; trying again", why)
        self._failing = (self._failing[0] if self._failing else time.monotonic(), why)

    def ended(self) -> None:
        if self._failing:
            log.info("%s has ended", self._trouble)
        self._failing = None

    def report(self, troubles: dict[Trouble, Phrase]) -> None:
        failing = self._failing
        if failing and time.monotonic() - failing[0] >= self._alarm_after_s:
            troubles[self._trouble] = failing[1]
        else:
            troubles.pop(self._trouble, None)
