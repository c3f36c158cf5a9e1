"""Text to rows of cells, whatever separates them."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from statistics import mode

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import limits
from pumphouse.plant.tables.cells import Row, content

_SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", "，", "、", _SPACES)  # the earlier ones seldom occur for another reason
_SPACED_CELL = re.compile(
    r'"([^"]*)"|('
    r"(?:\d\S+\d|\d\d? [a-z]{3} \d{4}) +\d\d?:\S+(?: [ap]m\b)?"  # a stamp is one cell
    r"|\S+(?: [(\[][^)\]]{1,20}[)\]])?)",  # and so is a name with its unit
    re.IGNORECASE,
)


def split_text(text: str, origin: str) -> tuple[str, Iterator[Row]]:
    """The separator, and the rows."""
    limits.check_limit(origin, text.count("\n"), limits.MAX_ROWS, "rows")
    lines = text.split("\n")
    limits.check_limit(origin, max(map(len, lines)), limits.MAX_LINE_CHARACTERS, "characters in a line")
    if re.match(r"\s*(<[!?a-zA-Z]|\{|\[\s*[\[{])", text[:200]):
        raise InputError(f"{origin}: this is a web page, XML or JSON, not a table; save the data as CSV")
    if declared := re.fullmatch(r'"?sep=([^"\w])"?\W*', lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _find_separator(_sample(lines))
    if separator == _SPACES:
        return separator, _spaced_rows(lines)
    return separator, _separated_rows(lines, separator, origin)


def _sample(lines: list[str]) -> list[str]:
    head = lines[: limits.HEAD_ROWS]
    numeric = [
        line[:400] for line in head if re.search(r"\d", line) and not re.match(r"#(?!\d{1,3}\W)", line)
    ]
    return numeric[-30:]


def _find_separator(sample: list[str]) -> str:
    scores = {mark: sum(_splits_into_values(line, mark) for line in sample) for mark in _SEPARATORS}
    if not any(scores.values()):
        return max(_SEPARATORS[:-1], key=lambda mark: sum(mark in line for line in sample))
    return next(mark for mark, score in scores.items() if score >= 0.6 * max(scores.values()))


def _splits_into_values(line: str, separator: str) -> bool:
    cells = []
    with suppress(csv.Error):
        cells = _spaced_cells(line) if separator == _SPACES else next(_reader([line], separator))
    found = [content(cell.strip()) for cell in cells]
    return len(found) - found.count("text") >= 2 and ("number" in found or "stamp" in found)


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separated_rows(lines: list[str], separator: str, origin: str) -> Iterator[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    done = 0
    with suppress(csv.Error):  # a cell has outgrown the module's limit
        for cells in reader:
            if reader.line_num > done + 1 and _swallowed_rows(cells, separator):
                break
            yield done + 1, list(map(str.strip, cells))
            done = reader.line_num
    if done < len(lines):
        raise InputError(
            f"{origin}, line {done + 1}: a cell runs on and on, as when a quotation mark is never closed; "
            "close it or remove it"
        )


def _swallowed_rows(cells: list[str], separator: str) -> bool:
    """Tells a stray quotation mark from a remark of several lines."""
    return any(_splits_into_values(line, separator) for cell in cells for line in cell.split("\n")[1:4])


def _spaced_cells(line: str) -> list[str]:
    return [inside or bare for inside, bare in _SPACED_CELL.findall(line)]


def _spaced_rows(lines: list[str]) -> Iterator[Row]:
    sample = [_spaced_cells(line) for line in _sample(lines)]
    width = mode(map(len, sample))
    begins_with_stamp = any(" " in cells[0] for cells in sample[-3:])
    for number, line in enumerate(lines, 1):
        cells = _spaced_cells(re.sub(r"^# +", "#", line))
        if len(cells) > width and not cells[0][:1].isdigit():
            if len(wide := re.split(r"\s{2,}", line.strip())) == width:
                cells = wide  # names of several words stand two spaces apart
            elif len(cells) == width + 1 and begins_with_stamp:
                cells[:2] = [" ".join(cells[:2])]  # the date and the time have a name each
        yield number, cells
