"""Finding the quantities of a pump or pipe test among a table's columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from math import isclose
from pathlib import Path

from pumphouse.plant.curves.performance import KPA_PER_M
from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import Column, DecimalMark, Dimension, Table, parse_table, read_table
from pumphouse.plant.tables.units import split_unit, usual_unit
from pumphouse.plant.tables.words import mentions, words

MAX_ROWS = 20_000
# Zero aside, no reading lies outside these in SI units, and formulas would overflow on one that did.
_SMALLEST, _LARGEST = 1e-9, 1e10

Values = list[float | None]


@dataclass(frozen=True, slots=True)
class Quantity:
    """Values come in SI units of the first dimension. A pressure given for a length becomes a head."""

    key: str
    names: Sequence[str]
    dimensions: Sequence[Dimension]
    unit_key: str = ""  # of the --KEY-unit option, where it is not `key`
    unlike: Sequence[str] = ()  # words that mark another quantity
    signed: bool = False


FLOW = Quantity(
    "flow",
    (
        *("flow", "flow rate", "flowrate", "q", "capacity", "discharge"),
        *("förderstrom", "fördermenge", "流量", "吐出量", "吐出し量", "揚水量"),
    ),
    ("flow",),
)
HEAD = Quantity(
    "head",
    ("head", "total head", "h", "tdh", "förderhöhe", "全揚程", "揚程"),
    ("length", "pressure"),
    unlike=("npsh", "npsha", "npshr", "suction", "static", "loss", "weir", "notch", "実揚程", "吸込"),
)
POWER = Quantity("power", ("power", "shaft power", "p", "p2", "bhp", "軸動力", "動力", "電力"), ("power",))
SPEED = Quantity("speed", ("speed", "n", "rpm", "revolutions", "回転数", "回転速度"), ("speed",))


@dataclass(frozen=True, slots=True)
class Choices:
    """What the user said to settle a doubt. Columns and units go by the quantity's key."""

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str | None] = field(default_factory=dict)
    sheet: str | None = None
    decimal: DecimalMark | None = None


class Sheet:
    """A table whose columns are claimed one quantity at a time, so the more particular ones go first."""

    def __init__(self, path: Path, choices: Choices, quantities: Sequence[Quantity]) -> None:
        keys = [quantity.key for quantity in quantities]
        if unknown := [key for key in choices.columns if key not in keys]:
            raise InputError(f"--column {unknown[0]}=...: name one of {', '.join(keys)}")
        table = read_table(path, sheet=choices.sheet, decimal=choices.decimal)
        if len(table) > MAX_ROWS:
            raise InputError(f"{table.origin}: it is past the limit of {MAX_ROWS:,} rows for a test's table")
        self.table, self.choices = _upright(table, quantities), choices
        self.notes = list(table.notices)
        self.units: dict[str, str] = {}
        self.columns = {
            key: self.table.column(name, f"--column {key}=") for key, name in choices.columns.items()
        }
        for find in (self._by_name, self._by_likeness):
            for quantity in quantities:
                if quantity.key not in self.columns and (found := find(quantity)):
                    self.columns[quantity.key] = self._one_of(found, quantity)

    def values(self, quantity: Quantity) -> Values:
        """All None if the table lacks the quantity."""
        if (column := self.columns.get(quantity.key)) is None:
            return [None] * len(self.table)
        self.units[quantity.key], values = self._converted(column, quantity)
        self.notes.append(f"took {column.title} as {quantity.key}, in {self.units[quantity.key]}")
        for row, value in enumerate(values):
            if value and not _SMALLEST < (abs(value) if quantity.signed else value) < _LARGEST:
                raise InputError(
                    f"{self.table.place(row, column)}: no {quantity.key} can be that; correct it"
                )
        return values

    def required(self, quantity: Quantity) -> Values:
        if quantity.key not in self.columns:
            raise InputError(
                f"{self.table.origin}: no column is named as the {quantity.key}; give --column "
                f"{quantity.key}=NAME with one of {self.table.choices(self.table.columns)}"
            )
        return self.values(quantity)

    def _converted(self, column: Column, quantity: Quantity) -> tuple[str, Values]:
        key, numbers = quantity.unit_key or quantity.key, self.table.numbers(column)
        unit = self.choices.units.get(key)
        if quantity.dimensions[0] == "percent":
            # Spreadsheets store 85% as 0.85, whatever the header says.
            unit = "%" if any(number and number > 1 for number in numbers) else "fraction"
        elif quantity is SPEED:
            unit = column.unit or "rpm"
        unit, dimension, factor = self.table.resolve_unit(column, quantity.dimensions, unit, f"--{key}-unit")
        factor /= 1000 * KPA_PER_M if dimension == "pressure" else 1
        return unit, [number and number * factor for number in numbers]

    def _free(self, quantity: Quantity) -> list[Column]:
        """The columns not yet claimed whose words and unit do not rule the quantity out."""
        return [
            column
            for column in self.table.columns
            if column not in self.columns.values()
            and column.content != "blank"
            and not column.is_flag
            and not mentions(column.name, quantity.unlike)
            and _dimension(column) in (None, *quantity.dimensions)
        ]

    def _by_name(self, quantity: Quantity) -> list[Column]:
        free = self._free(quantity)
        whole = [column for column in free if _bare(column.name) in quantity.names]
        return whole or [
            column
            for column in free
            if column.content == "number"
            and any(mentions(_bare(label), quantity.names) for label in (*column.labels, *column.group))
        ]

    def _by_likeness(self, quantity: Quantity) -> list[Column]:
        """A misspelt name, or a unit that only this quantity has."""
        telling = quantity.dimensions[0] in ("flow", "power", "speed", "torque")
        return [
            column
            for column in self._free(quantity)
            if get_close_matches(_bare(column.name), quantity.names, cutoff=0.85)
            or (telling and _dimension(column))
        ]

    def _one_of(self, found: list[Column], quantity: Quantity) -> Column:
        """Makers often print one quantity twice, in two units."""
        if len(found) > 1 and all(map(_dimension, found)):
            first, *others = (self._converted(column, quantity)[1] for column in found)
            pairs = (pair for other in others for pair in zip(first, other, strict=True))
            if all(isclose(one or 0, other or 0, rel_tol=0.02) for one, other in pairs):
                return found[0]
        return self.table.only(found, f"the {quantity.key}", f"--column {quantity.key}=NAME")


def _bare(label: str) -> str:
    return words(split_unit(label)[0])


def _dimension(column: Column) -> Dimension | None:
    unit = usual_unit(column.unit or "")
    return unit[0] if unit else None


def _upright(table: Table, quantities: Sequence[Quantity]) -> Table:
    """Catalogues often run a quantity to a row. Such a table is turned on its side."""
    first = table.columns[0]
    named = {q.key for q in quantities for cell in first.sample if mentions(_bare(cell), q.names)}
    if first.content != "text" or not named or len(table) > 20:
        return table
    has_header = any(mentions(_bare(first.name), quantity.names) for quantity in quantities)
    if len(named) + has_header < 2:
        return table
    lines = ("\t".join([column.name] * has_header + column.cells) for column in table.columns)
    turned = parse_table("\n".join(lines), f"{table.origin} (turned on its side)", decimal=table.decimal)
    return replace(turned, notes=table.notes)
