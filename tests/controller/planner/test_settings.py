import pytest
from pydantic import ValidationError

from pumphouse.controller.planner.scales import station_scales
from tests.controller.planner.forecasts import with_planner

RAIN = {"file": "rain.csv"}


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"rain": {}}, "exactly one of file, url and topic"),
        ({"rain": RAIN | {"topic": "rain"}}, "exactly one of file, url and topic"),
        ({"rain": RAIN, "inflow": RAIN}, "keep one"),
        ({"river": RAIN}, "add .planner.rain."),
        ({"rain": {"url": "file:///rain.csv"}}, "http://HOST/PATH"),
        ({"rain": {"url": "https://me:secret@example.org/rain"}}, "password out of the address"),
        ({"rain": {"topic": "weather/#"}}, "name one topic"),
        ({"rain": RAIN | {"timezone": "Mars/Olympus"}}, "not a time zone"),
        ({"tariff": [{"starts": "8am", "price": 1}]}, "08:00"),
        ({"tariff": [{"starts": "22:00", "price": 1}, {"starts": "08:00", "price": 2}]}, "order of the day"),
        ({"tariff": [{"starts": "00:00", "price": 0}]}, "above 0"),
    ],
)
def test_a_bad_planner_table_is_refused_with_its_mend(tega, settings, complaint):
    with pytest.raises(ValidationError, match=complaint):
        with_planner(tega, **settings)


@pytest.mark.parametrize(("key", "level_m"), [("lowest_m", 0.9), ("economy_cap_m", 1.6)])
def test_a_level_that_contradicts_the_station_is_refused(tega, key, level_m):
    with pytest.raises(ValueError, match=f"planner.{key}"):
        with_planner(tega, **{key: level_m}).planner.check_levels(tega.control, tega.protection)


def test_a_wet_well_is_planned_in_seconds_and_within_its_own_levels(wet_well):
    scales = station_scales(wet_well)
    assert scales.step_s < 60
    assert wet_well.protection.well_alarm_m < scales.floor_m < wet_well.control.first_stop_m
    assert wet_well.control.first_start_m < scales.cap_m < wet_well.protection.high_lake_m
