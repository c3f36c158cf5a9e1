"""A fault's course in time: a constant size, and the few steps and ramps that the readings call for."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pumphouse.plant.wear.log import Floats

CHANGE_PRICE = 12.0  # in χ², since among so many possible changes some will fit by chance
MAX_CHANGES = 6


class Course(NamedTuple):
    sizes: Floats  # in each spell
    deviations: Floats
    gain: float  # the χ² that it explains
    price: float


def fit_course(matrix: Floats, pull: Floats) -> Course:
    """From the normal equations for a free size in every spell.

    >>> fit_course(100 * np.eye(5), 100 * np.array([0, 0, 2, 2, 0])).sizes.round(6) + 0
    array([0., 0., 2., 2., 0.])
    """
    shapes = _shapes(len(pull))
    through, pulls = shapes @ matrix, shapes @ pull
    own = (through * shapes).sum(axis=1)

    def best_addition(chosen: list[int]) -> list[int]:
        """The shape that adds most to the chosen ones, if it earns its price."""
        across = through @ shapes[chosen].T
        along = across @ np.linalg.pinv(across[chosen], hermitian=True)
        fresh = own - (along * across).sum(axis=1)
        gains = (pulls - along @ pulls[chosen]) ** 2 / np.where(fresh > 1e-9 * own.max(), fresh, np.inf)
        return [int(gains.argmax())] if gains.max() >= CHANGE_PRICE else []

    changes: list[int] = []
    for _ in range(MAX_CHANGES):
        if not (more := best_addition([0, *changes])):
            break
        changes += more
        # An early pick often stands in for two later ones, so each is picked again.
        for earlier in changes[:-1]:
            changes.remove(earlier)
            changes += best_addition([0, *changes])

    basis = shapes[[0, *changes]]
    covariance = basis.T @ np.linalg.pinv(basis @ matrix @ basis.T, hermitian=True) @ basis
    sizes = covariance @ pull
    return Course(
        sizes, np.sqrt(np.abs(np.diag(covariance))), float(sizes @ pull), CHANGE_PRICE * len(changes)
    )


@lru_cache(maxsize=1)
def _shapes(spells: int) -> Floats:
    """First the constant, then a step and ramps of several lengths from each spell on."""
    since = np.arange(spells)[None, :] - np.arange(spells)[:, None] + 1
    return np.vstack([np.clip(since / length, 0, 1) for length in (1, 2, 4, 16, spells)])
