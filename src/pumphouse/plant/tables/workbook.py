"""Spreadsheet files to rows of cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import IO, Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import limits
from pumphouse.plant.tables.cells import Row

_CELL_PLACE = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["']""")
_CHUNK_BYTES = 1 << 20


class Workbook:
    def __init__(self, data: bytes, origin: str) -> None:
        self._origin = origin
        with self._reading():
            if data.startswith(b"PK"):
                _check_size(data, origin)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        limits.check_limit(origin, len(sheets), limits.MAX_SHEETS, "sheets")
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def rows(self, name: str) -> Iterator[Row]:
        with self._reading():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is not None:
                for number, cells in enumerate(sheet.iter_rows(), 1):
                    yield number, list(map(_as_text, cells))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
            raise
        except BaseException:  # a panic in calamine's Rust is no Exception
            raise InputError(
                f"{self._origin}: this workbook is damaged or has a password; save it again as XLSX or CSV"
            ) from None


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return f"{text}0" if text[-4:-3] == "." else text  # so that 1.234 is never read as thousands
    if isinstance(value, datetime):  # stored as a fraction of a day, so 09:00 may be 08:59:59.999
        return str((value + timedelta(milliseconds=500)).replace(microsecond=0))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).strip()


def _check_size(data: bytes, origin: str) -> None:
    """calamine unpacks all it is given, and holds every cell up to the farthest one."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{origin}: this archive is no XLSX workbook; unpack it, or save it as XLSX or CSV"
            )
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)
        limits.check_limit(origin, unpacked, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        cells = 0
        for part in parts:
            with archive.open(part) as file:  # a part that understates its size fails its checksum
                cells += _cells_spanned(file)
            limits.check_limit(origin, cells, limits.MAX_WORKBOOK_CELLS, "cells, empty ones included")


def _cells_spanned(file: IO[bytes]) -> int:
    rows, letters, overlap = 0, {b"A"}, b""
    while chunk := file.read(_CHUNK_BYTES):
        if places := _CELL_PLACE.findall(overlap + chunk):
            letters |= {column.upper() for column, _ in places}
            rows = max(rows, *(int(row) for _, row in places))
        overlap = chunk[-32:]
    last = max(letters, key=lambda name: (len(name), name))
    return rows * sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
