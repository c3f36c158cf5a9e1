"""The rack with no socket, for batch runs and the trainer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from pumphouse.sim.rack.watchdog import Watchdog


class Wired(Protocol):
    """What a rack needs of the plant at its terminals."""

    @property
    def link_up(self) -> bool: ...

    def read(self) -> dict[str, float]: ...

    def write(self, outputs: Mapping[str, bool]) -> None: ...

    def advance(self, dt_s: float) -> object: ...

    def quiet_s(self) -> float: ...


@dataclass(slots=True)
class DirectRack:
    """A stride stands for many scans, so the heartbeat runs through one if a write came just before it."""

    plant: Wired
    watchdog: Watchdog
    now_s: float = 0.0
    outputs: dict[str, bool] = field(default_factory=dict)  # at the terminals; empty before the first write
    beating: bool = False

    def read(self) -> dict[str, float] | None:
        """The inputs, or None while the link is down."""
        return self.plant.read() if self.plant.link_up else None

    def write(self, outputs: Mapping[str, bool]) -> None:
        """Every output, and a heartbeat with them. An empty mapping writes nothing."""
        if not outputs or not self.plant.link_up:
            return
        self.beating = True
        self.watchdog.beat(self.now_s)
        if self.watchdog.accept(outputs, self.now_s) and outputs != self.outputs:
            self._drive(dict(outputs))

    def advance(self, dt_s: float) -> None:
        end_s = self.now_s + dt_s
        if self.beating:
            self.watchdog.beat(end_s)
        elif (expires_at_s := self.watchdog.expires_at_s) <= end_s:
            self.plant.advance(expires_at_s - self.now_s)
            self.watchdog.check(expires_at_s)
            self._drive(dict.fromkeys(self.outputs, False))
            dt_s = end_s - expires_at_s
        if dt_s > 0:
            self.plant.advance(dt_s)
        self.now_s, self.beating = end_s, False

    def quiet_s(self) -> float:
        """How long a stride may be before the plant or the watchdog does something."""
        return min(
            self.plant.quiet_s(), math.inf if self.beating else self.watchdog.expires_at_s - self.now_s
        )

    def _drive(self, outputs: dict[str, bool]) -> None:
        self.outputs = outputs
        self.plant.write(outputs)
