"""How much a table may hold. Ten years of 10-minute readings are 526,000 rows."""

from pumphouse.plant.errors import InputError

MAX_FILE_BYTES = 128_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 5_000
MAX_LINE_CHARACTERS = 200_000
MAX_CELLS = 100_000_000
MAX_WORKBOOK_CELLS = 10_000_000  # a sheet is held whole, with its empty cells
MAX_SHEETS = 200
HEAD_ROWS = 1_000  # the header and the first values must lie within these


def check_limit(origin: str, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"{origin}: it is past the limit of {limit:,} {things}; cut it down to what you need"
        )
