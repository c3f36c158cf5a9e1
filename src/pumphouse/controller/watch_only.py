"""The logic as an onlooker, for commissioning beside whatever drives the plant now."""

from collections.abc import Sequence
from dataclasses import replace

from pumphouse.controller.logic.memory import GroupMemory, Memory
from pumphouse.controller.logic.messages import Command, Event, Inputs, Reply, Scan
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.scan import Logic
from pumphouse.controller.logic.view import StationView
from pumphouse.plant.station import Station

HARMLESS = frozenset({"acknowledge", "shelve", "unshelve"})
REFUSAL = say("This controller only watches, and moves nothing")


class WatchingLogic(Logic):
    """Every group is in local, and the outputs shown are those read back from the racks."""

    def __init__(self, station: Station, memory: Memory | None) -> None:
        self._inherited = memory or Memory()
        self._read_back: dict[str, bool] = {}
        super().__init__(station, Memory(groups={name: GroupMemory("local") for name in station.groups}))

    def memory(self) -> Memory:
        """Watching leaves the stored modes and latches alone. The motors, though, may have run meanwhile."""
        return replace(self._inherited, at_s=self.state.memory.at_s, outdated=True)

    def view(self) -> StationView:
        view = super().view()
        inputs = {tag: value for tag, value in view.signals.items() if tag in self.input_tags}
        return replace(view, signals=inputs | self._read_back)

    def scan(self, now_s: float, inputs: Inputs, commands: Sequence[Command] = ()) -> Scan:
        self._read_back = {
            tag: bool(value) for tag, value in inputs.values.items() if tag not in self.input_tags
        }
        self._expect_only_what_is_called_for()
        scan = super().scan(now_s, inputs, [command for command in commands if command.action in HARMLESS])
        answers, refused = iter(scan.replies), Reply(False, REFUSAL)
        events = [event for event in scan.events if event.kind != "sluice"]  # it moved no sluice
        events += [_refusal(now_s, command) for command in commands if command.action not in HARMLESS]
        replies = [next(answers) if command.action in HARMLESS else refused for command in commands]
        return Scan(self._read_back, events, replies)

    def _expect_only_what_is_called_for(self) -> None:
        """Or the sluice and auxiliaries would be blamed for ignoring outputs that were never written."""
        called = [
            tag.removesuffix(".run")
            for tag, is_on in self._read_back.items()
            if is_on and tag.endswith(".run")
        ]
        self.state.running_auxiliaries = [name for name in called if "." not in name]
        self.state.memory.sluice_mode = "open" if self._read_back.get("sluice.open") else "shut"


def _refusal(now_s: float, command: Command) -> Event:
    data: dict[str, str | float | bool] = {"source": command.source, "user": command.user, "done": False}
    data |= {"value": "" if command.value is None else str(command.value), "note": command.note}
    text = say("Refused: {why}", why=REFUSAL)
    return Event(now_s, "command", command.target or "station", command.action, text, data)
