"""`pumphouse backup`."""

from pathlib import Path
from typing import Annotated

import typer

from pumphouse.controller.history.queries import History
from pumphouse.plant.errors import InputError


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The copy to make; it must not exist yet.")],
    data: Annotated[Path, typer.Option(metavar="DIR", help="The controller's data folder.")],
) -> None:
    """Copy the journal. It is safe while the controller runs."""
    if file.exists():
        raise InputError(f"{file}: it already exists; choose a new name")
    History(data).backup(file)
    print(f"Copied the journal to {file}")
