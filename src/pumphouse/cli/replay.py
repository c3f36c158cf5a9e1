"""`pumphouse replay`."""

from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.logs import logging_to_stderr
from pumphouse.cli.options import StationOption, notice, writing
from pumphouse.cli.run import PortOption
from pumphouse.cli.serving import NoBrowserOption, console_port, open_browser
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station, load_station


def replay(
    journal: Annotated[Path, typer.Argument(metavar="JOURNAL", help="A data folder, or a journal's file.")],
    station_file: StationOption = None,
    start: Annotated[str | None, typer.Option("--from", metavar="TIME", help="The period's start.")] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="TIME", help="The period's end.")] = None,
    lesson: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the period as a new lesson instead.")
    ] = None,
    port: PortOption = None,
    no_browser: NoBrowserOption = False,
) -> None:
    """Step through a period of a journal in the console, or turn it into a lesson."""
    from pumphouse.controller.supervision import run_until_signalled
    from pumphouse.sim.replay.lesson_maker import make_lesson
    from pumphouse.sim.replay.player import serve_recording
    from pumphouse.sim.replay.recording import Recording

    station = load_station(station_file)
    recording = Recording(
        journal, station, _instant(start, "--from", station), _instant(end, "--to", station)
    )
    period = f"{recording.stamp(recording.from_s)} to {recording.stamp(recording.to_s)}"
    if lesson:
        if lesson.exists():
            raise InputError(f"--lesson: {lesson} already exists; choose another name")
        if recording.to_s - recording.from_s > 86_400:
            notice("the period is played twice to set its objective, which takes a while")
        text, notices = make_lesson(recording)
        with writing(lesson):
            lesson.write_text(text, encoding="utf-8")
        for message in notices:
            notice(message)
        print(f"Wrote {lesson}, from {period}. Play it with `pumphouse train`.")
        return

    async def serve() -> None:
        async with serve_recording(recording, console_port(port, station)) as (url, playing):
            print(f"{station.name}, {period}: {url} (Ctrl-C ends it)", flush=True)
            if not no_browser:
                open_browser(url)
            await playing

    with logging_to_stderr():
        run_until_signalled(serve())


def _instant(text: str | None, option: str, station: Station) -> float | None:
    from pumphouse.plant.tables import parse_time

    try:
        return None if text is None else parse_time(text, station.zone)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
