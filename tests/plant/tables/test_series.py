from zoneinfo import ZoneInfo

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import parse_series, parse_time

HOUR = 3600
TOKYO, LONDON = ZoneInfo("Asia/Tokyo"), ZoneInfo("Europe/London")
MIDNIGHT = 1_570_924_800  # 2019-10-13 00:00 UTC


def hourly(name, values, kind="level", **options):
    rows = values if isinstance(values, dict) else dict(enumerate(values))
    text = "".join(f"2019-10-13 {hour}:00,{value}\n" for hour, value in rows.items())
    return parse_series(f"time,{name}\n{text}", kind, "a.csv", **options)


def notices(series):
    return " ".join(series.notices_for(series.first_s, series.last_s))


def test_a_whole_record_has_nothing_to_notice():
    assert notices(hourly("level_m", [1, 2, 3])) == notices(hourly("rain_mm", [1, 2, 3], "rain")) == ""


def test_levels_are_scaled_then_offset_and_joined_by_straight_lines():
    line = hourly("level_cm", [100, 200, 400], scale=2, offset=-1).as_polyline(
        MIDNIGHT + 1800, MIDNIGHT + 7200
    )
    assert [line(0), line(HOUR), line(5400)] == pytest.approx([2, 5, 7])


def test_each_rain_stamp_ends_its_interval_and_none_falls_beyond_the_record():
    series = hourly("Rain (mm)", [2, 4, 6], "rain")
    assert (series.first_s, series.last_s) == (MIDNIGHT - HOUR, MIDNIGHT + 2 * HOUR)
    period = MIDNIGHT - 3 * HOUR, MIDNIGHT + 9 * HOUR
    line = series.as_polyline(*period)
    assert [line(hours * HOUR) for hours in (2, 3, 3.5, 5, 12)] == pytest.approx([0, 2, 4, 12, 12])
    assert "rain counts as none" in series.notices_for(*period)[0]


def test_rain_counts_from_the_start_of_the_period():
    line = hourly("rain_mm", [2, 4, 6], "rain").as_polyline(MIDNIGHT + 1800, MIDNIGHT + 2 * HOUR)
    assert [line(0), line(1800), line(5400)] == pytest.approx([0, 2, 8])


def test_an_intensity_does_not_last_through_rows_that_were_left_out():
    series = hourly("rain_mm_h", {0: 1, 1: 1, 2: 1, 20: 10, 21: 1}, "rain")
    assert series.total == pytest.approx(14)
    assert "LONG GAP with no rain" in notices(series)


def test_an_intensity_follows_a_change_in_the_logging_rate():
    minutes = [0, 60, 120, 180, 190, 200, 210, 220, 230]
    series = parse_series("minutes,rain (in/h)\n" + "".join(f"{m},1\n" for m in minutes), "rain", "a.csv")
    assert series.total == pytest.approx(25.4 * 290 / 60)


def test_a_days_rain_falls_on_its_date():
    series = parse_series("date,rain_mm\n2019-10-13,24\n2019-10-14,0", "rain", "a.csv")
    assert series.as_polyline(MIDNIGHT, series.last_s)(6 * HOUR) == pytest.approx(6)


def test_a_running_total_becomes_its_rises_through_a_reset():
    series = hourly("累加雨量(mm)", [10, 12, "", 17, 1, 3], "rain")
    assert series.values == pytest.approx([0, 2, None, 5, 1, 2])
    assert "running total" in notices(series)


@pytest.mark.parametrize(
    "mark", ["", "NaN", "n/a", "#N/A", "-", "///", "欠測", "Ice", "-9999", "-99.99", "9999"]
)
def test_a_missing_mark_is_bridged_with_a_notice(mark):
    series = hourly("level_m", [51, mark, 53])
    assert series.values == [51, None, 53]
    assert series.as_polyline(MIDNIGHT, MIDNIGHT + 2 * HOUR)(HOUR) == 52
    assert "short gap bridged" in notices(series)


def test_nines_among_their_like_are_a_reading():
    assert hourly("flow_m3_s", [400, 999, 1200], "flow").values == [400, 999, 1200]


@pytest.mark.parametrize(
    ("name", "good", "void"), [("flag", "*", "$"), ("quality", "Good", "Missing"), ("品質情報", 8, 1)]
)
def test_a_flag_voids_its_reading(name, good, void):
    assert hourly(f"level_m,{name}", [f"1,{good}", f"0,{void}", f"3,{good}"]).values == [1, None, 3]


def test_the_flags_of_another_column_void_nothing():
    series = hourly("level_m,wind_flag,wind", ["1,,4", "2,bad,0", "3,,5"])
    assert series.values == [1, 2, 3]


