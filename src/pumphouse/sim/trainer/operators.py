"""Operators who play a lesson with no person. They see the console, and act as a trainee would."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pumphouse.plant.errors import InputError
from pumphouse.sim.trainer.acts import Act
from pumphouse.sim.trainer.conditions import Condition, Sight
from pumphouse.sim.trainer.field_work import JOBS
from pumphouse.sim.trainer.lesson import Habit
from pumphouse.sim.trainer.session import Deed, Session, beat_s

REACTION_S = 30.0  # from seeing a thing to the first action
ACTION_S = 10.0  # from one action to the next

OperatorName = Literal["model", "idle", "mistake"]

ACKNOWLEDGING = Habit(
    lambda sight: any(not alarm.acknowledged for alarm in sight.view.alarms),
    [Act("acknowledge")],
    repeat=True,
)


@dataclass(slots=True)
class _Task:
    habit: Habit
    steps: deque[Act | Condition] = field(default_factory=deque)  # still to do
    ready_s: float = 0.0
    begun: bool = False


class Operator:
    """It is given a `Sight` and nothing else, so it cannot know more than a trainee does."""

    def __init__(self, habits: Sequence[Habit]) -> None:
        self._tasks = [_Task(habit) for habit in (ACKNOWLEDGING, *habits)]

    def decide(self, sight: Sight) -> Act | None:
        now_s = round(sight.minute * 60)
        for task in self._tasks:
            if not task.steps and (task.habit.repeat or not task.begun) and task.habit.when(sight):
                task.steps, task.ready_s, task.begun = deque(task.habit.steps), now_s + REACTION_S, True
        for task in self._tasks:
            if not task.steps or now_s < task.ready_s:
                continue
            step = task.steps[0]
            if not isinstance(step, Act):
                if step(sight):
                    task.steps.popleft()
                    task.ready_s = now_s + REACTION_S
            elif not (step.action in JOBS and sight.field_work):
                task.steps.popleft()
                task.ready_s = (
                    now_s + ACTION_S + (60 * JOBS[step.action].minutes if step.action in JOBS else 0)
                )
                return step
        return None


def play(session: Session, name: OperatorName, instructions: Sequence[Deed] = ()) -> Session:
    """To the end. `instructions` are an instructor's deeds, for the operator to meet as the trainee did."""
    if name == "mistake" and not session.lesson.habits[name]:
        raise InputError(f"{session.lesson.name} has no [[mistake]] rules; add some, or use another operator")
    operator = None if name == "idle" else Operator(session.lesson.habits[name])
    waiting = deque(instructions)
    for look_s in _looks_s(session):
        while waiting and waiting[0].time_s <= look_s:
            session.act(waiting[0].time_s, waiting.popleft().act)
        session.advance_to(look_s + session.lesson.station.control.scan_s / 2)
        if operator and (act := operator.decide(session.sight())):
            session.act(look_s, act)
    session.advance_to(session.end_s)
    return session


def _looks_s(session: Session) -> Iterator[float]:
    every_s = beat_s(session.lesson)
    return (
        every_s * beat for beat in range(int(session.time_s // every_s), int(session.end_s // every_s) + 1)
    )
