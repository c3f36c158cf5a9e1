"""The options that say how to read a record: the same nine for `--river`, `--rain` and `--inflow`."""

import inspect
from collections.abc import Callable, Mapping
from datetime import tzinfo
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from pumphouse.cli.options import finite
from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import DateOrder, DecimalMark, Kind, Series, parse_zone, read_series

Function = TypeVar("Function", bound=Callable[..., None])

RECORDS: dict[str, Kind] = {"river": "level", "rain": "rain", "inflow": "flow"}
_DETAILS: dict[str, tuple[Any, str]] = {
    "column": (str, "Its column: a name, or a number from 1."),
    "unit": (str, "Its unit, if the header gives none."),
    "scale": (float, "Multiplies each value."),
    "offset": (float, "Then added to each value, in SI."),
    "time_column": (str, "Its column of times."),
    "date_order": (DateOrder, "How to read 01/02/2024."),
    "decimal": (DecimalMark, "Its decimal mark."),
    "sheet": (str, "Its sheet, in a workbook."),
    "timezone": (str, "The zone of its stamps; the station's by default."),
}


def with_record_options(command: Function) -> Function:
    """Declares to Typer the options that the command takes as `**details`."""
    signature = inspect.signature(command)
    parameters = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    for record in RECORDS:
        for detail, (kind, description) in _DETAILS.items():
            option = typer.Option(help=description, callback=finite if kind is float else None)
            parameters.append(
                inspect.Parameter(
                    f"{record}_{detail}",
                    inspect.Parameter.KEYWORD_ONLY,
                    default=None,
                    annotation=Annotated[kind | None, option],
                )
            )
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    vars(command)["__signature__"] = signature.replace(parameters=parameters)
    return command


def read_record(record: str, path: Path | None, details: Mapping[str, Any], zone: tzinfo) -> Series | None:
    given = {detail: value for detail in _DETAILS if (value := details[f"{record}_{detail}"]) is not None}
    if path is None:
        if given:
            option = f"--{record}-{next(iter(given)).replace('_', '-')}"
            raise InputError(
                f"{option}: there is no --{record} record for it to describe; add --{record} FILE"
            )
        return None
    if "timezone" in given:
        zone = parse_zone(given.pop("timezone"), f"--{record}-timezone")
    return read_series(path, RECORDS[record], zone=zone, option_prefix=f"--{record}-", **given)
