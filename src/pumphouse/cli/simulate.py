"""`pumphouse simulate`: a flood through the real controller and the simulated plant."""

import math
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pumphouse.cli.engineering import notices
from pumphouse.cli.options import JsonOption, StationOption, finite, print_json, writing
from pumphouse.cli.progress import progress_bar
from pumphouse.cli.record_options import read_record, with_record_options
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station, load_station
from pumphouse.plant.tables import parse_time
from pumphouse.sim.batch.flood import chosen_flood
from pumphouse.sim.batch.report import Report, headline
from pumphouse.sim.batch.run import BatchRun
from pumphouse.sim.batch.trace import Trace
from pumphouse.sim.physics import parse_fault
from pumphouse.sim.rig import Rig

Strategy = Literal["level", "protect", "economy"]


def _file(description: str) -> Any:
    return typer.Option(metavar="FILE", help=description)


def _level(description: str) -> Any:
    return typer.Option(metavar="M", callback=finite, help=description)


@with_record_options
def simulate(
    station: StationOption = None,
    river: Annotated[Path | None, _file("A record of the river's level.")] = None,
    rain: Annotated[Path | None, _file("A record of rain on the catchment.")] = None,
    inflow: Annotated[Path | None, _file("A record of the whole inflow, base flow included.")] = None,
    start: Annotated[str | None, typer.Option("--from", metavar="TIME", help="The period's start.")] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="TIME", help="The period's end.")] = None,
    lake: Annotated[float | None, _level("The lake's starting level.")] = None,
    seasonal_level: Annotated[float | None, _level("The level to hold the lake at.")] = None,
    strategy: Annotated[
        Strategy, typer.Option(help="Level control, or look-ahead on the records.")
    ] = "level",
    fault: Annotated[
        list[str] | None, typer.Option(metavar="NAME[:TARGET]@SECONDS[+DURATION]", help="Repeatable.")
    ] = None,
    seed: Annotated[int, typer.Option(help="For the instruments' noise.")] = 0,
    fixed_scan: Annotated[
        bool, typer.Option("--fixed-scan", help="Run every scan, with no strides.")
    ] = False,
    trace: Annotated[Path | None, _file("Write every discrete change as CSV.")] = None,
    report: Annotated[Path | None, _file("Write an HTML report with plots.")] = None,
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a journal in a new folder.")] = None,
    influx_url: Annotated[str | None, typer.Option(metavar="URL", help="Send the run to InfluxDB.")] = None,
    sample_s: Annotated[
        float, typer.Option(min=1, max=3600, callback=finite, help="Seconds between samples for those two.")
    ] = 60,
    as_json: JsonOption = False,
    **details: Any,
) -> None:
    """Run a flood through the real controller and the simulated plant. With no record, a built-in storm."""
    plant = load_station(station)
    faults = [parse_fault(text, plant) for text in fault or []]
    _refuse_overwrites([station, river, rain, inflow], {"--trace": trace, "--report": report})
    if rain and inflow:
        raise InputError("--rain and --inflow each give the whole inflow; keep one of them")
    records = {
        name: read_record(name, path, details, plant.zone)
        for name, path in (("river", river), ("rain", rain), ("inflow", inflow))
    }
    flood = chosen_flood(
        plant,
        river=records["river"],
        water=records["rain"] or records["inflow"],
        from_s=_instant(start, "--from", plant),
        to_s=_instant(end, "--to", plant),
        lake_m=lake,
        seasonal_level_m=seasonal_level,
    )
    late = [f"fault {each} starts after the run ends" for each in faults if each.start_s >= flood.duration_s]

    longest_stride_s = 0 if fixed_scan else sample_s if data or influx_url else math.inf
    rig = Rig(
        plant, flood.weather, lake_m=flood.lake_m, seed=seed, faults=faults, longest_stride_s=longest_stride_s
    )
    run = BatchRun(rig, flood)
    if seasonal_level is None:
        run.follow_calendar()
    elif refusal := rig.logic.settings.change("seasonal_level_m", seasonal_level):
        raise InputError(f"--seasonal-level: {refusal}")
    if strategy != "level":
        from pumphouse.sim.batch.lookahead import look_ahead  # it needs numpy, which level control does not

        look_ahead(run, strategy)
    page = Report(run) if report else None
    with ExitStack() as outputs:
        _try_writing(report, trace)
        if data or influx_url:
            _record(run, data, influx_url, sample_s, outputs)
        if trace:
            outputs.enter_context(writing(trace))
            Trace(rig, outputs.enter_context(trace.open("w", encoding="utf-8", newline="")))
        notices([*flood.notices, *late])
        with progress_bar("Simulating") as on_progress:
            run.finish(on_progress)
    if report and page:
        with writing(report):
            report.write_text(page.html(), encoding="utf-8")
    notices(run.cautions())
    _print(run.summary(), as_json)


def _instant(text: str | None, option: str, station: Station) -> float | None:
    try:
        return None if text is None else parse_time(text, station.zone)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def _refuse_overwrites(inputs: list[Path | None], outputs: dict[str, Path | None]) -> None:
    taken = {path.resolve() for path in inputs if path}
    for option, path in outputs.items():
        if path and path.resolve() in taken:
            raise InputError(f"{option}: this run already uses {path}; choose another name")
        if path:
            taken.add(path.resolve())


def _try_writing(*paths: Path | None) -> None:
    """Before the run, so that a bad path costs no waiting, and nothing that an earlier run wrote."""
    for path in filter(None, paths):
        with writing(path):
            if not path.is_fifo():  # closing a pipe would send its reader away
                path.open("a").close()


def _record(run: BatchRun, data: Path | None, url: str | None, sample_s: float, outputs: ExitStack) -> None:
    from pumphouse.controller.history.recorder import Recorder  # most runs need no database

    rig, flood = run.rig, run.flood
    influx = rig.station.influx.with_url(url, "--influx-url") if url else None
    recorder = outputs.enter_context(Recorder(rig.station, folder=data, influx=influx, every_s=sample_s))
    # A run with no dates ends now, where a dashboard will look for it.
    start_s = flood.start_unix_s or round(time.time() - flood.duration_s)
    rig.observers.append(lambda scan: recorder.record(start_s + rig.time_s, rig.logic.view(), scan))


def _print(summary: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(summary)
        return
    for label, value in headline(summary):
        print(f"{label:<20}{value:>16}")
    for breach in summary["violations"]:
        print(f"violation of {breach['rule']} at {breach['time_s']:.0f} s: {breach['text']}")
