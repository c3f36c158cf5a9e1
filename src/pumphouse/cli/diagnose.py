"""`pumphouse diagnose`: wear, fouling and drifting gauges, from a journal or a logged table."""

import math
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pumphouse.cli.engineering import DecimalOption, SheetOption, named_columns, notices
from pumphouse.cli.options import JsonOption, StationOption, print_json
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station, load_station
from pumphouse.plant.tables import DateOrder, parse_time

if TYPE_CHECKING:
    from pumphouse.plant.wear.diagnosis import Diagnosis, Estimate


def diagnose(
    source: Annotated[Path, typer.Argument(metavar="DIR|FILE", help="A data folder, a journal, or a table.")],
    station_file: StationOption = None,
    start: Annotated[str | None, typer.Option("--from", metavar="TIME", help="The period's start.")] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="TIME", help="The period's end.")] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="TAG=NAME", help="A table's column for a tag. Repeatable.")
    ] = None,
    time_column: Annotated[
        str | None, typer.Option(metavar="NAME", help="A table's column of times.")
    ] = None,
    date_order: Annotated[DateOrder | None, typer.Option(help="Of a table's dates.")] = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    as_json: JsonOption = False,
) -> None:
    """Tell a worn impeller from a rough pipe, a clogged screen and a drifting gauge."""
    from pumphouse.controller.history.queries import History
    from pumphouse.controller.wear import is_journal, journal_log
    from pumphouse.plant.wear.diagnosis import Diagnosis
    from pumphouse.plant.wear.table import read_log

    station = load_station(station_file)
    from_s, to_s = _instant(start, "--from", station, -math.inf), _instant(end, "--to", station, math.inf)
    if is_journal(source):
        log = journal_log(station, History(source), from_s, to_s)
    else:
        named = named_columns(column)
        log, notes = read_log(
            source,
            station,
            named,
            time_column=time_column,
            date_order=date_order,
            sheet=sheet,
            decimal=decimal,
        )
        notices(notes)
    (_print_json if as_json else _print)(Diagnosis(station, log.between(from_s, to_s)), station)


def _instant(text: str | None, option: str, station: Station, otherwise: float) -> float:
    try:
        return otherwise if text is None else parse_time(text, station.zone)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def _print(diagnosis: "Diagnosis", station: Station) -> None:
    from pumphouse.plant.wear.wording import finding_lines, limits_line

    print(f"{station.name}: {diagnosis.spells.running_hours:.1f} hours of steady running.")
    for finding in diagnosis.findings:
        print("\n".join(finding_lines(finding, station.zone)))
    if not diagnosis.findings:
        print("No fault found.")
    print(limits_line(diagnosis.smallest_seen()))
    if diagnosis.unwatched:
        print(f"Not judged, for want of steady running or of readings: {', '.join(diagnosis.unwatched)}.")


def _print_json(diagnosis: "Diagnosis", station: Station) -> None:
    from pumphouse.plant.wear.wording import describe

    def figures(estimate: "Estimate") -> dict[str, object]:
        cause = estimate.cause
        return {"cause": cause.kind, "subject": cause.subject, "size": estimate.size, "unit": cause.unit}

    def told(estimate: "Estimate") -> dict[str, object]:
        return figures(estimate) | {"uncertainty": estimate.uncertainty, "text": describe(estimate)}

    findings = [
        told(each.estimate)
        | {
            "rivals": [told(rival) for rival in each.rivals],
            "since": each.since_s and datetime.fromtimestamp(round(each.since_s), station.zone).isoformat(),
            "gone": each.gone,
            "extra_kwh": each.extra_kwh,
            "extra_energy_ratio": each.extra_energy_ratio,
        }
        for each in diagnosis.findings
    ]
    print_json(
        {
            "running_hours": diagnosis.spells.running_hours,
            "findings": findings,
            "smallest_seen": [figures(each) for each in diagnosis.smallest_seen()],
            "not_judged": diagnosis.unwatched,
        }
    )
