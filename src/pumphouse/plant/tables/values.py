"""Numbers as they are typed and exported, and the marks that stand for none."""

import re
from collections.abc import Iterable
from typing import Literal

from pumphouse.plant.tables.units import usual_unit
from pumphouse.plant.tables.words import plain

DecimalMark = Literal["point", "comma"]

_MISSING = re.compile(
    r"[-*/#$×x?._ー]*|n/?a|n\.a\.?|<na>|-?nan|null|none|nil|nd|n\.d\.|m|missing|no ?data|err(or)?|bad"
    r"|#(n/a|nv|div/0!|value!|ref!|num!|name\?|null!)|欠測?|欠損|閉局|未登録|未観測|未収集|休止|点検"
    r"|ice|eqp|ssn|dis|mnt|rat|bkw|fld|dry|tst",  # why the USGS has no value
    re.IGNORECASE,
)
_SIMPLE = re.compile(r"-?[0-9]{1,30}(\.[0-9]+)?")
_NUMBER = re.compile(
    r"(?P<sign>[-+▲△]?) ?(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}))*)"
    r"(?P<power>[eE][-+]?[0-9]{1,3})?(?P<minus>-?) ?(?P<rest>.*)"
)
_DIGITS = {
    "point": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([, '’][0-9]{3})+)(\.[0-9]*)?"),
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([. '’][0-9]{3})+)(,[0-9]*)?"),
}
_REMARKS = ("", "*", ")", "]", "↑", "↓", "→")  # in Japanese records: provisional, incomplete, or the trend


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(plain(cell)) is not None


def is_number(cell: str) -> bool:
    return bool(_SIMPLE.fullmatch(cell) or parse_number(cell, "point") or parse_number(cell, "comma"))


def parse_number(cell: str, mark: DecimalMark) -> tuple[float, str] | None:
    """A number and the unit typed beside it, if any.

    >>> parse_number("1.234,5 m", "comma"), parse_number("(0.5)", "point"), parse_number("1,5", "point")
    ((1234.5, 'm'), (-0.5, ''), None)
    """
    if mark == "point" and _SIMPLE.fullmatch(cell):
        return float(cell), ""
    text = plain(cell).removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    match = _NUMBER.fullmatch(text) if len(text) < 80 else None
    if not match or not _DIGITS[mark].fullmatch(match["digits"]):
        return None
    unit = "" if match["rest"] in _REMARKS else match["rest"]
    if unit and not usual_unit(unit):
        return None
    digits = re.sub("[^0-9.]" if mark == "point" else "[^0-9,]", "", match["digits"]).replace(",", ".")
    value = float(digits + (match["power"] or ""))
    return -value if match["sign"] not in "+" or match["minus"] else value, unit


def evident_mark(cells: Iterable[str]) -> DecimalMark | None:
    """The decimal mark shown by the first cell that can be read only one way.

    >>> evident_mark(["1,234", "0,5"]), evident_mark(["1,234", "7"])
    ('comma', None)
    """
    for cell in cells:
        if not cell.isdigit():
            point, comma = parse_number(cell, "point"), parse_number(cell, "comma")
            if bool(point) != bool(comma):
                return "point" if point else "comma"
    return None
