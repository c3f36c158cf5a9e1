import pytest

from pumphouse.controller.history.alarm_statistics import alarm_statistics
from tests.controller.logic.bench import Bench


@pytest.fixture
def bench(tega):
    """Makes benches. Whatever the test does, the referee must find no violation and no alarm flood."""
    made = []

    def make(station=tega, **options):
        made.append(Bench(station, **options))
        return made[-1]

    yield make
    for each in made:
        assert each.referee.violations == []
        stamped = [(event.time_s, event) for event in each.events]
        assert alarm_statistics(stamped, 0, each.time_s + 1).peak_in_10_min <= 10
