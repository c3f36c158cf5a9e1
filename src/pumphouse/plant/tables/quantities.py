"""Which column of a record holds the rain, level or flow, and what its readings are worth."""

import math
import re
from itertools import chain, takewhile
from typing import Literal

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables.table import Column, Table
from pumphouse.plant.tables.units import Dimension, split_unit, usual_unit
from pumphouse.plant.tables.words import mentions, plain, words

Kind = Literal["rain", "level", "flow"]

DIMENSIONS: dict[Kind, list[Dimension]] = {
    "rain": ["length", "velocity"],
    "level": ["length"],
    "flow": ["flow"],
}
_NAMES: dict[Kind, tuple[str, ...]] = {
    "rain": (
        *("rain", "rainfall", "precipitation", "precip", "prcp", "ppt"),
        *("niederschlag", "niederschlagshöhe", "regen", "雨", "降水"),
    ),
    "level": (
        *("level", "waterlevel", "stage", "height", "elevation", "wl", "tide"),
        *("pegel", "wasserstand", "水位", "潮位"),
    ),
    "flow": (
        *("flow", "inflow", "flowrate", "streamflow", "discharge", "runoff", "q"),
        *("abfluss", "durchfluss", "zufluss", "流量", "流入", "流出"),
    ),
}
_OTHER_QUANTITIES = (
    *("temperature", "temp", "humidity", "wind", "snow", "evaporation", "battery"),
    *("気温", "水温", "湿度", "風", "雪"),
)
_BOOKKEEPING = (
    *("id", "no", "index", "row", "record", "site", "station", "latitude", "longitude", "lat", "lon", "番号"),
    *("date", "datetime", "time", "year", "month", "day", "hour", "日付", "時刻"),
)
_HOURLY = ("hourly", "1h", "60min", "時間雨量", "60分雨量")
_RUNNING_TOTAL = ("cumulative", "accumulated", "cum", "累加", "累計", "積算")
# Japan's river database names the quantity in its title, and always uses these units.
_MLIT_TITLE = re.compile("(?:時刻|10分)(雨量|水位|流量)(?:月表|一覧表)")
_MLIT_UNITS: dict[str, tuple[Kind, str]] = {
    "雨量": ("rain", "mm"),
    "水位": ("level", "m"),
    "流量": ("flow", "m3/s"),
}
_VOID_FLAG = re.compile(r"[$#]|m|missing|bad|invalid|error|rejected|欠測|閉局|未登録", re.IGNORECASE)
_CODE = re.compile(r"(-99+|999+)\.(0|9+)|(-[67]999|-777+|-888+|-3276[78]|32767|65535)\.0")
_MAX_SI = 1e9
_MAX_HOURLY_RAIN_MM = 2000  # five times the world's record, which grows with the root of the time
_LEVEL_CODES = (99.99, -9.99)  # rain and flow can truly leap that far


def choose_column(table: Table, kind: Kind, taken: set[Column]) -> Column:
    """The column that is named for the kind; or else the only one that could be it."""
    option = f"{table.option_prefix}column"
    free = [column for column in table.columns if column not in taken and not column.is_flag]
    numeric = [column for column in free if column.content == "number"]
    found = (
        [column for column in table.matching(_NAMES[kind]) if column not in taken]
        # One that is named but empty or spoilt is reported as that, so that no neighbour stands in for it.
        or [column for column in free if mentions(column.name, _NAMES[kind]) and not _holds_words(column)][:1]
        or [column for column in numeric if _could_be(column, kind)]
    )
    found = [column for column in found if _unit_fits(column, kind)] or found
    found = [column for column in found if not is_running_total(column)] or found
    found = [column for column in found if column.name] or found  # not the index that pandas writes
    if not found:
        mend = (
            f"give {option} one of {table.choices(numeric)}" if numeric else "check that it is the right file"
        )
        raise InputError(f"{table.origin}: no column of numbers looks like {kind}; {mend}")
    return table.only(found, f"the {kind}", option)


def _holds_words(column: Column) -> bool:
    return column.content == "text" and all(cell[0].isalpha() for cell in column.sample)


def _could_be(column: Column, kind: Kind) -> bool:
    header = " ".join(column.labels)
    if mentions(header, chain(_OTHER_QUANTITIES, *_NAMES.values())):
        return False
    return _unit_fits(column, kind) if column.unit else not mentions(header, _BOOKKEEPING)


