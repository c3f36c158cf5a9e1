"""Loss coefficients K of fittings and part-open valves: the loss is K·v²/2g in the pipe that holds them."""

import math

from pumphouse.plant.polyline import Polyline

FIXED = {"bend": 0.15, "tee": 1.5, "entrance": 0.5, "exit": 1.0}
SPELLINGS = (
    f"{', '.join(FIXED)}, butterfly:DEGREES (from open), gate:EIGHTHS (open), "
    "enlargement:DIAMETER (of the wider pipe, in metres), k:COEFFICIENT"
)

# Weisbach's measurements. K grows by ratios, so its logarithm is what is interpolated.
_BUTTERFLY = {5: 0.24, 10: 0.52, 20: 1.54, 30: 3.91, 40: 10.8, 50: 32.6, 60: 118, 70: 751}
_GATE = {1: 97, 2: 17, 3: 5.5, 4: 2.1, 5: 0.8, 6: 0.3, 7: 0.1}


def butterfly(degrees_from_open: float) -> float:
    """The disc stays in the stream, so a valve within 5° of open keeps the loss that it has at 5°.

    >>> round(butterfly(30), 2), round(butterfly(35), 1)
    (3.91, 6.5)
    """
    if not 0 <= degrees_from_open <= 70:
        raise ValueError("a butterfly valve is known from 0 to 70 degrees from open")
    return _by_ratio(_BUTTERFLY, degrees_from_open)


def gate(eighths_open: float) -> float:
    """A gate that is fully open leaves the bore clear.

    >>> round(gate(4), 1), gate(8)
    (2.1, 0.0)
    """
    if not 1 <= eighths_open <= 8:
        raise ValueError("a gate valve is known from 1 to 8 eighths open")
    return _by_ratio(_GATE, eighths_open) * min(1, 8 - eighths_open)


def enlargement(diameter_m: float, wider_m: float) -> float:
    """K = (1 − A₁/A₂)², on the velocity before a sudden widening (Borda and Carnot).

    >>> enlargement(1, 2)
    0.5625
    """
    from fluids.fittings import diffuser_sharp

    if not diameter_m <= wider_m <= 100:
        raise ValueError(f"an enlargement takes the wider pipe's diameter in metres, above {diameter_m:g}")
    return float(diffuser_sharp(diameter_m, wider_m))


def coefficient(fitting: str, diameter_m: float) -> float:
    """K of a fitting as users write it.

    >>> coefficient("tee", 1.0), coefficient("k:0.35", 1.0)
    (1.5, 0.35)
    """
    kind, _, setting = fitting.strip().lower().partition(":")
    if kind in FIXED and not setting:
        return FIXED[kind]
    try:
        value = float(setting)
    except ValueError:
        kind = ""
    match kind:
        case "butterfly":
            return butterfly(value)
        case "gate":
            return gate(value)
        case "enlargement":
            return enlargement(diameter_m, value)
        case "k" if 0 <= value <= 1e5:
            return value
    raise ValueError(f"{fitting!r} is not a fitting; write one of {SPELLINGS}")


def _by_ratio(table: dict[int, float], setting: float) -> float:
    return math.exp(Polyline(list(table), [math.log(k) for k in table.values()])(setting))
