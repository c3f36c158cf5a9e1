"""An attempt, marked against the lesson's objectives and against the model operator's run."""

from collections.abc import Mapping
from dataclasses import dataclass

from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.plant.lake import Storage
from pumphouse.sim.trainer.acts import INSTRUCTORS_ACTIONS
from pumphouse.sim.trainer.operators import play
from pumphouse.sim.trainer.session import Session

OBJECTIVE_POINTS = 50
PASS_MARK = 60


@dataclass(frozen=True, slots=True)
class Criterion:
    """Full points up to `grace` worse than the model operator, falling to none over a further `span`."""

    points: int
    grace: float
    span: float
    advice: Phrase


@dataclass(frozen=True, slots=True)
class Mark:
    measure: str
    points: float
    out_of: int
    advice: Phrase


@dataclass(frozen=True, slots=True)
class Result:
    score: int
    measures: Mapping[str, float]
    model_measures: Mapping[str, float]
    objectives_met: list[bool]
    marks: list[Mark]

    @property
    def passed(self) -> bool:
        return self.score >= PASS_MARK


def model_run(attempt: Session) -> Session:
    """With the same seed, and whatever the instructor did in the attempt."""
    instructions = [deed for deed in attempt.deeds if deed.act.action in INSTRUCTORS_ACTIONS]
    return play(Session(attempt.lesson, attempt.seed), "model", instructions)


def assess(attempt: Session, model: Session) -> Result:
    """Missing any objective halves the score, which puts it below the pass mark."""
    measures, par = attempt.tally.measures(), model.tally.measures()
    met = [objective.is_met_by(measures[objective.measure]) for objective in attempt.lesson.file.objectives]
    area_m2 = Storage(attempt.lesson.station.lake).area_m2(par["peak_lake_m"])
    marks = []
    for name, criterion in _criteria(par, area_m2).items():
        lost = min(1.0, max(0.0, measures[name] - par[name] - criterion.grace) / criterion.span)
        marks.append(Mark(name, round(criterion.points * (1 - lost), 1), criterion.points, criterion.advice))
    points = OBJECTIVE_POINTS * sum(met) / len(met) + sum(mark.points for mark in marks)
    return Result(round(points if all(met) else points / 2), measures, par, met, marks)


def _criteria(par: Mapping[str, float], area_m2: float) -> dict[str, Criterion]:
    # What matters is centimetres in a wet well and millimetres in a lake: a share of the water moved.
    moved_m = max((par["pumped_m3"] + par["gravity_m3"]) / area_m2, 0.002)
    span_m, energy_kwh = min(moved_m / 4, 0.3), max(par["shaft_kwh"], 1.0)
    return {
        "peak_lake_m": Criterion(
            12, span_m / 10, span_m, say("Get the water moving sooner, and keep more of it moving.")
        ),
        "cavitation_s": Criterion(
            8, 30, 300, say("Watch the well level and the NPSH margin, and act before the margin is gone.")
        ),
        "response_s": Criterion(
            10, 30, 600, say("Acknowledge each alarm as it sounds, then read its cause and what to do.")
        ),
        "starts": Criterion(
            6, 0, max(3, par["starts"] / 2), say("Each start heats a motor. Start only what you need, once.")
        ),
        "refused_commands": Criterion(
            4, 0, 4, say("Read what stands in a command's way before you confirm it.")
        ),
        "shaft_kwh": Criterion(
            4,
            energy_kwh / 20,
            energy_kwh / 4,
            say("Run no more pumps than needed, arranged to suit the lift."),
        ),
        "hints": Criterion(6, 0, 3, say("Try it again without the hints.")),
    }
