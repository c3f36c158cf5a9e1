"""`pumphouse campaign`: seeded random faults, commands and restarts, against the referee."""

import shlex
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.options import JsonOption, StationOption, print_json
from pumphouse.cli.progress import progress_bar
from pumphouse.controller.logic.messages import Scan
from pumphouse.plant.station import Station, load_station
from pumphouse.sim.campaign.runs import Tally, play, play_all
from pumphouse.sim.campaign.script import draw_script


def campaign(
    station: StationOption = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same runs.")] = 1,
    runs: Annotated[int, typer.Option(min=1, max=1_000_000, help="How many runs of three hours.")] = 200,
    replay: Annotated[int | None, typer.Option(min=0, metavar="RUN", help="Tell one run's story.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Throw random faults, commands, link losses and restarts at the controller. Exits 1 on a violation."""
    plant = load_station(station)
    if replay is None:
        with progress_bar("Campaign") as on_progress:
            tally = play_all(plant, seed, range(runs), on_progress)
    else:
        tally = _replay(plant, seed, replay)
    _print(tally, seed, station, as_json)
    raise typer.Exit(1 if tally.violations else 0)


def _replay(station: Station, seed: int, run: int) -> Tally:
    print(*draw_script(station, seed, run).outline(), sep="\n", file=sys.stderr)

    def tell(scan: Scan) -> None:
        for event in scan.events:
            print(f"{event.time_s:9.1f}  {event.kind:<10} {event.text}", file=sys.stderr)

    return play(station, seed, run, tell)


def _print(tally: Tally, seed: int, station: Path | None, as_json: bool) -> None:
    command = [
        "pumphouse",
        "campaign",
        *(["--station", str(station)] if station else []),
        "--seed",
        str(seed),
    ]
    violations = [
        {**asdict(breach), "run": run, "replay": shlex.join([*command, "--replay", str(run)])}
        for run, breach in tally.violations
    ]
    excused = [
        {"rule": rule, "fault": fault, "count": n} for (rule, fault), n in sorted(tally.excused.items())
    ]
    counts = {
        name: getattr(tally, name)
        for name in ("runs", "faults_injected", "commands", "restarts", "motor_starts")
    }
    if as_json:
        print_json({**counts, "violations": violations, "excused": excused})
        return
    print("; ".join(f"{name.replace('_', ' ')}: {count:,}" for name, count in counts.items()))
    for each in excused:
        print("excused, {rule} under {fault}: {count}".format_map(each))
    for each in violations:
        print("VIOLATION of {rule} at {time_s:.1f} s: {text}\n    {replay}".format_map(each))
    print(f"violations: {len(violations)}")
