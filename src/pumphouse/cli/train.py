"""`pumphouse train`."""

import getpass
import os
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import typer

from pumphouse.cli.logs import logging_to_stderr
from pumphouse.cli.options import JsonOption, StationOption, notice, print_json, writing
from pumphouse.cli.run import PortOption
from pumphouse.cli.serving import NoBrowserOption, console_port, open_browser
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import load_station
from pumphouse.plant.station.telemetry import InfluxSettings
from pumphouse.sim.trainer.lesson import Lesson, load_lesson, shipped_lessons
from pumphouse.sim.trainer.operators import OperatorName, play
from pumphouse.sim.trainer.results import keep_result, read_results, trainee_name
from pumphouse.sim.trainer.scoring import Result, assess, model_run
from pumphouse.sim.trainer.session import Session
from pumphouse.sim.trainer.snapshot import Snapshot, load_snapshot, restore
from pumphouse.sim.trainer.tally import measure_label, measure_value


def train(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A shipped lesson, or a lesson file.")
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the shipped lessons.")] = False,
    results: Annotated[bool, typer.Option("--results", help="List the results that are kept.")] = False,
    operator: Annotated[OperatorName | None, typer.Option(help="Play the lesson without a person.")] = None,
    station: StationOption = None,
    seed: Annotated[int, typer.Option(help="For the instruments' noise.")] = 0,
    trainee: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose results; by default yours.")
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder for results and snapshots.")
    ] = None,
    resume: Annotated[Path | None, typer.Option(metavar="FILE", help="Carry on from a snapshot.")] = None,
    debrief: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --operator: write the debrief.")
    ] = None,
    language: Annotated[Literal["en", "ja"], typer.Option(help="Of --list and --debrief.")] = "en",
    influx_url: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Send each finished attempt to this InfluxDB, as simulated."),
    ] = None,
    port: PortOption = None,
    no_browser: NoBrowserOption = False,
    as_json: JsonOption = False,
) -> None:
    """Practise on the real console and controller, against the simulated plant."""
    trainee = None if trainee is None else trainee_name(trainee)
    if listing:
        return _list_lessons(language, as_json)
    if results:
        return _list_results(data or _usual_folder(), trainee, as_json)
    if name is None:
        raise InputError("name a lesson or a lesson file; `pumphouse train --list` shows the shipped ones")
    lesson = load_lesson(name, load_station(station))
    snapshot = load_snapshot(resume, lesson) if resume else None
    influx = lesson.station.influx.with_url(influx_url, "--influx-url") if influx_url else None
    if operator is None:
        if as_json or debrief:
            raise InputError(
                "--json and --debrief are for a lesson played without a person; add --operator model"
            )
        person = trainee or _login_name()
        return _serve(lesson, seed, person, data or _usual_folder(), influx, snapshot, port, no_browser)
    if debrief and debrief.resolve() in {path.resolve() for path in (Path(name), station, resume) if path}:
        raise InputError(f"--debrief: this run reads {debrief}; choose another name")
    attempt = play(
        restore(Session(lesson, snapshot.seed), snapshot) if snapshot else Session(lesson, seed), operator
    )
    model = attempt if operator == "model" and not snapshot else model_run(attempt)
    result = assess(attempt, model)
    if data or trainee:
        keep_result(data or _usual_folder(), trainee or operator, attempt, result)
    if debrief:
        from pumphouse.sim.trainer.debrief import Debrief

        with writing(debrief):
            debrief.write_text(
                Debrief(attempt, model, result, trainee or operator).html(language), encoding="utf-8"
            )
    if influx:
        from pumphouse.sim.trainer.logbook import send_to_influx

        send_to_influx(attempt, influx)
    return _print_result(lesson, result, as_json)


def _usual_folder() -> Path:
    return (
        Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "pumphouse" / "training"
    )


def _login_name() -> str:
    try:
        return trainee_name(getpass.getuser())
    except (InputError, KeyError, OSError):
        return "trainee"


def _serve(
    lesson: Lesson,
    seed: int,
    trainee: str,
    data: Path,
    influx: InfluxSettings | None,
    snapshot: Snapshot | None,
    port: int | None,
    no_browser: bool,
) -> None:
    from pumphouse.controller.supervision import run_until_signalled
    from pumphouse.sim.trainer.classroom import Enrolment
    from pumphouse.sim.trainer.server import serve_lesson

    async def serve() -> None:
        enrolment = Enrolment(lesson, seed, trainee, data, influx)
        async with serve_lesson(enrolment, console_port(port, lesson.station), snapshot) as served:
            print(f"Trainee:    {served.trainee_url}")
            print(f"Instructor: {served.instructor_url}")
            print(f"Results for {trainee} go to {data}. Ctrl-C ends the lesson.", flush=True)
            if not no_browser:
                open_browser(served.trainee_url)
            await served.playing

    with writing(data):  # now, and not after an hour's work
        (data / "results" / trainee).mkdir(parents=True, exist_ok=True)
    with logging_to_stderr():
        run_until_signalled(serve())


def _list_lessons(language: str, as_json: bool) -> None:
    lessons = [
        {
            "name": name,
            "difficulty": file.difficulty,
            "duration_min": file.duration_min,
            "title": file.title.spoken_in(language),
            "teaches": (file.teaches or file.title).spoken_in(language),
        }
        for name, file in shipped_lessons().items()
    ]
    if as_json:
        print_json({"scenarios": lessons})
        return
    print(f"{'Lesson':<17}{'Level':>5}{'Minutes':>9}  Teaches")
    for lesson in lessons:
        print("{name:<17}{difficulty:>5}{duration_min:>9g}  {teaches}".format_map(lesson))


def _list_results(data: Path, trainee: str | None, as_json: bool) -> None:
    records, complaints = read_results(data, trainee)
    for complaint in complaints:
        notice(complaint)
    if as_json:
        rows = [asdict(record) | {"lesson": record.attempt.lesson} for record in records]
        print_json({"results": [{key: row[key] for key in row if key != "attempt"} for row in rows]})
        return
    for record in records:
        verdict, when = "passed" if record.passed else "not passed", record.finished_at[:16].replace("T", " ")
        print(f"{when}  {record.attempt.lesson:<17}{record.score:>4}  {verdict:<11} {record.trainee}")
    if not records:
        print(f"There are no results in {data} yet.")


def _print_result(lesson: Lesson, result: Result, as_json: bool) -> None:
    outcomes = list(zip(lesson.file.objectives, result.objectives_met, strict=True))
    if as_json:
        objectives = [
            {
                "text": each.text.en,
                "measure": each.measure,
                "value": result.measures[each.measure],
                "met": met,
            }
            for each, met in outcomes
        ]
        print_json(
            {
                "score": result.score,
                "passed": result.passed,
                "objectives": objectives,
                "measures": result.measures,
            }
        )
        return
    for objective, met in outcomes:
        name = objective.measure
        figure = f"{measure_label(name)}: {measure_value(name, result.measures[name])}"
        print(f"{'met' if met else 'MISSED':<8}{objective.text.en} ({figure})")
    print(f"Score {result.score}: {'passed' if result.passed else 'not passed'}")
