from pumphouse.controller.logic.alarm_kinds import ALARMS


def flooded_bilge(bench):
    station = bench(pumps=0).fail("bilge-flood")
    return station.until(lambda: station.raised)


def test_an_acknowledged_alarm_returns_to_normal_in_silence(bench):
    station = flooded_bilge(bench)
    assert station.plant.outputs["buzzer.sound"]
    station.do("acknowledge", "bilge.bilge-high")
    sounded = []
    station.observers.append(
        lambda scan: sounded.append(scan.outputs["buzzer.sound"] or scan.outputs["bell.ring"])
    )
    station.plant.clear("bilge-flood")
    assert station.wait(3000).view.alarms == []
    assert not any(sounded)
    assert len(station.times_of("alarm", code="cleared")) == 1


def test_an_alarm_that_came_and_went_unseen_waits_to_be_acknowledged(bench):
    station = flooded_bilge(bench)
    station.plant.clear("bilge-flood")
    alarm = station.wait(3000).alarm("bilge.bilge-high")
    assert (alarm.active, alarm.acknowledged) == (False, False)
    assert station.do("acknowledge").view.alarms == []


def test_a_shelved_alarm_is_silent_until_its_time_is_up(bench):
    station = flooded_bilge(bench).do("shelve", "bilge.bilge-high", 600)
    assert not station.wait(590).view.buzzer
    assert station.wait(20).view.buzzer


def test_an_alarm_that_stops_a_machine_cannot_be_shelved(bench):
    station = bench(pumps=0).do("emergency_stop")
    assert not station.ask("shelve", "station.emergency-stop", 600).done
    assert station.view.bell


def test_a_power_failure_is_one_alarm_with_its_consequences_under_it(bench):
    station = bench(pumps=6).until_running(6).fail("power-loss").wait(7200)
    (alarm,) = station.view.alarms
    assert (alarm.id, alarm.first_out) == ("station.power-loss", True)
    assert [str(phrase) for phrase in alarm.consequences] == [f"P{number} stopped" for number in range(1, 7)]


def test_six_pumps_with_one_complaint_raise_one_alarm(bench):
    station = (
        bench(pumps=6)
        .until_running(6)
        .fail(*(f"sensor-drift:P{number}.flow" for number in range(1, 7)))
        .wait(3600)
    )
    assert len(station.raised) == 1
    assert len(station.alarm(station.raised[0]).consequences) == 5


def test_a_consequence_that_outlives_its_cause_is_raised_in_its_own_right(bench):
    station = bench().until_running(2).fail("wear:P1+600", "wear:P2").wait(2000)
    assert station.raised == ["P1.flow-disagrees", "P2.flow-disagrees"]


def test_a_level_that_hovers_at_its_alarm_raises_it_once(bench):
    swell = [(index * 300, 40 + 900 * (-1) ** index) for index in range(30)]
    station = bench(lake_m=3.245, inflow_m3_s=swell, longest_stride_s=20).wait(8000)
    assert station.raised == ["lake.lake-high"]


def test_a_pair_out_of_service_raises_no_alarm(bench):
    station = bench(pumps=0).do("mode", "A", "out_of_service").fail("valve-drift:A.suction").wait(600)
    assert station.raised == []
    assert station.do("mode", "A", "auto").wait(60).raised == ["A.valve-position"]


def test_alarms_do_not_clear_merely_because_the_link_is_down(bench):
    station = flooded_bilge(bench).fail("link-loss").wait(600)
    assert station.alarm("bilge.bilge-high").active


def test_every_alarm_gives_a_cause_and_an_action_in_full_sentences():
    assert all(str(kind.cause).endswith(".") and str(kind.action).endswith(".") for kind in ALARMS.values())
