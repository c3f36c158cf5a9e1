import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.review import review
from pumphouse.plant.signals import station_signals
from tests.support import edited_station


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("first_stop_m = 1.70", "first_stop_m = 1.95", "must be below first_start_m"),
        ("stop_step_m = 0.02", "stop_step_m = 0.2", "the last pump would stop above its own start level"),
        ("well_trip_m = 0.80", "well_trip_m = 1.2", "must be below well_alarm_m"),
        ("shut_below_m = 1.75", "shut_below_m = 1.95", "must be below open_above_m"),
        ('["P3", "P4"]', '["P3", "P1"]', "'P1' already names something else"),
        ('["P3", "P4"]', '["P3", "P 4"]', "becomes part of tags and topics"),
        ('name = "C"', 'name = "lake"', "the station's own tags use 'lake'"),
        ('type = "main"', 'type = "mian"', "there is no pump type 'mian'"),
        ('valve = "hydraulic"', 'valve = "flap"', "must hold a discharge shut in series"),
        ("absent = []", 'absent = ["river_level"]', "cannot be worked without river_level"),
        ("allowed_m3_min = [280, 550]", "allowed_m3_min = [280, 650]", "the curve ends at 580"),
        ("[7.2, 6.55, ", "[6.55, ", "head_m has 10 values and flow_m3_min has 11"),
        ("[-0.2, 1.0, 2.0,", "[-0.2, 2.5, 2.0,", "2 follows 2.5"),
        ("[4.5e6, 5.6e6, 6.5e6, 11.6e6, 22e6, 29e6]", "[4.5, 5.6, 6.5, 11.6, 22, 29]", "in square metres"),
        ("Asia/Tokyo", "Asia/Tega", "is not a time zone"),
        ("watchdog_s = 20", "watchdog_s = 0.2", "at least four scans"),
    ],
)
def test_a_contradictory_station_file_is_refused_with_its_line_and_cause(old, new, message):
    with pytest.raises(InputError, match=r"line \d+") as refusal:
        edited_station((old, new))
    assert message in str(refusal.value)


def test_a_station_has_signals_only_for_the_equipment_that_it_has(wet_well):
    tags = {signal.tag for signal in station_signals(wet_well)}
    assert {"North.motor.run", "North.power", "lake.level"} <= tags
    assert not [
        tag for tag in tags if any(part in tag for part in ("flow", "air", "sluice", "river", "lube"))
    ]


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("start_spacing_s = 20", "start_spacing_s = 75", "against a shut valve"),
        ("watchdog_s = 20", "watchdog_s = 60", "on its resistor for 72 s"),
    ],
)
def test_times_that_cannot_work_together_get_a_warning(old, new, warning):
    (concern,) = review(edited_station((old, new)))
    assert warning in concern.text
