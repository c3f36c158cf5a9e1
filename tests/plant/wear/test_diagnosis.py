from dataclasses import replace

import numpy as np
import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.wear.diagnosis import Diagnosis
from pumphouse.plant.wear.wording import finding_lines
from pumphouse.sim.physics import Weather, built_in_storm, parse_fault
from pumphouse.sim.rig import Rig
from tests.plant.wear.floods import as_on_site, case, named, simulated_log, site_log, tega_flood


def faults(station, *texts):
    return [parse_fault(text, station) for text in texts]


def without(log, *endings):
    return replace(log, values={tag: each for tag, each in log.values.items() if not tag.endswith(endings)})


@pytest.fixture(scope="module")
def healthy(tega):
    return simulated_log(tega, *tega_flood(1))


@pytest.fixture(scope="module")
def worn(tega):
    return site_log(tega, faults(tega, "wear:P2=8%@36000"), 1)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("kind", ["wear", "pipe", "screen", "gauge"])
def test_each_fault_is_named_alone_with_its_size(tega, kind, seed):
    trial = case(kind, tega, seed)
    diagnosis = Diagnosis(tega, site_log(tega, trial.faults, seed))
    assert named(diagnosis) == [trial.answer]
    estimate = diagnosis.findings[0].estimate
    assert estimate.size == pytest.approx(trial.faults[0].severity, abs=estimate.uncertainty)
    assert estimate.uncertainty < estimate.size / 2


def test_a_healthy_plant_is_not_accused_whatever_its_gauges_small_errors(tega, healthy):
    assert [seed for seed in range(25) if Diagnosis(tega, as_on_site(tega, healthy, seed)).findings] == []


def test_wild_and_missing_readings_accuse_nobody(tega, healthy):
    draws, log = np.random.default_rng(0), as_on_site(tega, healthy, 0)
    for tag in ("P1.flow", "P3.discharge.pressure", "P4.power"):
        log.values[tag][draws.integers(len(log.times_s), size=8)] *= 3
        log.values[tag][draws.integers(len(log.times_s), size=30)] = np.nan
    assert Diagnosis(tega, log).findings == []


def test_three_faults_at_once_are_told_apart(tega):
    log = site_log(tega, faults(tega, "wear:P1=5%@0", "pipe-rough:P4=30%@0", "screen-clog=0.3@0"), 1)
    assert sorted(named(Diagnosis(tega, log))) == [("pipe", "P4"), ("screen", "screen"), ("wear", "P1")]


def test_every_pipe_rough_is_not_taken_for_the_river_gauge(tega):
    log = site_log(tega, faults(tega, *(f"pipe-rough:{pump}=30%@0" for pump in tega.pumps)), 1)
    assert named(Diagnosis(tega, log)) == [("pipe", pump) for pump in tega.pumps]


def test_a_screen_that_was_cleared_is_reported_as_gone(tega):
    (finding,) = Diagnosis(tega, site_log(tega, faults(tega, "screen-clog=0.5@30000+60000"), 1)).findings
    assert (finding.estimate.cause.kind, finding.gone) == ("screen", True)
    assert finding.since_s == pytest.approx(30_000, abs=7200)


def test_with_no_flow_meter_wear_shows_in_the_pressures_and_the_power(tega, worn):
    assert named(Diagnosis(tega, without(worn, ".flow"))) == [("wear", "P2")]


def test_with_only_a_flow_meter_it_says_that_it_cannot_tell(tega):
    log = simulated_log(tega, Weather.steady(5, 40), 2.2, faults(tega, "wear:P2=10%@0"), hours=3, every_s=120)
    (finding,) = Diagnosis(tega, without(log, ".pressure", ".power")).findings
    suspects = {(each.cause.kind, each.cause.subject) for each in (finding.estimate, *finding.rivals)}
    assert suspects == {("wear", "P2"), ("pipe", "P2"), ("gauge", "P2.flow")}
    assert "cannot tell" in next(finding_lines(finding, tega.zone))


def test_the_energy_cost_is_what_the_simulator_spends_more(tega):
    weather, wear = Weather.steady(5, 40), faults(tega, *(f"wear:{pump}=10%@0" for pump in tega.pumps))
    totals = []
    for its_faults in ([], wear):
        rig = Rig(tega, weather, lake_m=2.2, faults=its_faults)
        rig.run_until(8 * 3600)
        totals.append(rig.plant.totals)
    sound, ailing = totals
    extra_kwh = (ailing.shaft_kwh - sound.shaft_kwh * ailing.pumped_m3 / sound.pumped_m3) / (0.97 * 0.93)
    findings = Diagnosis(tega, simulated_log(tega, weather, 2.2, wear, hours=8, every_s=300)).findings
    assert sum(finding.extra_kwh for finding in findings) == pytest.approx(extra_kwh, rel=0.12)


def test_the_wet_wells_few_gauges_see_less_and_say_how_much(wet_well):
    storm = built_in_storm(wet_well)
    log = simulated_log(wet_well, storm.weather, storm.lake_m, faults(wet_well, "wear:North=15%@0"), 0, 4, 30)
    diagnosis = Diagnosis(wet_well, log)
    assert named(diagnosis) == [("wear", "North")]
    assert all(0.05 < each.size < 0.15 for each in diagnosis.smallest_seen() if each.cause.kind == "wear")


def test_a_pump_or_screen_without_readings_is_not_called_healthy(tega, healthy):
    log = without(
        healthy, "lake.level", "P6.flow", "P6.power", "P6.suction.pressure", "P6.discharge.pressure"
    )
    diagnosis = Diagnosis(tega, log)
    assert (diagnosis.findings, diagnosis.unwatched) == ([], ["P6", "screen"])


def test_pumps_that_ran_unlogged_are_not_taken_for_a_clogged_screen(tega, healthy):
    diagnosis = Diagnosis(tega, without(healthy, *(tag for tag in healthy.values if tag[:2] in ("P5", "P6"))))
    assert (diagnosis.findings, diagnosis.unwatched) == ([], ["P5", "P6", "screen"])
    with pytest.raises(InputError, match=r"P6\.motor\.running"):
        Diagnosis(tega, without(healthy, *(tag for tag in healthy.values if tag.startswith("P6"))))


def test_the_trend_shows_when_wear_began(tega, worn):
    diagnosis = Diagnosis(tega, worn)
    periods = ["before" if time_s < 36_000 else "after" for time_s in diagnosis.spells.times_s]
    wear = diagnosis.wear_by_period("P2", periods)
    assert (wear["before"].size, wear["after"].size) == pytest.approx((0, 0.08), abs=0.015)


@pytest.mark.parametrize("end_s", [0, 700, 1300])
def test_too_short_a_log_is_refused(tega, healthy, end_s):
    with pytest.raises(InputError, match="longer period"):
        Diagnosis(tega, healthy.between(0, end_s))
