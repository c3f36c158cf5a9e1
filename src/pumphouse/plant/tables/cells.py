"""What a cell appears to hold, which is how separators and headers are found."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from pumphouse.plant.tables.stamps import is_stamp
from pumphouse.plant.tables.values import is_missing, is_number

Content = Literal["blank", "number", "stamp", "text"]
Row = tuple[int, list[str]]  # its number in the file, and its cells


@lru_cache(maxsize=4096)
def content(cell: str) -> Content:
    if is_number(cell):
        return "number"
    if is_missing(cell):
        return "blank"
    return "stamp" if is_stamp(cell) else "text"


def usual_content(cells: Sequence[str]) -> Content:
    """What most of the cells that hold anything hold."""
    found: list[Content] = [kind for kind in map(content, cells) if kind != "blank"]
    kinds: tuple[Content, ...] = ("stamp", "number", "text")
    return max(kinds, key=found.count) if found else "blank"


def is_comment(cells: Sequence[str]) -> bool:
    """A first cell such as "#" over row numbers, "#1" or "#N/A" begins no comment."""
    first = cells[0]
    if not first.startswith(("#", "//", "```", "% ", "; ")):
        return False
    is_a_value = is_missing(first) or (first[1:].isdigit() and len(first) < 5)
    return not (is_a_value and any(cells[1:]))


def spread(items: Sequence[str], count: int) -> Sequence[str]:
    """About `count` items, evenly from first to last."""
    return items[:: len(items) // count + 1]
