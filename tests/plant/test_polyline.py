from itertools import accumulate, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from pumphouse.plant.polyline import Polyline

steps = st.lists(st.tuples(st.floats(0.1, 100), st.integers(-50, 50)), min_size=2, max_size=12)


def line_of(steps):
    return Polyline(list(accumulate(span for span, _ in steps)), [y for _, y in steps])


def test_it_passes_through_its_points_and_holds_its_ends():
    line = Polyline([0, 1, 3], [5, 7, 1])
    assert [line(x) for x in (-9, 0, 0.5, 1, 2, 3, 9)] == [5, 5, 6, 7, 4, 1, 1]


@given(steps)
def test_smoothing_is_scipys_pchip(steps):
    line = line_of(steps)
    smooth = line.smoothed()
    assert smooth.ys == pytest.approx(list(PchipInterpolator(line.xs, line.ys)(smooth.xs)), abs=1e-7)


@given(steps)
def test_smoothing_never_overshoots_the_points_on_either_side(steps):
    line = line_of(steps)
    smooth = line.smoothed(pieces=8)
    for span, ends in enumerate(pairwise(line.ys)):
        assert all(min(ends) - 1e-9 <= y <= max(ends) + 1e-9 for y in smooth.ys[8 * span : 8 * span + 8])
