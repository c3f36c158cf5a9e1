"""The logic's memory as it is stored, and how long the controller has been down since."""

import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pydantic import TypeAdapter

from pumphouse.controller.history.stored_forms import KEEP_INFINITY
from pumphouse.controller.logic.memory import Memory


@dataclass(frozen=True, slots=True)
class Uptime:
    boot: str  # empty where the system does not name its boots
    seconds: float

    @classmethod
    def now(cls) -> "Uptime":
        return cls(_boot(), time.clock_gettime(time.CLOCK_BOOTTIME) if _boot() else 0.0)

    def since(self, earlier: "Uptime") -> float:
        """Never more than the truth, since it counts as motors' rest. The wall clock has no say.

        >>> Uptime("a", 500).since(Uptime("a", 480)), Uptime("b", 35).since(Uptime("a", 480))
        (20, 35)
        """
        if not earlier.boot:
            return 0
        return max(0, self.seconds - earlier.seconds) if self.boot == earlier.boot else self.seconds


@cache
def _boot() -> str:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return ""


@cache
def _checkpoints() -> TypeAdapter[tuple[Memory, Uptime]]:
    return TypeAdapter(tuple[Memory, Uptime], config=KEEP_INFINITY)


def checkpoint_json(memory: Memory) -> str:
    return _checkpoints().dump_json((memory, Uptime.now())).decode()


def parse_checkpoint(text: str) -> tuple[Memory, float]:
    """The memory, and the seconds that have surely passed since it was taken."""
    memory, uptime = _checkpoints().validate_json(text)
    return memory, Uptime.now().since(uptime)
