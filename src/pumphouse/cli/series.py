"""`pumphouse series`: how a record was read."""

from datetime import tzinfo
from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.options import JsonOption, finite, notice, print_json
from pumphouse.plant.tables import DateOrder, DecimalMark, Kind, Series, parse_zone, read_series

_SI_UNITS = {"rain": "mm in one interval", "level": "m", "flow": "m3/s"}


def series(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, TSV, spaced text or XLSX.")],
    kind: Annotated[Kind, typer.Option(help="What the record holds.")],
    column: Annotated[
        str | None, typer.Option(metavar="C", help="The values: a name, or a number from 1.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="U", help="Such as mm, mm/h, m, ft, m3/s or cfs.")
    ] = None,
    scale: Annotated[float, typer.Option(callback=finite, help="Multiplies each value.")] = 1.0,
    offset: Annotated[float, typer.Option(callback=finite, help="Then added to each value, in SI.")] = 0.0,
    time_column: Annotated[str | None, typer.Option(metavar="C", help="The column of times.")] = None,
    date_order: Annotated[DateOrder | None, typer.Option(help="How to read 01/02/2024.")] = None,
    decimal: Annotated[DecimalMark | None, typer.Option(help="The decimal mark.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    timezone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="For stamps that name none: Asia/Tokyo, UTC, +09:00.")
    ] = None,
    station: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use this station's time zone.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Show how a record of rain, level or flow is read."""
    record = read_series(
        file,
        kind,
        column=column,
        unit=unit,
        scale=scale,
        offset=offset,
        zone=_zone(timezone, station),
        time_column=time_column,
        date_order=date_order,
        decimal=decimal,
        sheet=sheet,
    )
    for message in record.notices_for(record.first_s, record.last_s):
        notice(message)
    summary = _summary(record)
    if as_json:
        print_json(summary | {"columns": record.columns})
        return
    for name, role in record.columns.items():
        print(f"{name}: {role}")
    print(f"{summary['count']} readings, {summary['missing']} missing, every {record.step_s / 60:g} min")
    print(f"from {summary['first']} to {summary['last']}")
    print(f"peak {summary['peak']:g} {_SI_UNITS[kind]} at {summary['peak_time']}")
    if kind == "rain":
        print(f"total {summary['total_mm']:g} mm")


def _zone(name: str | None, station: Path | None) -> tzinfo | None:
    if name is not None:
        return parse_zone(name)
    if station is None:
        return None
    from pumphouse.plant.station import load_station  # importing it takes longer than reading most records

    return load_station(station).zone


def _summary(record: Series) -> dict[str, object]:
    peak = record.peak_index
    return {
        "count": len(record.values),
        "missing": record.missing,
        "first": record.stamp_at(0),
        "last": record.stamp_at(-1),
        "step_s": record.step_s,
        "peak": round(record.values[peak] or 0.0, 9),
        "peak_time": record.stamp_at(peak),
        "total_mm": round(record.total, 9) if record.kind == "rain" else None,
    }