def _unit_fits(column: Column, kind: Kind) -> bool:
    return column.unit_of(DIMENSIONS[kind]) is not None


def _is_unit_of(text: str, kind: Kind) -> bool:
    unit = usual_unit(text)
    return unit is not None and unit[0] in DIMENSIONS[kind]


def is_running_total(column: Column) -> bool:
    return mentions(" ".join(column.labels), _RUNNING_TOTAL)


def is_hourly_total(column: Column) -> bool:
    return mentions(" ".join(column.labels), _HOURLY)


def unit_stated_elsewhere(table: Table, kind: Kind) -> str | None:
    """A unit given in a note above the table, or in a column of its own."""
    found = []
    for cells in table.notes:
        note = plain(" ".join(cells))[:300]
        if title := _MLIT_TITLE.search(note):
            title_kind, unit = _MLIT_UNITS[title[1]]
            if title_kind != kind:
                raise InputError(
                    f"{table.origin}: its title says that it holds {title_kind}, not {kind}; check the file"
                )
            found.append(unit)
        found += re.findall(r"(?:\bunits?\b|単位)[\s:=]*([^\s,;)]+)", note, re.IGNORECASE)
        if mentions(note, _NAMES[kind]):
            found += re.findall(r"[(\[]([^()\[\]]+)[)\]]", note)
    for column in table.columns:
        name = words(column.name)
        if name in ("unit", "units", "unit name", "unit of measure", "単位"):
            found += set(column.cells)
        elif name == "measure":  # the Environment Agency's ends like "-rainfall-t-900-mm-qualified"
            found += [
                unit for cell in column.sample for unit in re.findall(r"-(\w+)(?:-qualified)?$", cell[-60:])
            ]
    units = {usual_unit(text): text for text in found if _is_unit_of(text, kind)}
    return units.popitem()[1] if len(units) == 1 else None


def readings(table: Table, column: Column) -> tuple[list[float | None], dict[Column, str]]:
    """The column's numbers, less those that its flags call void; and the flag columns that have a name."""
    values, flag_columns = table.numbers(column), _flag_columns(table, column)
    for flags in flag_columns:
        cells = flags.cells
        void = {cell for cell in set(cells) if _is_void(plain(cell), flags)}
        values = [None if cell in void else value for value, cell in zip(values, cells, strict=True)]
    return values, {flags: "quality flag" for flags in flag_columns if flags.is_flag}


def _flag_columns(table: Table, column: Column) -> list[Column]:
    """Those nearby that share its name; or else those that follow it, and no other column's name."""
    index = column.number - 1
    nearby = [other for other in table.columns[max(0, index - 3) : index + 4] if other is not column]
    if own := [other for other in nearby if _extends(other, column) and other.is_flag]:
        return own
    following = takewhile(
        lambda other: other.is_flag or (not other.name and other.content != "number"),
        table.columns[index + 1 : index + 4],
    )
    return [flags for flags in following if not any(_extends(flags, other) for other in nearby)]


def _extends(flags: Column, column: Column) -> bool:
    stem = words(split_unit(column.name)[0])
    return bool(stem) and not column.is_flag and flags.group == column.group and mentions(flags.name, [stem])


def _is_void(flag: str, column: Column) -> bool:
    if "品質情報" in column.labels:  # the Japan Meteorological Agency: 0 is not observed, 1 is lost
        return flag in ("0", "1", "0.0", "1.0")
    return bool(_VOID_FLAG.fullmatch(flag)) or (flag == "-" and not column.name)


def placeholders(values: list[float | None], kind: Kind) -> set[float]:
    """Numbers such as -9999 that stand for no reading: far from all the others, or rain below zero."""
    different = {value for value in values if value is not None}
    codes = {value for value in different if abs(value) >= 99 and _CODE.fullmatch(repr(value))}
    codes |= different.intersection(_LEVEL_CODES if kind == "level" else ())
    low, high = min(different - codes, default=0), max(different - codes, default=999)
    floor = 0 if low >= 0 else 2 * low - 50
    found = {value for value in codes if not floor <= value <= 3 * abs(high)}
    return found | {value for value in different if value < 0 and kind == "rain"}


def is_possible(kind: Kind, value: float, interval_s: float) -> bool:
    """Of a value in SI, or of rain in mm over the interval."""
    if kind == "rain":
        return 0 <= value <= _MAX_HOURLY_RAIN_MM * math.sqrt(max(1, interval_s / 3600))
    return abs(value) <= _MAX_SI
