"""Reading a pump maker's table, or an EPANET file."""

import re
from pathlib import Path

from pumphouse.plant.curves.balance import check_balance
from pumphouse.plant.curves.columns import FLOW, HEAD, POWER, SPEED, Choices, Quantity, Sheet
from pumphouse.plant.curves.epanet import is_epanet, read_epanet
from pumphouse.plant.curves.performance import Performance, Row
from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import Dimension, Table, si_factor
from pumphouse.plant.tables.limits import MAX_FILE_BYTES
from pumphouse.plant.tables.words import plain
from pumphouse.plant.text_file import decode_text, read_bytes

NPSH = Quantity(
    "npsh",
    ("npsh", "npshr", "npsh3", "npshreq", "net positive suction head", "必要npsh", "吸込ヘッド"),
    ("length",),
    unlike=("available", "npsha", "margin"),
)
EFFICIENCY = Quantity(
    "efficiency",
    ("efficiency", "pump efficiency", "eff", "eta", "η", "wirkungsgrad", "効率", "ポンプ効率"),
    ("percent",),
    unlike=("motor", "total", "overall", "電動機", "総合"),
)
_QUANTITIES = (NPSH, EFFICIENCY, FLOW, POWER, SPEED, HEAD)
# After a lone digit, "450 rpm" may be the end of "1,450 rpm" that a CSV file has cut in two.
_STATED_SPEED = re.compile(
    r"(?<![\d.,])(?!(?<=\b\d )\d{3}\b)([1-9]\d?[,.]\d{3}|[1-9]\d{1,4})(?:[.,]\d{1,2})?[\s,]*"
    r"(?:rpm|r/min|1/min|min-1)",
    re.IGNORECASE,
)


def read_performance(path: Path, choices: Choices, curve_id: str | None = None) -> Performance:
    if (text := _epanet_text(path)) is not None:
        per_second = _given_factor(choices, "flow", "flow")
        units = (per_second and 60 * per_second, _given_factor(choices, "head", "length"))
        return read_epanet(text, str(path), curve_id, units)
    if curve_id:
        raise InputError(
            f"{path}: --curve is for EPANET files, and this has no [CURVES] section; leave it out"
        )

    sheet = Sheet(path, choices, _QUANTITIES)
    columns = [
        sheet.required(FLOW),
        sheet.required(HEAD),
        *map(sheet.values, (POWER, EFFICIENCY, NPSH, SPEED)),
    ]
    rows = {}
    for index, (flow_m3_s, head_m, watts, efficiency, npsh_m, rpm) in enumerate(zip(*columns, strict=True)):
        if flow_m3_s is None or head_m is None:
            sheet.notes.append(f"left out {sheet.table.line(index)}, which lacks a flow or a head")
        else:
            rows[index] = Row(60 * flow_m3_s, head_m, watts and watts / 1000, efficiency, npsh_m, rpm)
    warnings = check_balance(sheet, rows)
    if speed_rpm := _stated_speed_rpm(sheet.table):
        sheet.notes.append(f"took {speed_rpm:g} rpm from the file's own notes")
    return Performance(sheet.table.origin, list(rows.values()), speed_rpm, sheet.notes, warnings)


def _epanet_text(path: Path) -> str | None:
    data = read_bytes(path, MAX_FILE_BYTES)
    if b"[CURVES]" not in data.replace(b"\0", b"").upper():  # UTF-16 pads each letter
        return None
    text = decode_text(data, str(path))
    return text if is_epanet(text) else None


def _given_factor(choices: Choices, key: str, dimension: Dimension) -> float | None:
    unit = choices.units.get(key)
    factor = si_factor(unit, dimension) if unit else None
    if unit and not factor:
        raise InputError(f"--{key}-unit: {unit!r} is not a unit of {key}")
    return factor


def _stated_speed_rpm(table: Table) -> float | None:
    """The one speed that the titles or another sheet mention."""
    lines = (plain(" ".join(cells))[:500] for cells in table.notes)
    speeds = {re.sub("[.,]", "", speed) for line in lines for speed in _STATED_SPEED.findall(line)}
    return float(speeds.pop()) if len(speeds) == 1 else None
