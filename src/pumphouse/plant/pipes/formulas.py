"""The friction formulas by name, and what roughness means to each."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from pumphouse.plant.pipes import friction

DEFAULT_FORMULA = "darcy-weisbach"


@dataclass(frozen=True, slots=True)
class Formula:
    name: str
    velocity_m_s: Callable[[float, float, float], float]  # of diameter, gradient and roughness
    meaning: str
    limits: tuple[float, float]  # wide enough for any real pipe, so a figure outside is another formula's
    words: Mapping[str, float] = field(default_factory=dict)
    published: float | None = None  # where the roughness is a factor, the coefficient that it multiplies

    def roughness(self, given: str | float, diameter_m: float) -> float:
        """A number, a word such as "old", or for Darcy–Weisbach a length such as "0.26mm"."""
        text = str(given).strip().lower()
        is_length = self.name == DEFAULT_FORMULA
        scale = 0.001 if is_length and text.endswith("mm") else 1
        try:
            value = self.words.get(text) or scale * float(text.rstrip("m ") if is_length else text)
        except ValueError:
            value = math.nan
        low, high = self.limits_for(diameter_m)
        if self.published and low <= value / self.published <= high:
            return value / self.published
        if not low <= value <= high:
            raise ValueError(
                f"{given} is no roughness for {self.name}, which takes {self.meaning}; "
                f"give a value from {low:g} to {high:.3g}"
            )
        return value

    def limits_for(self, diameter_m: float) -> tuple[float, float]:
        low, high = self.limits
        # Colebrook's law was fitted to roughness of up to a twentieth of the bore.
        return (low, min(high, diameter_m / 20)) if self.name == DEFAULT_FORMULA else (low, high)

    def gradient(self, diameter_m: float, velocity_m_s: float, roughness: float) -> float:
        """The formula turned round. Halving in ratio needs no SciPy, which would slow a station's start."""
        low, high = 1e-14, 1e6
        for _ in range(60):
            middle = math.sqrt(low * high)
            too_slow = self.velocity_m_s(diameter_m, middle, roughness) < velocity_m_s
            low, high = (middle, high) if too_slow else (low, middle)
        return high


FORMULAS = {
    formula.name: formula
    for formula in (
        Formula(
            DEFAULT_FORMULA,
            friction.darcy_weisbach,
            "the wall's roughness height in metres (new cast iron 0.00026, or write 0.26mm)",
            (0, 0.03),
        ),
        Formula("hazen-williams", friction.hazen_williams, "C (new 130, old 100)", (30, 170)),
        Formula("manning", friction.manning, "n (new 0.011, old 0.013)", (0.005, 0.05)),
        Formula("kutter", friction.kutter, "n (new 0.011, old 0.013)", (0.005, 0.05)),
        Formula("schmeer", friction.schmeer, "m (new 0.95, old 0.68)", (0.05, 2)),
        Formula(
            "flamant",
            friction.flamant,
            "c as published for feet ('new' 86.38, 'old' 76.28)",
            (30, 150),
            {"new": 86.38, "old": 76.28},
        ),
        Formula(
            "darcy",
            friction.darcy,
            "a factor on the friction of new cast iron ('new' 1, 'old' 2), or its α as published for feet",
            (0.5, 10),
            {"new": 1, "old": 2},
            published=0.00007726,
        ),
    )
}


def formula_named(name: str) -> Formula:
    """
    >>> formula_named("Hazen_Williams").name, formula_named("colebrook").name
    ('hazen-williams', 'darcy-weisbach')
    """
    key = name.strip().lower().translate(str.maketrans("_ –", "---"))
    key = DEFAULT_FORMULA if key in ("colebrook", "colebrook-white") else key
    if key not in FORMULAS:
        raise ValueError(f"there is no formula {name!r}; choose from {', '.join(FORMULAS)}")
    return FORMULAS[key]
