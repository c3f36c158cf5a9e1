"""How well one suspect, growing in time, would explain what the gauges show: generalised least squares.

Every other cause may stray by its tolerance meanwhile. That is what keeps a slightly wrong gauge from
looking like wear, and what shows when two suspects cannot be told apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pumphouse.plant.wear.causes import Cause
from pumphouse.plant.wear.course import fit_course
from pumphouse.plant.wear.log import Floats
from pumphouse.plant.wear.model import Model
from pumphouse.plant.wear.spells import Spells

MODEL_ERROR = 0.1  # of a fault's effect: no real one takes exactly the model's form
_REFINEMENTS = 3

Suspect = tuple[int, ...]  # one cause, or the same kind at every pump, as places in the list of causes


@dataclass(frozen=True, slots=True)
class Explanation:
    suspect: Suspect
    sizes: Floats  # in each spell
    deviations: Floats  # the standard one of each size
    evidence: float  # the χ² that it explains, less its price
    misfit: float = 0.0  # χ² that it leaves, for each reading; above 1 the model is missing something


class Inquiry:
    """The spells, and how each gauge in them answers to each cause."""

    def __init__(self, model: Model, spells: Spells, causes: Sequence[Cause]) -> None:
        self.model, self.spells, self.causes = model, spells, causes
        self.known = np.isfinite(spells.readings)
        self.tolerances = np.array([cause.tolerance for cause in causes])
        self.no_faults = np.zeros((len(spells.times_s), len(causes)))
        self.sound = self.readings(self.no_faults)
        answers = [self.answer((place,), self.no_faults, self.sound) for place in range(len(causes))]
        self.answers = np.stack(answers, axis=-1)  # by spell, gauge and cause

    def readings(self, sizes: Floats) -> Floats:
        return self.model.expect(self.spells.conditions, sizes).readings * self.known

    def answer(self, suspect: Suspect, sizes: Floats, readings: Floats) -> Floats:
        """How much each reading moves for a unit of the suspect, from where it stands."""
        step = self.causes[suspect[0]].tolerance
        moved = self.readings(sizes + self.spread(suspect, np.full(len(sizes), step)))
        return (moved - readings) / step

    def spread(self, suspect: Suspect, sizes: Floats) -> Floats:
        table = self.no_faults.copy()
        table[:, suspect] = sizes[:, None]
        return table

    def total(self, explanations: Sequence[Explanation]) -> Floats:
        return sum((self.spread(each.suspect, each.sizes) for each in explanations), self.no_faults)


class Scales:
    """Weighs suspects against what is left once the accepted explanations are allowed for."""

    def __init__(self, inquiry: Inquiry, accepted: Sequence[Explanation]) -> None:
        self._inquiry, self._sizes = inquiry, inquiry.total(accepted)
        readings = inquiry.readings(self._sizes)
        variances = inquiry.spells.variances + (MODEL_ERROR * (readings - inquiry.sound)) ** 2
        self._weights = np.where(inquiry.known, 1 / variances, 0)
        self._shown = np.nan_to_num(inquiry.spells.readings)
        self._left = self._shown - readings
        # The tolerances are errors shared by all spells. Woodbury's identity inverts their covariance.
        self._weighted = inquiry.answers * self._weights[..., None]
        information = np.tensordot(self._weighted, inquiry.answers, axes=([0, 1], [0, 1]))
        self._shared = np.linalg.inv(information + np.diag(inquiry.tolerances**-2.0))

    def first_look(self, suspect: Suspect) -> Explanation:
        """As if every reading moved in proportion to the suspect."""
        return self._explain(suspect, self._inquiry.answers[..., suspect].sum(axis=-1), self._left)[0]

    def close_look(self, first: Explanation) -> Explanation:
        """A large fault moves the pump along its curve, so follow it there (Gauss and Newton)."""
        inquiry, suspect, found = self._inquiry, first.suspect, first
        price = 0.0
        for _ in range(_REFINEMENTS):
            sizes = self._sizes + inquiry.spread(suspect, found.sizes)
            readings = inquiry.readings(sizes)
            answer = inquiry.answer(suspect, sizes, readings)
            found, price = self._explain(
                suspect, answer, self._shown - readings + answer * found.sizes[:, None]
            )
        left = self._shown - inquiry.readings(self._sizes + inquiry.spread(suspect, found.sizes))
        misfit = self._misfit(left)
        evidence = self._misfit(self._left) - misfit - price
        return Explanation(suspect, found.sizes, found.deviations, evidence, misfit / inquiry.known.sum())

    def level_fit(self, suspect: Suspect, shapes: Floats) -> tuple[Floats, Floats]:
        """The size that goes with each shape in time, and its standard deviation."""
        matrix, pull = self._normal(self._inquiry.answers[..., suspect].sum(axis=-1), self._left)
        covariance = np.linalg.pinv(shapes @ matrix @ shapes.T, hermitian=True)
        return covariance @ shapes @ pull, np.sqrt(np.abs(np.diag(covariance)))

    def _misfit(self, left: Floats) -> float:
        shared = np.tensordot(left, self._weighted, axes=2)
        return float((left**2 * self._weights).sum() - shared @ self._shared @ shared)

    def _normal(self, answer: Floats, left: Floats) -> tuple[Floats, Floats]:
        """The normal equations for a free size in every spell."""
        overlap = (answer[:, None, :] @ self._weighted)[:, 0, :]
        through_shared = overlap @ self._shared
        matrix = np.diag((answer**2 * self._weights).sum(axis=1)) - through_shared @ overlap.T
        pull = (answer * left * self._weights).sum(axis=1)
        return matrix, pull - through_shared @ np.tensordot(left, self._weighted, axes=2)

    def _explain(self, suspect: Suspect, answer: Floats, left: Floats) -> tuple[Explanation, float]:
        """Also returns the price paid for its changes in time."""
        course = fit_course(*self._normal(answer, left))
        return Explanation(suspect, course.sizes, course.deviations, course.gain - course.price), course.price
