"""A `transitions` machine that the scan steps, with its position kept in plain data."""

from collections.abc import Iterable, Sequence

from transitions import Machine

from pumphouse.controller.logic.state import Progress
from pumphouse.controller.logic.tick import Tick

Move = tuple[str, str, str]  # trigger, from, to


class Sequencer:
    def __init__(self, steps: Sequence[str], moves: Iterable[Move], progress: Progress) -> None:
        self.progress = progress
        self._model = _Position(self)
        self.machine = Machine(
            model=self._model,
            states=list(steps),
            transitions=[list(move) for move in moves],
            initial=progress.step,
            auto_transitions=False,
        )

    def fire(self, trigger: str) -> None:
        """Raises MachineError on a move that the table does not list."""
        self.machine.events[trigger].trigger(self._model)

    def start_clock(self, tick: Tick, limit_s: float | None) -> None:
        self.progress.entered_s = tick.now_s
        self.progress.deadline_s = None if limit_s is None else tick.now_s + limit_s

    def overdue(self, tick: Tick) -> bool:
        return self.progress.deadline_s is not None and tick.reached(self.progress.deadline_s)

    def extend(self, extra_s: float) -> None:
        if self.progress.deadline_s is not None:
            self.progress.deadline_s += extra_s


class _Position:
    """The model that `transitions` decorates with methods, so that `Progress` stays plain."""

    def __init__(self, owner: Sequencer) -> None:
        self._owner = owner

    @property
    def state(self) -> str:
        return self._owner.progress.step

    @state.setter
    def state(self, step: str) -> None:
        self._owner.progress.step = step
