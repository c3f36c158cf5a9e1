"""Units as users write them. Usual ones are looked up here, because pint is slow to import."""

import re
from functools import cache, lru_cache
from typing import Any, Literal

from pumphouse.plant.tables.words import plain

Dimension = Literal[
    "length",
    "flow",
    "power",
    "pressure",
    "speed",
    "percent",
    "time",
    "velocity",
    "current",
    "voltage",
    "torque",
]
# What each dimension is converted to. Shaft speed stays in rpm, and a percentage becomes a fraction.
BASE_UNIT: dict[Dimension, str] = {
    "length": "m",
    "flow": "m3/s",
    "power": "W",
    "pressure": "Pa",
    "speed": "rpm",
    "percent": "%",
    "time": "s",
    "velocity": "m/s",
    "current": "A",
    "voltage": "V",
    "torque": "N*m",
}

_FOOT, _GALLON, _IMPERIAL_GALLON, _WATER_METRE = 0.3048, 0.003785411784, 0.00454609, 9806.65


def _spellings(table: dict[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in table.items() for name in names.split()}


_VOLUMES = _spellings(
    {
        "m3 cum cubicmeter cubicmeters cubicmetre cubicmetres 立方メートル t": 1,
        "l liter liters litre litres": 1e-3,
        "ml megalitres": 1e3,  # in hydrology always the megalitre
        "ft3 cuft cubicfoot cubicfeet": _FOOT**3,
        "gal usgal gallon gallons usgallons": _GALLON,
        "impgal ukgal": _IMPERIAL_GALLON,
    }
)
_UNITS: dict[Dimension, dict[str, float]] = {
    "length": _spellings(
        {
            "m meter meters metre metres メートル": 1,
            "cm centimeters centimetres センチ": 0.01,
            "mm millimeter millimeters millimetre millimetres ミリ l/m2 kg/m2": 0.001,
            "ft foot feet": _FOOT,
            "in inch inches": 0.0254,
        }
    ),
    "flow": _spellings(
        {
            "cms cumec cumecs m3s": 1,
            "cmm m3min": 1 / 60,
            "cmh m3h m3hr": 1 / 3600,
            "cmd m3d": 1 / 86_400,
            "lps": 1e-3,
            "lpm": 1e-3 / 60,
            "mld": 1e3 / 86_400,
            "cfs cusec cusecs ft3s": _FOOT**3,
            "kcfs": 1000 * _FOOT**3,
            "gpm usgpm": _GALLON / 60,
            "igpm impgpm ukgpm": _IMPERIAL_GALLON / 60,
            "mgd": 1e6 * _GALLON / 86_400,
            "imgd": 1e6 * _IMPERIAL_GALLON / 86_400,
            "afd": 43_560 * _FOOT**3 / 86_400,
        }
    ),
    "power": _spellings({"w": 1, "kw": 1e3, "mw": 1e6, "hp bhp": 745.699872, "ps cv 馬力": 735.49875}),
    "pressure": _spellings(
        {
            "pa": 1,
            "hpa mbar": 100,
            "kpa kpag": 1e3,
            "mpa mpag": 1e6,
            "bar barg": 1e5,
            "psi psig": 6894.757293,
            "kgf/cm2 kg/cm2": 10 * _WATER_METRE,
            "mh2o maq mwc": _WATER_METRE,
            "mmh2o mmaq": _WATER_METRE / 1000,
            "fth2o": _WATER_METRE * _FOOT,
            "mmhg": 133.322387,
            "cmhg": 1333.22387,
            "inhg": 3386.38864,
        }
    ),
    "speed": _spellings({"rpm r/min rev/min 1/min /min min-1": 1, "rps rev/s": 60, "rad/s": 9.549296586}),
    "percent": _spellings({"% percent pct": 0.01, "fraction": 1}),
    "time": _spellings(
        {
            "ms": 0.001,
            "s sec secs second seconds 秒": 1,
            "min mins minute minutes 分": 60,
            "h hr hrs hour hours 時 時間": 3600,
            "d day days 日": 86_400,
        }
    ),
    "velocity": _spellings({"mmh mmhr mmph": 0.001 / 3600, "fps": _FOOT}),
    "current": _spellings({"a amp amps": 1}),
    "voltage": _spellings({"v volts": 1, "kv": 1000}),
    "torque": _spellings({"nm": 1, "knm": 1000, "kgfm": 9.80665, "lbfft": 1.355817948}),
}
# "Gauge A" is a name and "0.1 mm" is not in millimetres.
_MISLEADING_END = re.compile(r"[\W_][av]$|(0\.0*1|[ x×/]10+)[ _]\S+$", re.IGNORECASE)
_DATUM = r"(?:[atyo]p|el|a?msl|asl|aod|asd|ald|ahd|nap|nhn|nn|navd(?:88)?|ngvd(?:29)?)"


@lru_cache(maxsize=1024)
def usual_unit(text: str) -> tuple[Dimension, float] | None:
    """The dimension of a usual unit, and its factor to the base unit.

    >>> usual_unit("m³ s⁻¹"), usual_unit("T.P. m"), usual_unit("note")
    (('flow', 1.0), ('length', 1), None)
    """
    if len(text) > 40:
        return None
    key = re.sub(r"[ _]per[ _]|毎", "/", plain(text).casefold().strip("()[]"))
    key = re.sub(r"(?<=\w)[ .·*]+([a-z]+)\^?-1$", r"/\1", key)
    key = re.sub(r"[\s.·^*]", "", key)
    key = re.sub(rf"^{_DATUM}\+?(?=(?:c?m|ft)$)|(?:(?<=^m)|(?<=^cm|^ft)|(?<=^feet))[,+ü]?{_DATUM}$", "", key)
    for dimension, units in _UNITS.items():
        if key in units:
            return dimension, units[key]
    rate = re.fullmatch(r"(.+)/([1-9]\d{0,2})?(\D+)", key)
    if rate and rate[3] in _UNITS["time"]:
        seconds = int(rate[2] or 1) * _UNITS["time"][rate[3]]
        if rate[1] in _VOLUMES:
            return "flow", _VOLUMES[rate[1]] / seconds
        if rate[1] in _UNITS["length"]:
            return "velocity", _UNITS["length"][rate[1]] / seconds
    return None


def si_factor(unit: str, dimension: Dimension) -> float | None:
    """What turns a value into the dimension's base unit, or None if this is no unit of that dimension.

    >>> si_factor("ft", "length"), si_factor("ft", "flow")
    (0.3048, None)
    """
    if usual := usual_unit(unit):
        return usual[1] if usual[0] == dimension else None
    # pint evaluates arithmetic, so it is only shown products of words with small powers.
    text = plain(unit).replace("^", "")
    if dimension == "percent" or not re.fullmatch(
        r"[A-Za-z_]{2,20}[23]?([ */-][A-Za-z_]{1,20}[23]?){0,3}", text
    ):
        return None
    registry = _registry()
    try:
        quantity = registry.Quantity(1.0, _for_pint(text))
        factor = float(quantity.to(_for_pint(BASE_UNIT[dimension])).magnitude)
    except Exception:  # pint's parser raises many kinds, not all of them its own
        return None
    return factor if 1e-9 < factor < 1e7 else None  # "pm" in a header is no picometre


def _for_pint(unit: str) -> str:
    return re.sub(r"(\d)", r"**\1", unit).replace("-", "*")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def split_unit(label: str) -> tuple[str, str | None]:
    """A column's label without its usual unit, and that unit.

    >>> split_unit("inflow_m3_s"), split_unit("Rain (mm)"), split_unit("Gauge (No. 2)")
    (('inflow', 'm3/s'), ('Rain', 'mm'), ('Gauge (No. 2)', None))
    """
    label = plain(label)[:200]
    for bracket in reversed(list(re.finditer(r"[(\[【〔<]([^()\[\]]*)[)\]】〕>]", label))):
        inside = bracket[1].strip()
        for unit in (inside, *map(str.strip, re.split("[,;:]| above ", inside))):
            if usual_unit(unit):
                return f"{label[: bracket.start()]}{label[bracket.end() :]}".strip(), unit
    bare = re.sub(r"\s*\([^()]*\)$", "", label)
    for cut in re.finditer(r"[\s_,/:.-]+|(?<=[^\x00-\x7f])(?=[!-~])|(?<=\w)(?=%)", bare):
        tail = bare[cut.end() :]
        for unit in (tail.replace("_per_", "/").replace("_", "/"), tail.replace("_", " ")):
            if usual_unit(unit) and not _MISLEADING_END.search(f"{bare[: cut.end()]}{unit}"):
                return bare[: cut.start()], unit
    return label, None
