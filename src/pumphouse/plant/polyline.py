"""Straight-line interpolation on plain floats, fast enough for the scan."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True, slots=True)
class Polyline:
    """y against rising x. It holds its end values beyond its ends.

    >>> line = Polyline([0, 10], [1, 3])
    >>> line(5), line(99)
    (2.0, 3)
    """

    xs: Sequence[float]
    ys: Sequence[float]

    def __call__(self, x: float) -> float:
        xs, ys = self.xs, self.ys
        right = bisect_right(xs, x)
        if right == 0:
            return ys[0]
        if right == len(xs):
            return ys[-1]
        left = right - 1
        return ys[left] + (ys[right] - ys[left]) * (x - xs[left]) / (xs[right] - xs[left])

    def smoothed(self, pieces: int = 8) -> "Polyline":
        """Cut each span into pieces along a cubic that never overshoots (Fritsch and Butland, 1984).

        SciPy's PCHIP is the same curve, but importing it would double the time to the first scan.
        """
        spans = [b - a for a, b in pairwise(self.xs)]
        slopes = [(b - a) / span for (a, b), span in zip(pairwise(self.ys), spans, strict=True)]
        tangents = _tangents(spans, slopes)
        xs, ys = [], []
        for i, span in enumerate(spans):
            square = 3 * slopes[i] - 2 * tangents[i] - tangents[i + 1]
            cube = tangents[i] + tangents[i + 1] - 2 * slopes[i]
            for piece in range(pieces):
                t = piece / pieces
                xs.append(self.xs[i] + span * t)
                ys.append(self.ys[i] + span * t * (tangents[i] + t * (square + t * cube)))
        return Polyline([*xs, self.xs[-1]], [*ys, self.ys[-1]])


def _tangents(spans: list[float], slopes: list[float]) -> list[float]:
    if len(slopes) == 1:
        return slopes * 2
    inner = [
        3 * (h0 + h1) / ((2 * h1 + h0) / s0 + (h1 + 2 * h0) / s1) if s0 * s1 > 0 else 0.0
        for (h0, h1), (s0, s1) in zip(pairwise(spans), pairwise(slopes), strict=True)
    ]
    return [_end_tangent(spans, slopes), *inner, _end_tangent(spans[::-1], slopes[::-1])]


def _end_tangent(spans: list[float], slopes: list[float]) -> float:
    (h0, h1), (s0, s1) = spans[:2], slopes[:2]
    tangent = ((2 * h0 + h1) * s0 - h0 * s1) / (h0 + h1)
    if tangent * s0 <= 0:
        return 0.0
    return 3 * s0 if abs(tangent) > 3 * abs(s0) else tangent
