"""The debrief: one page, which opens with no network."""

from collections.abc import Callable, Iterator
from datetime import timedelta

from pumphouse.controller.console.language import catalogue
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.plant.html_page import COLOURS, Block, Grid, Heading, Plot, html_page, plot_text
from pumphouse.sim.trainer.schema import Objective
from pumphouse.sim.trainer.scoring import OBJECTIVE_POINTS, PASS_MARK, Result
from pumphouse.sim.trainer.session import Session
from pumphouse.sim.trainer.tally import Sample, measure_label, measure_value

MAX_POINTS = 3000
MAX_TIMELINE = 1000

WHO = {
    "instructor": say("Scenario"),
    "operator": say("Operator"),
    "field": say("Field work"),
    "station": say("Station"),
}
PLOTS: tuple[tuple[Phrase, Callable[[Sample], float]], ...] = (
    (say("Pumped flow, m³/min"), lambda sample: 60 * sample.flow_m3_s),
    (say("Lake level, m"), lambda sample: sample.lake_m),
    (say("Well level, m"), lambda sample: sample.well_m),
    (say("Level difference, m"), lambda sample: sample.river_m - sample.lake_m),
)


def limit_wording(objective: Objective) -> Phrase:
    name, least, most = objective.measure, objective.at_least, objective.at_most
    low, high = measure_value(name, least or 0), measure_value(name, most or 0)
    if least is None:
        return say("{measure}: at most {high}", measure=measure_label(name), high=high)
    if most is None:
        return say("{measure}: at least {low}", measure=measure_label(name), low=low)
    return say("{measure}: from {low} to {high}", measure=measure_label(name), low=low, high=high)


class Debrief:
    def __init__(
        self, attempt: Session, model: Session, result: Result, trainee: str, rewinds: int = 0
    ) -> None:
        self.result = result
        self._attempt, self._model, self._trainee, self._rewinds = attempt, model, trainee, rewinds
        self._file = attempt.lesson.file

    def html(self, language: str) -> str:
        def words(phrase: Phrase) -> str:
            return phrase.render(catalogue(language))

        title = say("Training debrief: {title}", title=self._file.title.spoken_in(language))
        blocks = [
            *self._verdict(words, language),
            *self._advice(words, language),
            *self._marks(words, language),
            *self._plots(words),
            Heading(words(say("Timeline"))),
            *_timeline(self._attempt, words),
            Heading(words(say("What the model operator did"))),
            *_timeline(self._model, words, only=("operator", "field")),
        ]
        return html_page(words(title), blocks).replace('lang="en"', f'lang="{language}"', 1)

    def _verdict(self, words: Callable[[Phrase], str], language: str) -> Iterator[Block]:
        result, lesson = self.result, self._attempt.lesson
        verdict = (
            say("Passed, with {score} out of 100") if result.passed else say("Not passed: {score} out of 100")
        )
        yield Heading(words(verdict.about(score=result.score)))
        if self._file.teaches:
            yield self._file.teaches.spoken_in(language)
        facts = (
            (say("Trainee"), self._trainee),
            (say("Simulated station"), lesson.station.name),
            (say("Lesson and seed"), f"{lesson.name}, {self._attempt.seed}"),
            (say("Rewinds"), self._rewinds),
        )
        yield Grid([(words(label), value) for label, value in facts])

    def _advice(self, words: Callable[[Phrase], str], language: str) -> Iterator[Block]:
        outcomes = zip(self._file.objectives, self.result.objectives_met, strict=True)
        advice = [(each.advice or each.text).spoken_in(language) for each, met in outcomes if not met]
        worst_first = sorted(self.result.marks, key=lambda mark: mark.points - mark.out_of)
        advice += [words(mark.advice) for mark in worst_first if mark.points <= mark.out_of - 1]
        yield Heading(words(say("What to do differently")))
        yield from advice or [words(say("Nothing: the model operator did no better."))]

    def _marks(self, words: Callable[[Phrase], str], language: str) -> Iterator[Block]:
        result, compared = self.result, [words(say("You")), words(say("Model operator"))]

        def both(name: str) -> list[str]:
            return [words(measure_value(name, run[name])) for run in (result.measures, result.model_measures)]

        yield Heading(words(say("Objectives")))
        yield Grid(
            [
                (
                    objective.text.spoken_in(language),
                    words(limit_wording(objective)),
                    *both(objective.measure),
                    words(say("✓ Met") if met else say("✗ Missed")),
                )
                for objective, met in zip(self._file.objectives, result.objectives_met, strict=True)
            ],
            [words(say("Objective")), words(say("Judged by")), *compared, words(say("Outcome"))],
        )
        yield Heading(words(say("Score")))
        met, count = sum(result.objectives_met), len(result.objectives_met)
        points = f"{OBJECTIVE_POINTS * met / count:.3g} / {OBJECTIVE_POINTS}"
        yield Grid(
            [
                (words(say("Objectives")), f"{met} / {count}", "", points),
                *(
                    (
                        words(measure_label(mark.measure)),
                        *both(mark.measure),
                        f"{mark.points:g} / {mark.out_of}",
                    )
                    for mark in result.marks
                ),
            ],
            [words(say("Judged by")), *compared, words(say("Points"))],
        )
        yield words(say("Missing any objective halves the score. The pass mark is {mark}.", mark=PASS_MARK))

    def _plots(self, words: Callable[[Phrase], str]) -> Iterator[Block]:
        yield Heading(words(say("Your run beside the model operator's")))
        is_long = self._attempt.end_s > 6 * 3600
        unit_s, x_title = (3600, say("Hours")) if is_long else (60, say("Minutes"))
        runs = (
            (self._attempt, say("You"), {"color": COLOURS[0]}),
            (self._model, say("Model operator"), {"color": COLOURS[1], "dash": "dash"}),
        )
        for title, read in PLOTS:
            traces = []
            for run, name, line in runs:
                samples = run.tally.samples[:: 1 + len(run.tally.samples) // MAX_POINTS]
                x = [round(sample.time_s / unit_s, 3) for sample in samples]
                y = [round(read(sample), 5) for sample in samples]
                traces.append({"x": x, "y": y, "name": plot_text(words(name)), "mode": "lines", "line": line})
            layout = {
                "xaxis": {"title": {"text": words(x_title)}},
                "yaxis": {"title": {"text": words(title)}},
                "margin": {"t": 10, "b": 45},
            }
            yield Plot({"data": traces, "layout": layout}, 260)


def _timeline(
    run: Session, words: Callable[[Phrase], str], only: tuple[str, ...] = tuple(WHO)
) -> Iterator[Block]:
    entries = [entry for entry in run.timeline if entry.who in only]
    yield Grid(
        [
            (timedelta(seconds=round(entry.time_s)), words(WHO[entry.who]), words(entry.text))
            for entry in entries[:MAX_TIMELINE]
        ],
        [words(say("Time")), words(say("Who")), words(say("What happened"))],
    )
    if len(entries) > MAX_TIMELINE:
        yield words(say("{count} later lines are left out.", count=len(entries) - MAX_TIMELINE))
