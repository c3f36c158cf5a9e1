import pytest
from pydantic import TypeAdapter

from pumphouse.plant.lake import Storage
from pumphouse.sim.rig import RigState
from tests.controller.logic.bench import Bench
from tests.support import edited_station

# In two hours: the sluice opens and shuts, three pumps start in turn, and the station changes over to series.
RISING_RIVER = [(0, 1.6), (600, 1.6), (2400, 3.0), (4200, 6.0)]


def flood(tega, **options):
    return Bench(tega, lake_m=1.89, river_m=RISING_RIVER, inflow_m3_s=[(0, 90), (7200, 110)], **options)


def story(station):
    return [(event.kind, event.subject, event.code) for event in station.events]


def test_a_striding_run_and_a_fixed_scan_run_tell_the_same_story():
    station = edited_station(("scan_s = 0.1", "scan_s = 0.25"))  # every scan is paid for in the fixed run
    striding, fixed = flood(station), flood(station, longest_stride_s=0)
    for time_s in range(900, 7201, 900):
        striding.run_until(time_s)
        fixed.run_until(time_s)
        assert striding.plant.levels_m() == pytest.approx(fixed.plant.levels_m(), abs=0.005)
    assert story(striding) == story(fixed)
    assert {"sluice", "start", "changeover"} <= {event.kind for event in fixed.events}
    assert [event.time_s for event in striding.events] == pytest.approx(
        [event.time_s for event in fixed.events], abs=2
    )


def test_water_balances(tega):
    station, storage = flood(tega).wait(86_400), Storage(tega.lake)
    totals = station.plant.totals
    stored_m3 = storage.volume_m3(station.plant.levels_m()[0]) - storage.volume_m3(1.89)
    assert totals.pumped_m3 + totals.gravity_m3 + stored_m3 == pytest.approx(totals.inflow_m3, rel=0.001)


def test_a_snapshot_stored_as_json_continues_identically(tega):
    original, copy, adapter = (
        flood(tega).fail("hot-bearing:P1").wait(1500),
        flood(tega),
        TypeAdapter(RigState),
    )
    copy.restore(adapter.validate_json(adapter.dump_json(original.snapshot())), original.plant.weather)
    original.events.clear()
    assert copy.wait(6000).events == original.wait(6000).events
    assert copy.plant.totals == original.plant.totals
    assert original.trips


def test_looking_at_the_station_changes_nothing(tega):
    watched, alone = flood(tega), flood(tega)
    watched.observers.append(lambda scan: watched.view)
    assert watched.wait(7200).snapshot() == alone.wait(7200).snapshot()


def test_a_crest_between_two_strides_is_still_the_peak(wet_well):
    minutes, flows = (0, 40, 50, 60, 80, 120, 130, 145), (0.01, 0.02, 0.6, 0.3, 0.03, 0.02, 0.7, 0.05)
    shower = [(60 * minute, flow) for minute, flow in zip(minutes, flows, strict=True)]
    striding, closely = (Bench(wet_well, lake_m=1.5, river_m=6, inflow_m3_s=shower) for _ in range(2))
    levels_m = [closely.wait(5).plant.levels_m()[0] for _ in range(2000)]
    assert striding.wait(10_000).plant.totals.peak_lake_m == pytest.approx(max(levels_m), abs=0.005)
