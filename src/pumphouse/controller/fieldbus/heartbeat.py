"""A rack's heartbeat register, which also shows whether another controller is driving it."""

import random

LARGEST = 0xFFFF
STILL_READS = 4
RIVAL_BEATS = 2


class Heartbeat:
    """A controller that reads a value it did not write falls silent and listens.

    A value that stays still was left by a controller that has gone. One that keeps moving has a live owner.
    Of two that start together, whichever wrote last reads its own value back and goes on. Zero is never
    written, so it means that nobody is there.
    """

    def __init__(self, listen_s: float) -> None:
        self._listen_s = listen_s * random.uniform(1, 1.25)  # so that two listeners do not resume in step
        self._next = random.randint(1, LARGEST)
        self._ours = {0}  # more than one after a write that went unanswered
        self._foreign: int | None = None
        self._foreign_at_s = 0.0
        self._still_reads = 0
        self._foreign_beats = 0
        self.has_beaten = False

    @property
    def listening(self) -> bool:
        return self._foreign is not None

    @property
    def has_rival(self) -> bool:
        return self._foreign_beats >= RIVAL_BEATS

    def beat(self) -> int:
        """The next value to write."""
        self._next = self._next % LARGEST + 1
        self._ours.add(self._next)
        self.has_beaten = True
        return self._next

    def hear(self, value: int, now_s: float) -> None:
        if value == self._foreign:
            self._still_reads += 1
        elif value not in self._ours:
            self._foreign_beats += self.listening
            self._foreign, self._foreign_at_s, self._still_reads = value, now_s, 0
        is_still = self._still_reads >= STILL_READS and now_s - self._foreign_at_s >= self._listen_s
        if value in self._ours or is_still:
            self._ours, self._foreign, self._foreign_beats = {0, value}, None, 0
