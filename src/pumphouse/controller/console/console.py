"""What the console shows. Every field may be changed while it is being served."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Literal, Protocol

from pumphouse.controller.console.outlook import Outlook
from pumphouse.controller.console.wear import WearTrend
from pumphouse.controller.logic.messages import Command, Event, Reply
from pumphouse.controller.logic.phrase import Phrase
from pumphouse.controller.logic.view import StationView
from pumphouse.plant.station import Station

if TYPE_CHECKING:
    from pumphouse.controller.console.routes import Route
    from pumphouse.controller.history.queries import History
    from pumphouse.controller.loop import Clock, Health

SCAN_OVERDUE_S = 5.0

Mark = Literal["demo", "watch-only", "training", "replay"]


class Scanning(Protocol):
    """As much of a `Controller` as the console uses."""

    @property
    def station(self) -> Station: ...

    @property
    def health(self) -> "Health": ...

    @property
    def clock(self) -> "Clock": ...

    def view(self) -> StationView: ...

    async def submit(self, command: Command) -> Reply: ...


@dataclass(frozen=True, slots=True)
class Extension:
    """Routes and pages that another part adds. It is read once, when serving begins."""

    routes: Sequence["Route"] = ()
    static: Path | None = None  # served under /static/extension/
    script: str | None = None  # a module there, whose `start` the operator's page calls
    state: Callable[[], object] = lambda: None  # sent to browsers as `extension`, on every tick


@dataclass(slots=True)
class Console:
    controller: Scanning
    history: "History"
    mark: Mark | None = None  # a banner that says this is not the live station under control
    paused: bool = False
    extension: Extension = field(default_factory=Extension)
    note: Callable[[Event], None] = lambda event: None  # into the journal
    outlook: Callable[[], Outlook | None] = lambda: None  # called on the event loop
    wear: Callable[[str], WearTrend | None] = lambda pump: None  # called in a thread, one call at a time

    def audit(self, code: str, text: Phrase, user: str) -> None:
        self.note(Event(self.controller.clock.now_s(), "system", "station", code, text, {"user": user}))

    @property
    def is_scanning(self) -> bool:
        scanned_at_s = self.controller.health.scanned_at_s
        return self.paused or (scanned_at_s is not None and monotonic() - scanned_at_s < SCAN_OVERDUE_S)
