"""Pump curves from an EPANET input file, or from its `[CURVES]` section alone."""

import math
import re
from collections import defaultdict
from itertools import pairwise

from pumphouse.plant.curves.performance import Performance, Row
from pumphouse.plant.errors import InputError
from pumphouse.plant.polyline import Polyline

Lines = list[tuple[int, list[str]]]  # each with its number, split into words
Points = list[tuple[float, float]]

_FOOT_M = 0.3048
# EPANET's flow units in m³/min. The first five put heads in feet, the rest in metres.
_UNITS = {
    "GPM": (0.003785411784, _FOOT_M),
    "CFS": (60 * _FOOT_M**3, _FOOT_M),
    "MGD": (3785.411784 / 1440, _FOOT_M),
    "IMGD": (4546.09 / 1440, _FOOT_M),
    "AFD": (43_560 * _FOOT_M**3 / 1440, _FOOT_M),
    "LPS": (0.06, 1.0),
    "LPM": (0.001, 1.0),
    "MLD": (1000 / 1440, 1.0),
    "CMS": (60.0, 1.0),
    "CMH": (1 / 60, 1.0),
    "CMD": (1 / 1440, 1.0),
}


def is_epanet(text: str) -> bool:
    return bool(re.search(r"^[ \t]*\[CURVES\]", text, re.IGNORECASE | re.MULTILINE))


def read_epanet(
    text: str, origin: str, curve_id: str | None, given_units: tuple[float | None, float | None]
) -> Performance:
    """`given_units` are the user's own: m³/min to one unit of flow, and metres to one of head."""
    sections = _sections(text)
    curves = _curves(sections["CURVES"], origin)
    pump_of_curve = {_word_after("HEAD", words[3:]): words[0] for _, words in sections["PUMPS"]}
    choices = [name for name in curves if name in pump_of_curve] or list(curves)
    if not choices:
        raise InputError(f"{origin}: its [CURVES] section is empty; export the network with its pump curves")
    name = curve_id or choices[0]
    if name not in curves:
        raise InputError(
            f"{origin}: there is no curve {name!r}; give --curve with one of {', '.join(choices)}"
        )
    notes = [f"took curve {name}"]
    if others := [other for other in choices if other != name]:
        notes = [f"took curve {name}; --curve chooses another of this file's: {', '.join(others)}"]

    to_m3_min, to_m = _units(sections, origin, given_units, notes)
    points = curves[name]
    if len(points) == 1:
        # EPANET's own rule: 133% of the head at shut-off, and none at twice the flow.
        ((flow, head),) = points
        points = [(share * flow, head * (4 - share**2) / 3) for share in (0, 0.5, 1, 1.5, 1.9)]
        notes.append("it has one point, and the others are those that EPANET would assume")
    efficiency, overall = _efficiency(sections["ENERGY"], curves, pump_of_curve.get(name))
    return Performance(
        origin,
        [
            Row(flow * to_m3_min, head * to_m, efficiency=efficiency(flow) if efficiency else None)
            for flow, head in points
        ],
        notes=notes,
        design_flow_m3_min=points[len(points) // 2][0] * to_m3_min if len(curves[name]) <= 3 else None,
        design_efficiency=overall,
    )


def _sections(text: str) -> dict[str, Lines]:
    sections: dict[str, Lines] = defaultdict(list)
    name = ""
    for number, line in enumerate(text.splitlines(), start=1):
        words = line.partition(";")[0].split()
        if words and words[0].startswith("["):
            name = words[0].strip("[]").upper()
        elif words and name in ("CURVES", "PUMPS", "ENERGY", "OPTIONS"):
            sections[name].append((number, words))
    return sections


def _curves(lines: Lines, origin: str) -> dict[str, Points]:
    curves: dict[str, Points] = defaultdict(list)
    for number, words in lines:
        try:
            x, y = map(float, words[1:3])
        except ValueError:
            x = y = math.nan
        if not all(value == 0 or 1e-9 < value < 1e9 for value in (x, y)):
            raise InputError(
                f"{origin}, line {number}: write a curve's name and two numbers, neither negative"
            )
        curves[words[0]].append((x, y))
    return dict(curves)


def _units(
    sections: dict[str, Lines], origin: str, given: tuple[float | None, float | None], notes: list[str]
) -> tuple[float, float]:
    if given[0] and given[1]:
        return given[0], given[1]
    name = next(filter(None, (_word_after("UNITS", words) for _, words in sections["OPTIONS"])), "").upper()
    if not name and sections["PUMPS"]:
        name = "GPM"  # EPANET's default, which only a whole network can be taken to mean
    if name not in _UNITS:
        raise InputError(
            f"{origin}: no [OPTIONS] line gives EPANET's Units; give --flow-unit and --head-unit"
        )
    notes.append(f"its units are {name}, with head in {'m' if _UNITS[name][1] == 1 else 'ft'}")
    return given[0] or _UNITS[name][0], given[1] or _UNITS[name][1]


def _efficiency(
    lines: Lines, curves: dict[str, Points], pump: str | None
) -> tuple[Polyline | None, float | None]:
    """The pump's own efficiency curve, and the network's one figure for every pump."""
    own, overall = None, None
    for _, words in lines:
        if len(words) < 3 or not words[-2].upper().startswith("EFFIC"):
            continue
        if words[0].upper() == "GLOBAL" and re.fullmatch(r"[1-9]\d(\.\d*)?", words[-1]):
            overall = float(words[-1]) / 100
        elif words[1] == pump and words[-1] in curves:
            points = sorted(curves[words[-1]])
            own = Polyline([flow for flow, _ in points], [percent / 100 for _, percent in points])
    return own, overall


def _word_after(keyword: str, words: list[str]) -> str:
    return next((after for word, after in pairwise(words) if word.upper() == keyword), "")
