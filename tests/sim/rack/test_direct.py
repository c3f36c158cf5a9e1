import math

import pytest

from pumphouse.sim.rack.direct import DirectRack
from pumphouse.sim.rack.watchdog import Watchdog
from tests.controller.fieldbus.rig import Terminals

ON, OFF = {"North.motor.run": True}, {"North.motor.run": False}


@pytest.fixture
def rack(wet_well):
    return DirectRack(Terminals(wet_well), Watchdog(timeout_s=20))


def test_the_watchdog_waits_for_the_first_write(rack):
    rack.write({})
    rack.advance(1000)
    assert not rack.watchdog.expired


def test_a_long_stride_after_a_write_keeps_the_heartbeat_alive(rack):
    rack.write(ON)
    assert rack.quiet_s() == math.inf
    rack.advance(3600)
    assert rack.plant.outputs == ON
    assert rack.quiet_s() == 20


def test_outputs_drop_exactly_one_timeout_after_the_link_does(rack):
    rack.write(ON)
    rack.advance(100)
    rack.plant.link_up = False
    assert rack.read() is None
    rack.write(ON)
    rack.advance(50)
    assert rack.plant.writes == [(0, ON), (120, OFF)]
    assert rack.plant.now_s == 150


def test_expired_outputs_stay_off_until_all_off_has_been_written(rack):
    rack.write(ON)
    rack.advance(0)
    rack.advance(20)
    rack.write(ON)
    assert rack.plant.outputs == OFF
    rack.write(OFF)
    rack.write(ON)
    assert rack.plant.outputs == ON
