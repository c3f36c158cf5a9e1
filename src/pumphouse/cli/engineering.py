"""Options and printing that the engineering commands share."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pumphouse.cli.options import notice, writing
from pumphouse.plant.errors import InputError

PumpOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="A pump, pair or type, if the station has several types.")
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(metavar="WHAT=NAME", help="Which column holds what, such as head=TDH. Repeatable."),
]
UnitOption = Annotated[str | None, typer.Option(metavar="UNIT", help="Overrides the file's own.")]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
DecimalOption = Annotated[Literal["point", "comma"] | None, typer.Option(help="The decimal mark.")]


def number(metavar: str, description: str, low: float, high: float) -> Any:
    """An option for a number within limits. Click's own range lets "nan" through."""

    def within(value: float | list[float] | None) -> float | list[float] | None:
        for each in value if isinstance(value, list) else [value]:
            if each is not None and not low <= each <= high:
                raise typer.BadParameter(f"{each:g} is not from {low:g} to {high:g}. {description}")
        return value

    return typer.Option(metavar=metavar, help=description, callback=within)


def named_columns(given: Sequence[str] | None) -> dict[str, str]:
    pairs = [text.partition("=") for text in given or ()]
    for what, _, name in pairs:
        if not name:
            raise InputError(f"--column {what}: write what it holds and its name, such as head={what}")
    return {what.strip(): name for what, _, name in pairs}


@contextmanager
def blaming(option: str) -> Iterator[None]:
    """Turn a formula's complaint about a value into a message about the option that gave it."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None


def notices(messages: Iterable[str]) -> None:
    for message in messages:
        notice(message)


def print_grid(header: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> None:
    lines = [header, *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for cells in lines:
        print("  ".join(map(str.ljust, cells, widths)).rstrip())


def write_new(path: Path, text: str) -> None:
    """It never overwrites, so that no slip can cost a station file."""
    with writing(path):
        if path.exists():
            raise InputError(f"{path}: it exists already, and is left as it is; choose another place")
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)


def _cell(value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return "-" if value is None else value
    return f"{value:.4g}" if abs(value) < 1000 else f"{value:.0f}"
