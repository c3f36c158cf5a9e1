"""From a file, or from what a server sent, to a table."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import limits
from pumphouse.plant.tables.cells import Row, content, is_comment
from pumphouse.plant.tables.delimited import split_text
from pumphouse.plant.tables.layout import Layout, find_layout
from pumphouse.plant.tables.table import CELL_END, Column, Table
from pumphouse.plant.tables.values import DecimalMark
from pumphouse.plant.tables.words import listed, quoted, words
from pumphouse.plant.text_file import decode_text, read_bytes, too_large

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELLS_IN_A_BATCH = 20_000
_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|summe|mean|average|avg|max(imum)?|min(imum)?|count"
    r"|[月日]?(合計|計|平均|最[大小高低])値?):?",
    re.IGNORECASE,
)


def read_table(
    path: Path, *, sheet: str | None = None, decimal: DecimalMark | None = None, option_prefix: str = "--"
) -> Table:
    """Read CSV, TSV, spaced text or a workbook. In messages, options begin with `option_prefix`."""
    data = read_bytes(path, limits.MAX_FILE_BYTES)
    return parse_table(data, str(path), sheet=sheet, decimal=decimal, option_prefix=option_prefix)


def parse_table(
    data: bytes | str,
    origin: str,
    *,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    option_prefix: str = "--",
) -> Table:
    """As `read_table`, for what is already in memory. `origin` names it in messages."""
    if len(data) > limits.MAX_FILE_BYTES:
        raise too_large(origin, limits.MAX_FILE_BYTES)
    if isinstance(data, str):
        data = data.encode("utf-8", "replace")
    if data.startswith(_WORKBOOK_MARKS):
        table = _from_workbook(data, origin, sheet, f"{option_prefix}sheet")
    else:
        table = _from_rows(origin, *split_text(decode_text(data, origin), origin))
    if table is None:
        raise InputError(
            f"{origin}: it holds no rows of numbers; check that it is the right file, and complete"
        )
    return replace(table, decimal=decimal, option_prefix=option_prefix)


def _from_workbook(data: bytes, origin: str, sheet: str | None, option: str) -> Table | None:
    from pumphouse.plant.tables.workbook import Workbook  # text files need not wait for its imports

    book = Workbook(data, origin)
    tables, notes = [], []
    for name in book.visible:
        head = list(islice(book.rows(name), limits.HEAD_ROWS))
        layout = find_layout(head)
        if layout and sum(content(cell) in ("number", "stamp") for cell in head[layout.first_row][1]) > 1:
            tables.append(name)
        else:
            notes += [cells for _, cells in head if any(cells)]
    if sheet is not None:
        tables = [name for name in book.names if name == sheet or words(name) == words(sheet) != ""]
    tables = tables or ([] if sheet else book.visible[:1])
    if len(tables) != 1:
        cause = f"there is no sheet {quoted(sheet)}" if sheet else f"{len(tables)} sheets hold a table"
        raise InputError(
            f"{origin}: {cause}; give {option} one of {listed([*map(quoted, tables or book.names)])}"
        )
    table = _from_rows(f"{origin}, sheet {quoted(tables[0])}", "", book.rows(tables[0]))
    return None if table is None else replace(table, notes=[*table.notes, *notes])


def _from_rows(origin: str, separator: str, rows: Iterator[Row]) -> Table | None:
    head = []
    for row in islice(rows, limits.HEAD_ROWS):
        limits.check_limit(origin, len(row[1]), limits.MAX_COLUMNS, "columns")
        head.append(row)
    layout = find_layout(head)
    if layout is None:
        return None
    width = layout.width
    packed: list[list[str]] = [[] for _ in range(width)]
    row_numbers, left_out = array("I"), array("I")
    body = _body(chain(head[layout.first_row :], rows), layout, separator, origin, left_out)
    while batch := list(islice(body, max(50, _CELLS_IN_A_BATCH // width))):
        row_numbers.extend(number for number, _ in batch)
        limits.check_limit(origin, len(row_numbers) * width, limits.MAX_CELLS, "cells")
        for runs, cells in zip(packed, zip(*(cells for _, cells in batch), strict=True), strict=True):
            runs.append(CELL_END.join(cells))
    if not row_numbers:
        return None
    legend = _legend(layout.notes)
    columns = [_column(index, layout, legend, runs) for index, runs in enumerate(packed)]
    notices = []
    if left_out:
        lines = listed([*map(str, left_out)])
        notices.append(f"{origin}: left out as totals or remarks: {'line' if separator else 'row'} {lines}")
    return Table(origin, columns, row_numbers, layout.notes, notices, separator, None, "--")


def _body(
    rows: Iterator[Row], layout: Layout, separator: str, origin: str, left_out: "array[int]"
) -> Iterator[Row]:
    """The rows of values, each as wide as the table."""
    width, line = layout.width, "line" if separator else "row"
    heading = set(map(tuple, (*layout.header, *layout.notes)))  # files that were joined repeat it
    wording = None  # a row of words is a footnote at the end, but before more values it is a new header
    for number, cells in rows:
        if not any(cells):
            continue
        if not cells[0][:1].isdigit():
            if is_comment(cells) or tuple(cells) in heading:
                continue
            if _is_summary_or_remark(cells):
                left_out.append(number)
                continue
            if _is_wording(cells):
                left_out.append(number)
                wording = wording or number
                continue
        if wording:
            raise InputError(
                f"{origin}, {line} {wording}: a row of words breaks the table; "
                "delete it, or if another table begins here, give that a file of its own"
            )
        if len(cells) != width:
            fault = f"{origin}, {line} {number}: it has {len(cells)} cells, not {width}"
            if separator == " " and len(cells) > 1:
                raise InputError(f"{fault}; where spaces separate the columns, write - for a missing value")
            if any(cells[width:]):
                raise InputError(f"{fault}; name every column, and quote any cell that holds the separator")
            cells = cells[:width] + [""] * (width - len(cells))
        yield number, cells


def _is_summary_or_remark(cells: list[str]) -> bool:
    first = next(filter(None, cells))
    if _SUMMARY.fullmatch(first):
        return not any(content(cell) == "stamp" for cell in cells)
    return not any(cells[1:]) and content(first) == "text"


def _is_wording(cells: list[str]) -> bool:
    return all(content(cell) in ("text", "blank") for cell in cells) and "text" in map(content, cells[1:])


def _legend(notes: Sequence[Sequence[str]]) -> dict[str, str]:
    """The USGS explains a column `07_00065` in a comment: `#  07  00065  Gage height, feet`."""
    lines = (
        re.match(r"#[\s,]*((?:\d+[\s,]+){2,3})(\D.*)", ", ".join(filter(None, cells))[:300])
        for cells in notes
    )
    return {words(line[1]): line[2] for line in lines if line}


def _column(index: int, layout: Layout, legend: dict[str, str], packed: list[str]) -> Column:
    texts = [" ".join(cells[index].split())[:200] for cells in layout.headings]
    above, (name, *below) = texts[: layout.name_row], texts[layout.name_row :] or [""]
    if not name and above:  # a cell merged down over two header rows
        name = above.pop()
    labels = (name, *filter(None, (*below, legend.get(words(name)))))
    return Column(index + 1, name, labels, tuple(filter(None, above)), packed)
