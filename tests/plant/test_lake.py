import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from pumphouse.plant.lake import Storage
from pumphouse.plant.station.site import Lake

NARROWING = Lake(level_m=[0, 1, 3], area_m2=[100, 900, 20], flood_maximum_m=3)


@given(st.floats(-5, 10))
def test_level_and_volume_are_inverses_inside_and_beyond_the_table(tega, level_m):
    for storage in (Storage(tega.lake), Storage(NARROWING)):
        assert storage.level_m(storage.volume_m3(level_m)) == pytest.approx(level_m, abs=1e-9)


def test_volume_is_the_integral_of_area(tega):
    storage = Storage(tega.lake)
    integral, _ = quad(storage.area_m2, -1, 7, points=tega.lake.level_m)
    assert storage.volume_m3(7) - storage.volume_m3(-1) == pytest.approx(integral)
