"""Options and output that several commands share."""

import json
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from pumphouse.plant.errors import InputError

StationOption = Annotated[
    Path | None, typer.Option("--station", metavar="FILE", help="The station file; Tega by default.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def finite(value: float | None) -> float | None:
    """A callback for number options, since `float` also reads "nan" and "inf"."""
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter(f"{value} is not a finite number")
    return value


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(result, allow_nan=False))


def notice(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write a file that the user named into a message."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror}); choose another place") from None
