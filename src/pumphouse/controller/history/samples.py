"""Reading samples back one by one."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from pumphouse.controller.history.blocks import ID, LOGIC_MS, MISSING, TIME_MS, Block
from pumphouse.controller.history.database import read_layouts, reading
from pumphouse.controller.history.layout import Layout
from pumphouse.controller.history.periods import Period

BLOCKS_IN_A_PAGE = 20
LOGIC_TIME = "now_s"  # may be asked for like a column


def block_starts(period: Period) -> Period:
    """When the blocks that hold a period's samples begin: none runs past the end of its minute."""
    return Period(period.from_ms - period.from_ms % 60_000, period.to_ms)


def blocks(path: Path, period: Period) -> Iterator[tuple[Layout, Block]]:
    """In order. A minute that closes meanwhile comes again as one block, so skip the ids already seen."""
    starts = block_starts(period)
    with reading(path) as database:
        first, last = starts.ids(database, "samples")
    while first <= last:
        with reading(path) as database:
            layouts = read_layouts(database)
            stored = database.execute(
                "SELECT id, first_id, time_ms, layout, count, data FROM samples"
                " WHERE id >= ? ORDER BY id LIMIT ?",
                (first, BLOCKS_IN_A_PAGE),
            ).fetchall()
            page = [
                (layouts[layout], Block(count, data))
                for _, first_id, time_ms, layout, count, data in stored
                if first_id <= last and starts.from_ms <= time_ms < starts.to_ms
            ]
        yield from page
        first = stored[-1][0] + 1 if stored else last + 1


def rows(path: Path, names: Sequence[str], period: Period) -> Iterator[tuple[int, float, list[float | None]]]:
    """Each sample's id, time and values."""
    seen = 0
    for layout, block in blocks(path, period):
        columns = [values(layout, block, name) for name in names]
        for number, time_ms, *row in zip(block.column(ID), block.column(TIME_MS), *columns, strict=True):
            if number > seen and period.from_ms <= time_ms < period.to_ms:
                seen = number
                yield number, time_ms / 1000, row


def values(layout: Layout, block: Block, name: str) -> list[float | None]:
    if name == LOGIC_TIME:
        return [logic_ms / 1000 for logic_ms in block.column(LOGIC_MS)]
    if name not in layout.places:
        return [None] * block.count
    index, factor = layout.places[name]
    return [None if whole == MISSING else whole / factor for whole in block.column(index)]
