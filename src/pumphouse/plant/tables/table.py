"""A table once it has been read: its columns, their names and units, and their numbers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables.cells import Content, spread, usual_content
from pumphouse.plant.tables.units import BASE_UNIT, Dimension, si_factor, split_unit, usual_unit
from pumphouse.plant.tables.values import DecimalMark, evident_mark, is_missing, parse_number
from pumphouse.plant.tables.words import listed, mentions, plain, quoted, words
from pumphouse.plant.text_file import UNREADABLE

CELL_END = "\0"  # decoding removes it from text
_MAX_MAGNITUDE = 1e18
_FLAG_WORDS = (
    *(
        "flag",
        "flags",
        "quality",
        "qualifier",
        "qualifiers",
        "qc",
        "qcode",
        "cd",
        "code",
        "status",
        "completeness",
    ),
    *("品質", "均質番号", "現象なし", "フラグ"),
)


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1
    name: str
    labels: tuple[str, ...]  # the name, what the header has below it, and what the notes say of it
    group: tuple[str, ...]  # what the header has above the name
    packed: Sequence[str] = field(repr=False)  # runs of cells: a str for each cell takes ten times the memory

    def __str__(self) -> str:
        return quoted(self.name) if self.name else f"column {self.number}"

    @property
    def title(self) -> str:
        return f"{self} (column {self.number})" if self.name else str(self)

    @property
    def full_title(self) -> str:
        """Tells it from another of the same name."""
        heading = " ".join((*self.group[-1:], *self.labels)).strip()
        return f"{quoted(heading)} (column {self.number})" if heading else self.title

    @property
    def cells(self) -> list[str]:
        return [cell for run in self.packed for cell in run.split(CELL_END)]

    @cached_property
    def sample(self) -> Sequence[str]:
        """Some of the different cells that are not empty."""
        cells = (cell for run in spread(self.packed, 20) for cell in run.split(CELL_END))
        return spread([cell for cell in dict.fromkeys(cells) if cell], 30)

    @cached_property
    def content(self) -> Content:
        return usual_content(self.sample)

    @cached_property
    def is_flag(self) -> bool:
        """Whether it holds quality codes for another column."""
        below = any(mentions(label, _FLAG_WORDS) for label in self.labels[1:])
        return below or mentions(
            words(self.name).rpartition(" ")[2] if self.units else self.name, _FLAG_WORDS
        )

    @cached_property
    def units(self) -> list[str]:
        """The usual units written below the name, in it, above it, or beside the numbers."""
        others = [*self.labels[1:], *(label for label in self.group if not label[0].isdigit())]
        found = [
            plain(label).strip("()[]") if usual_unit(label) else split_unit(label)[1] for label in others
        ]
        found.insert(len(self.labels) - 1, split_unit(self.name)[1] or self._name_as_unit())
        typed = (parse_number(cell, "point") or parse_number(cell, "comma") for cell in self.sample)
        return [unit for unit in (*found, *(number[1] for number in typed if number)) if unit]

    def _name_as_unit(self) -> str | None:
        """A column may be headed just "mm" or "m3/s". One letter, or "hours", is rather a name."""
        unit = usual_unit(self.name)
        return plain(self.name).strip("()[]") if unit and unit[0] != "time" and len(self.name) > 1 else None

    @property
    def unit(self) -> str | None:
        return self.units[0] if self.units else None

    def unit_of(self, dimensions: Sequence[Dimension]) -> str | None:
        """Its first unit that has one of these dimensions."""
        return next((unit for unit in self.units if any(si_factor(unit, each) for each in dimensions)), None)


@dataclass(frozen=True, eq=False)
class Table:
    origin: str
    columns: Sequence[Column]
    row_numbers: Sequence[int] = field(repr=False)  # in the file
    notes: Sequence[Sequence[str]]  # the rows above the header, then those of sheets that hold no table
    notices: Sequence[str]
    separator: str  # empty in a workbook
    decimal: DecimalMark | None
    option_prefix: str

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def numeric_columns(self) -> list[Column]:
        return [column for column in self.columns if column.content == "number" and not column.is_flag]

    def place(self, row: int, column: Column | None = None) -> str:
        """Where a row of values (from 0) stands in the file, to begin a message with."""
        return f"{self.origin}, {self.line(row)}" + ("" if column is None else f", {column}")

    def line(self, row: int) -> str:
        return f"{'line' if self.separator else 'row'} {self.row_numbers[row]}"

    def column(self, wanted: str, option: str = "--column") -> Column:
        """The column that a user named, or gave the number of."""
        key = words(wanted)
        tests = (
            lambda column: column.name == wanted,
            lambda column: key in (words(column.name), words(split_unit(column.name)[0])),
            lambda column: key in map(words, (*column.labels, *column.group)),
            lambda column: str(column.number) == key,
            lambda column: mentions(" ".join((*column.group, *column.labels)), [wanted]),
        )
        for test in tests:
            if found := list(filter(test, self.columns)):
                return self.only(
                    [column for column in found if not column.is_flag] or found, quoted(wanted), option
                )
        raise InputError(
            f"{self.origin}: there is no column {quoted(wanted)}; "
            f"give {option} one of {self.choices(self.numeric_columns or self.columns)}"
        )

    def matching(self, names: Iterable[str]) -> list[Column]:
        """The columns of numbers whose header has one of these English words or Japanese terms."""
        names = list(names)
        named = [c for c in self.columns if any(mentions(label, names) for label in c.labels)]
        named = named or [c for c in self.columns if any(mentions(label, names) for label in c.group)]
        return [column for column in named if column.content == "number" and not column.is_flag]

    def find(self, names: Sequence[str], option: str = "--column") -> Column | None:
        """The one matching column, if any. A whole name beats a part of one; two alike are refused."""
        found, keys = self.matching(names), set(map(words, names))
        whole = [column for column in found if words(split_unit(column.name)[0]) in keys]
        return self.only(whole or found, f"the {names[0]}", option) if found else None

    def only(self, columns: Sequence[Column], what: str, option: str) -> Column:
        if len(columns) > 1:
            raise InputError(
                f"{self.origin}: {len(columns)} columns could be {what}: {self.choices(columns)}; "
                f"choose one by name or number with {option}"
            )
        return columns[0]

    @staticmethod
    def choices(columns: Sequence[Column]) -> str:
        given = [column.name for column in columns]
        names = listed([c.full_title if given.count(c.name) > 1 else c.title for c in columns])
        return (
            f"{names} (save the file as UTF-8 to make the names readable)" if UNREADABLE in names else names
        )

    def numbers(self, column: Column) -> list[float | None]:
        """The values in the column's own unit; None where a cell is empty or marked as missing."""
        cells = column.cells
        different = dict.fromkeys(cells)
        mark = self.decimal or evident_mark(different) or self._mark_from_context(column, different)
        for cell in different:
            number = parse_number(cell, mark)
            if fault := _fault(cell, number, column):
                raise InputError(f"{self.place(cells.index(cell), column)}: {quoted(cell)} {fault}")
            different[cell] = number[0] if number else None
        return [different[cell] for cell in cells]

    def si(
        self, column: Column, dimension: Dimension, unit: str | None = None, option: str = "--unit"
    ) -> list[float | None]:
        """The values in m, m³/s, W, Pa, rpm or as fractions. `unit` overrides the file's."""
        _, _, factor = self.resolve_unit(column, [dimension], unit, option)
        return [None if value is None else value * factor for value in self.numbers(column)]

    def resolve_unit(
        self, column: Column, dimensions: Sequence[Dimension], unit: str | None, option: str
    ) -> tuple[str, Dimension, float]:
        """The column's unit, which of the dimensions it has, and its factor."""
        unusual = re.findall(r"[(\[]([^()\[\]]+)[)\]]", plain(column.name))[-1:] or column.labels[1:2]
        stated = unit or column.unit_of(dimensions) or column.unit
        for text in [stated] if stated else unusual:
            for dimension in dimensions:
                if factor := si_factor(text, dimension):
                    return text, dimension, factor
        cause = f"cannot be in {quoted(stated)}" if stated else "states no unit that is known"
        example = "mm or mm/h" if "velocity" in dimensions[1:] else BASE_UNIT[dimensions[0]]
        raise InputError(f"{self.origin}: {column} {cause}; give its unit with {option}, such as {example}")

    def _mark_from_context(self, column: Column, cells: Iterable[str]) -> DecimalMark:
        """For a column in which every number is whole, or is like 1,234 or 1.234."""
        doubtful = next(
            (cell for cell in cells if parse_number(cell, "point") != parse_number(cell, "comma")), None
        )
        if doubtful is None:
            return "point"
        others = evident_mark(cell for other in self.columns[:100] for cell in other.sample)
        if "." in doubtful and (others != "comma" or self.separator in (",", "")):
            return "point"
        if others or self.separator == ";":
            return others or "comma"
        raise InputError(
            f"{self.place(column.cells.index(doubtful), column)}: the comma in {quoted(doubtful)} "
            f"could mark decimals or thousands; name the decimal mark with {self.option_prefix}decimal "
            "comma or point"
        )


def _fault(cell: str, number: tuple[float, str] | None, column: Column) -> str | None:
    if number is None:
        if is_missing(cell):
            return None
        if evident_mark([cell]):
            return "has another decimal mark than the rest; write them all alike"
        return "is not a number; correct it, or leave the cell empty"
    value, unit = number
    if abs(value) > _MAX_MAGNITUDE:
        return "is too large to be a reading; correct it, or leave the cell empty"
    if unit and usual_unit(unit) != usual_unit(column.unit or unit):
        return "is not in the unit of its column; write them all in one unit"
    return None
