"""Jobs away from the console. Each takes time, and there is one pair of hands for them."""

from collections.abc import Callable
from dataclasses import dataclass

from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.plant.station import Station
from pumphouse.sim.physics import Plant
from pumphouse.sim.physics.faults import CATALOGUE

STAFFS = {"lake": say("Lake"), "well": say("Well"), "river": say("River")}  # in the order of `levels_m`


@dataclass(frozen=True, slots=True)
class Job:
    label: Phrase
    minutes: float
    targets: Callable[[Station], list[str]]
    mends: tuple[str, ...] = ()  # faults

    def about(self, target: str) -> Phrase:
        place = STAFFS.get(target, target)
        return say("{job}: {place}", job=self.label, place=place) if target else self.label


@dataclass(frozen=True, slots=True)
class Errand:
    job: str
    target: str
    done_s: float


def _repair(label: Phrase, minutes: float, *faults: str) -> Job:
    return Job(label, minutes, CATALOGUE[faults[0]].targets, faults)


_GAUGE_FAULTS = ("sensor-frozen", "sensor-open", "sensor-spike", "sensor-drift")

JOBS = {
    "rake-screen": _repair(say("Rake the screen"), 10, "screen-clog"),
    "tighten-gland": _repair(say("Tighten a gland"), 8, "air-leak", "prime-loss"),
    "clean-oil-filter": _repair(say("Clean a bearing oil filter"), 15, "lube-loss"),
    "clean-strainer": _repair(say("Clean a seal water strainer"), 10, "seal-water-loss"),
    "shut-valve": Job(say("Shut a valve by hand"), 3, CATALOGUE["valve-stuck"].targets),
    "free-valve": _repair(say("Free a stuck valve"), 20, "valve-stuck", "valve-drift"),
    "read-staff": Job(say("Read a staff gauge"), 3, lambda station: list(STAFFS)),
    "service-gauge": _repair(say("Service a gauge"), 10, *_GAUGE_FAULTS),
    "reset-starter": _repair(say("Reset an auxiliary's starter"), 5, "aux-fail"),
    "mend-oil-leak": _repair(say("Mend a valve oil leak"), 20, "oil-leak"),
}


def finish_job(name: str, target: str, plant: Plant) -> Phrase:
    """Does the job's work on the plant, and returns what was found."""
    if name == "read-staff":
        level_m = dict(zip(STAFFS, plant.levels_m(), strict=True))[target]
        return say("The staff reads {level_m:.2f} m", level_m=round(level_m, 2))
    active = {fault.name for fault in plant.active_faults if fault.target == target}
    if name == "shut-valve":
        if active.isdisjoint(JOBS["free-valve"].mends):
            return say("It follows its controls, and was left alone")
        plant.shut_by_hand(target)
        return say("It was stuck, and is being wound shut")
    found = [fault for fault in JOBS[name].mends if fault in active]
    for fault in found:
        plant.clear(fault, target)
    return say("A fault was found and mended") if found else say("Nothing was wrong there")
