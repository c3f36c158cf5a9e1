"""`pumphouse curve`: the tools for pump curves, one to a module."""

import typer

from pumphouse.cli.curve.acceptance import judge_readings
from pumphouse.cli.curve.fit import fit
from pumphouse.cli.curve.plot import plot
from pumphouse.cli.curve.predict import predict
from pumphouse.cli.curve.scale import scale

curve = typer.Typer(no_args_is_help=True, help="Fit, scale, predict, test and plot pump curves.")
curve.command()(fit)
curve.command()(scale)
curve.command()(predict)
curve.command("test")(judge_readings)
curve.command()(plot)
