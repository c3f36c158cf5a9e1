from pumphouse.controller.history.alarm_statistics import Flood, alarm_statistics
from tests.controller.history.rig import event


def raised(times_s, name=None):
    return [(time_s, event("alarm", name or f"alarm{time_s}", "raised")) for time_s in times_s]


def test_ten_alarms_in_ten_minutes_are_no_flood_and_eleven_are():
    assert alarm_statistics(raised(range(0, 660, 60)), 0, 3600).floods == []
    statistics = alarm_statistics(raised(range(0, 550, 50)), 0, 1800)
    assert statistics.floods == [Flood(0, 500, 11)]
    assert (statistics.peak_in_10_min, statistics.per_hour) == (11, 22)


def test_a_long_flood_counts_once_and_a_later_one_apart():
    times_s = [*range(0, 2000, 20), *range(9000, 9012)]
    assert alarm_statistics(raised(times_s), 0, 10_000).floods == [Flood(0, 1980, 100), Flood(9000, 9011, 12)]


def test_an_alarm_raised_three_times_in_a_minute_chatters():
    statistics = alarm_statistics(raised([0, 20, 40], "bilge") + raised([100, 140, 180, 900], "oil"), 0, 3600)
    assert statistics.chattering == ["bilge"]
    assert list(statistics.most_frequent.items()) == [("oil", 4), ("bilge", 3)]


def test_an_alarm_from_before_the_period_stands_until_it_clears():
    events = [*raised([0], "screen"), *raised([1], "oil"), (99_000, event("alarm", "oil", "cleared"))]
    statistics = alarm_statistics(events, 90_000, 100_000)
    assert (statistics.raised, statistics.standing) == (0, {"screen": 100_000})
