"""The `pumphouse` command. Only the module of the chosen subcommand is imported, to keep start-up short."""

import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper
from typing import Annotated, NoReturn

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


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"pumphouse {version('pumphouse')}")
        raise typer.Exit


def pumphouse(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Control and monitoring for drainage pump stations."""


def build_app(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(pumphouse)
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
        sys.exit(build_app(arguments)(list(arguments), prog_name="pumphouse", standalone_mode=False) or 0)
    except InputError as error:
        _fail(error, 2)
    except typer.TyperException as error:
        _fail(getattr(error, "format_message", error.__str__)(), 2)  # without Typer's two lines of usage
    except typer.Abort:
        _fail("stopped", 1)
    except OSError as error:
        _fail(error, 1)


def _fail(message: object, status: int) -> NoReturn:
    is_help = str(message).startswith("Usage:")
    print(message if is_help else f"pumphouse: {message}", file=sys.stderr)
    sys.exit(status)
