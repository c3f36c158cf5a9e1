"""The `pumphouse` command. Only the module of the chosen subcommand is imported, to keep start-up short."""

import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper

import typer

from pumphouse.plant.errors import InputError

# Each module has a function, or a Typer group, named after its command.
MODULE_OF_COMMAND = {
    "demo": "demo",
    "init": "station",
    "check": "station",
    "iolist": "iolist",
    "point": "point",
    "run": "run",
    "plant": "plant",
    "user": "user",
    "backup": "backup",
    "simulate": "simulate",
    "campaign": "campaign",
    "train": "train",
    "replay": "replay",
    "series": "series",
    "curve": "curve",
    "pipe": "pipe",
    "diagnose": "diagnose",
    "dashboards": "dashboards",
}


def build_app(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback(help="Control and monitoring for drainage pump stations.")(lambda: None)
    chosen = [name for name in arguments[:1] if name in MODULE_OF_COMMAND]
    for name in chosen or MODULE_OF_COMMAND:
        command = getattr(import_module(f"pumphouse.cli.{MODULE_OF_COMMAND[name]}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an ASCII terminal has no m³
    try:
        build_app(arguments)(list(arguments), prog_name="pumphouse")
    except InputError as error:
        print(f"pumphouse: {error}", file=sys.stderr)
        sys.exit(2)
