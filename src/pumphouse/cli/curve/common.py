"""What several of the curve commands take or print."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.engineering import print_grid, write_new
from pumphouse.cli.options import notice
from pumphouse.plant.curves.performance import Row

NameOption = Annotated[
    str, typer.Option("--name", metavar="TYPE", help="The pump type that the block is for.")
]
OutOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the block to this new file.")]
CurveOption = Annotated[str | None, typer.Option("--curve", metavar="ID", help="Of an EPANET file.")]


def print_rows(rows: Iterable[Row]) -> None:
    print_grid(
        ("Flow, m³/min", "Head, m", "Shaft, kW", "Efficiency, %", "NPSH, m"),
        [
            (
                row.flow_m3_min,
                row.head_m,
                row.shaft_kw,
                row.efficiency and 100 * row.efficiency,
                row.npsh_required_m,
            )
            for row in rows
        ],
    )


def rows_as_json(rows: Iterable[Row]) -> list[dict[str, float | None]]:
    return [asdict(row) for row in rows]


def deliver(block: str, out: Path | None, as_json: bool) -> None:
    """A block for the station file goes to the file named, or else below what was printed."""
    if out:
        write_new(out, f"\n{block}")
        notice(f"wrote {out}; add it to the station file")
    elif not as_json:
        print(f"\n{block}", end="")
