"""Where a table's notes end, which rows are its header, and where its values begin."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse, islice, pairwise, zip_longest

from pumphouse.plant.tables.cells import Content, Row, content, is_comment, usual_content
from pumphouse.plant.tables.units import usual_unit

_MAX_HEADER_ROWS = 8
_COLUMNS_JUDGED = 60
_FORMAT_OR_RULE = re.compile(r"\d{1,2}[sdn]|:?[-=+]{3,}:?")


@dataclass(frozen=True)
class Layout:
    notes: list[list[str]]
    header: list[list[str]]
    name_row: int  # within the header
    first_row: int  # of values, within the rows given
    width: int

    @cached_property
    def headings(self) -> list[list[str]]:
        """The header, with each merged cell repeated as far as the labels below it reach."""
        rows = [cells + [""] * (self.width - len(cells)) for cells in self.header]
        headed = [False] * self.width
        for upper, lower in pairwise(rows):
            headed = [was or bool(cell) for was, cell in zip(headed, upper, strict=False)]
            for index in range(2, self.width):  # what stands over the first column is a title, or the time
                if not headed[index] and lower[index] and lower[index - 1]:
                    upper[index] = upper[index - 1]
        return rows


def find_layout(rows: Sequence[Row]) -> Layout | None:
    """Learn from the later rows what each column holds, then find the first row that is like them."""
    lines = [cells for _, cells in rows]
    kinds = _column_kinds(lines)
    first = next((index for index, cells in enumerate(lines) if _is_clean(cells, kinds)), None)
    if first is None:
        return None
    width = len(lines[first])
    for index in reversed(range(first)):
        if any(lines[index]) and not is_comment(lines[index]):
            if not _is_flawed(lines[index], kinds):
                break
            first = index
    header = _header(lines[:first], width)
    name_row = max(reversed(range(len(header))), key=lambda row: _name_count(header[row][:width]), default=0)
    notes = [cells for cells in lines[:first] if any(cells) and cells not in header[name_row:]]
    width = max(map(len, header[name_row:]), default=width)
    return Layout(notes, header, name_row, first, width)


def _column_kinds(lines: list[list[str]]) -> list[Content]:
    upward = (cells for cells in reversed(lines) if any(cells) and not is_comment(cells))
    last = list(islice(filter(_value_count, upward), 40))
    enough = min(2, max(map(_value_count, last), default=0))
    bulk = [cells[:_COLUMNS_JUDGED] for cells in last if _value_count(cells) >= enough]
    return [usual_content(cells) for cells in zip_longest(*bulk[: len(bulk) // 2 + 1], fillvalue="")]


def _value_count(cells: list[str]) -> int:
    return sum(content(cell) in ("number", "stamp") for cell in cells[:_COLUMNS_JUDGED])


def _pairs(cells: list[str], kinds: list[Content]) -> list[tuple[Content, Content]]:
    """What is expected and what is found, in each column of values."""
    padded = zip_longest(kinds, cells[: len(kinds)], fillvalue="")
    return [(kind, content(cell)) for kind, cell in padded if kind in ("number", "stamp")]


def _is_clean(cells: list[str], kinds: list[Content]) -> bool:
    if not any(cells) or is_comment(cells) or _is_format_row(cells):
        return False
    pairs = _pairs(cells, kinds)
    agreeing = [kind for kind, found in pairs if kind == found]
    if any(found not in (kind, "blank") for kind, found in pairs):
        return False
    return "stamp" in agreeing if "stamp" in kinds else len(agreeing) >= max(1, min(2, len(pairs)))


def _is_flawed(cells: list[str], kinds: list[Content]) -> bool:
    """A row of values with a fault must be reported as that, not pass for a header."""
    if _is_format_row(cells):
        return False
    pairs = _pairs(cells, kinds)
    if "stamp" in kinds:
        if ("number", "number") not in pairs and not cells[0][:1].isdigit():
            return False  # a detail such as "Gauge,3030", above a column of times
        return any(kind == "stamp" and cell[:1].isdigit() for kind, cell in zip(kinds, cells, strict=False))
    found = [found for _, found in pairs]
    counts_hours = cells[1:25] == [str(hour) for hour in range(1, 25)]
    return found.count("number") >= max(1, found.count("text")) and not counts_hours


def _is_format_row(cells: list[str]) -> bool:
    """The USGS's row of field widths, or a rule drawn under the names."""
    filled = list(filter(None, cells))
    marks = [cell for cell in filled if _FORMAT_OR_RULE.fullmatch(cell)]
    return len(marks) > max(1, 0.7 * len(filled))


def _header(above: list[list[str]], width: int) -> list[list[str]]:
    block: list[list[str]] = []  # from the values upward
    parted = False
    for cells in reversed(above):
        if any(cells[1:]) and not is_comment(cells) and not _is_format_row(cells):
            # Beyond an empty row lie notes, unless they span the table or no names have been found.
            if parted and any(map(_name_count, block)) and sum(map(bool, cells)) < max(3, width / 2):
                break
            block.append(cells)
        elif block:
            parted = True
    as_wide = (cells for cells in reversed(above) if len(cells) == width and any(cells))
    alike = next(filterfalse(_is_legend, as_wide), None)
    if alike and (not block or (is_comment(alike) and len(block[0]) < width)):
        return [[alike[0].lstrip("#%/; "), *alike[1:]]]  # NumPy and loggers write the names as a comment
    return block[:_MAX_HEADER_ROWS][::-1]


def _is_legend(cells: list[str]) -> bool:
    """A comment such as "# flags: * provisional, $: lost, -: none"."""
    return is_comment(cells) and all(re.search("[:=：]", cell) for cell in cells)


def _name_count(cells: list[str]) -> int:
    names = {cell for cell in cells if content(cell) != "blank"}
    units = {cell: unit[0] for cell in names if (unit := usual_unit(cell))}
    # "hours" and "H" are names, except among other units.
    is_units_row = len(units) == len(names) or any(dimension != "time" for dimension in units.values())
    return len(names) - (len(units) if is_units_row else 0)