@pytest.mark.parametrize("values", [{0: 1, 1: 1, 2: 1, 12: 2, 13: 2}, [1, 1, 1, *[""] * 9, 2, 2]])
def test_a_long_gap_is_announced_only_in_a_period_that_touches_it(values):
    series = hourly("level_m", values)
    assert "LONG GAP" in notices(series)
    assert "2019-10-13 02:00 to 2019-10-13 12:00 (10 h)" in notices(series)
    assert series.notices_for(MIDNIGHT, MIDNIGHT + 2 * HOUR) == []


def test_a_level_is_held_a_little_beyond_its_record_but_not_long():
    series = hourly("level_m", [1, 2, 3])
    assert series.as_polyline(MIDNIGHT, MIDNIGHT + 3 * HOUR)(3 * HOUR) == 3
    assert "is held" in series.notices_for(MIDNIGHT, MIDNIGHT + 3 * HOUR)[0]
    with pytest.raises(InputError, match="--to"):
        series.as_polyline(MIDNIGHT, MIDNIGHT + 9 * HOUR)


def test_a_given_unit_overrides_the_header_with_a_notice():
    series = hourly("level_ft", [1, 2], unit="m")
    assert series.values == [1, 2]
    assert "labelled 'ft'" in notices(series)


def test_stamps_with_no_zone_are_in_the_one_given():
    assert hourly("level_m", [1, 2], zone=TOKYO).first_s == MIDNIGHT - 9 * HOUR
    assert parse_time("2019-10-13 09:00", TOKYO) == parse_time("2019-10-13T00:00Z", TOKYO) == MIDNIGHT


@pytest.mark.parametrize(
    "text",
    [
        "time,level_m\n2019-10-13T00:00:00Z,1\n2019-10-13T01:00:00Z,2",
        "time,level_m\n2019-10-12 19:00:00-05:00,1\n2019-10-12 20:00,2",
        "time,tz,level_m\n2019-10-12 20:00,EDT,1\n2019-10-12 20:00,EST,2",
        "time_utc,level_m\n2019-10-13 00:00,1\n2019-10-13 01:00,2",
        "Time (GMT+05:30),level_m\n2019-10-13 05:30,1\n2019-10-13 06:30,2",
        "All times are UTC\ntime,level_m\n2019-10-13 00:00,1\n2019-10-13 01:00,2",
        "timestamp,level_m\n1570924800,1\n1570928400,2",
        "time,level_m\n1570924800000,1\n1570928400000,2",
    ],
)
def test_a_zone_that_the_file_states_beats_the_stations(text):
    assert parse_series(text, "level", "a.csv", zone=TOKYO).times_s == [MIDNIGHT, MIDNIGHT + HOUR]


@pytest.mark.parametrize("direction", [1, -1])
def test_the_hour_that_repeats_when_summer_time_ends_is_kept_twice(direction):
    clocks = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]
    rows = [f"2019-10-27 {clock},{index}" for index, clock in enumerate(clocks)]
    series = parse_series("\n".join(["time,level_m", *rows[::direction]]), "level", "a.csv", zone=LONDON)
    assert series.values == [0, 1, 2, 3, 4, 5]
    assert [time_s - series.first_s for time_s in series.times_s] == [1800 * index for index in range(6)]


@pytest.mark.parametrize(
    ("name", "seconds"), [("time_s", 2), ("hours", 7200), ("Time (min)", 120), ("経過時間(h)", 7200)]
)
def test_elapsed_time_counts_from_zero_until_it_is_given_a_start(name, seconds):
    series = parse_series(f"{name},inflow_m3_s\n0,4\n2,6", "flow", "a.csv", zone=TOKYO)
    assert (series.elapsed, series.times_s) == (True, [0, seconds])
    assert series.starting_at(MIDNIGHT).last_s == MIDNIGHT + seconds


@pytest.mark.parametrize("mark", [-777, -7999, -6999, 32767, 65535, 99.99, -9.99])
def test_an_agencys_or_a_loggers_code_for_no_level_is_not_a_level(mark):
    series = hourly("level_m", [1.6, mark, 1.8])
    assert series.values == [1.6, None, 1.8]
    assert "was taken to mean no reading" in notices(series)


def test_a_flow_may_leap_to_what_would_be_a_code_for_no_level():
    assert hourly("flow_m3_s", [4, 99.99, 12], "flow").values == [4, 99.99, 12]


def test_more_rain_than_ever_fell_is_refused_with_its_line():
    with pytest.raises(InputError, match=r"line 3, 'rain_mm': it comes to 50000, which no rain can be"):
        hourly("rain_mm", [1, 50_000, 2], "rain")
