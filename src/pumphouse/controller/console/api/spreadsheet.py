"""CSV that a spreadsheet opens as it was meant, sent in pieces so that its size costs no memory."""

import asyncio
import csv
import io
from collections.abc import Iterable, Iterator
from itertools import islice

from aiohttp import web

from pumphouse.controller.console.api.worker import Worker
from pumphouse.controller.console.routes import RefusedError, hang_up
from pumphouse.plant.errors import InputError

ROWS_AT_ONCE = 200
SEND_PATIENCE_S = 60
_FORMULA_STARTS = tuple("=+-@＝＋－＠")

Row = Iterable[str | float | None]


def as_text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula.

    >>> as_text("=1+1"), as_text("P1")
    ("'=1+1", 'P1')
    """
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell


async def send_csv(
    request: web.Request, worker: Worker, name: str, rows: Iterator[Row]
) -> web.StreamResponse:
    piece = await worker.run(_next_piece, rows)  # before the headers, so that a refusal is still possible
    response = web.StreamResponse(
        headers={
            "Content-Type": "text/csv; charset=utf-8",
            "Content-Disposition": f'attachment; filename="{name}"',
        }
    )
    await response.prepare(request)
    try:
        await response.write("\ufeff".encode())  # without this mark, Excel garbles Japanese
        while piece:
            async with asyncio.timeout(SEND_PATIENCE_S):
                await response.write(piece)
            piece = await worker.run(_next_piece, rows)
    except (TimeoutError, ConnectionError, InputError, RefusedError):
        hang_up(request)  # so that half a file does not pass for a whole one
    return response


def _next_piece(rows: Iterator[Row]) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in islice(rows, ROWS_AT_ONCE)
    )
    return text.getvalue().encode(errors="replace")
