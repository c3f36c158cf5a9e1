"""The short-lived process that works out every pump's wear trend for `WearWatch`."""

import os
import pickle
import sys
from datetime import datetime

from pumphouse.controller.console.wear import WearTrend
from pumphouse.controller.history.queries import History
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.wear import journal_log
from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station
from pumphouse.plant.wear.diagnosis import Diagnosis, Finding

NICENESS = 10  # on a busy computer the scan comes first
TOO_SOON = WearTrend(say("It has not run steadily for long enough to judge."))


def wear_trends(station: Station, history: History) -> dict[str, WearTrend]:
    try:
        diagnosis = Diagnosis(station, journal_log(station, history))
    except InputError:
        return dict.fromkeys(station.pumps, TOO_SOON)
    days = [
        datetime.fromtimestamp(at_s, station.zone).date().isoformat() for at_s in diagnosis.spells.times_s
    ]
    return {pump: _trend(pump, diagnosis, days) for pump in station.pumps}


def _trend(pump: str, diagnosis: Diagnosis, days: list[str]) -> WearTrend:
    if not (wear := diagnosis.wear_by_period(pump, days)):
        return TOO_SOON
    return WearTrend(
        _verdict(pump, diagnosis),
        days=list(wear),
        head_ratio=[float(1 - estimate.size) for estimate in wear.values()],
        uncertainty=[float(estimate.uncertainty) for estimate in wear.values()],
    )


def _verdict(pump: str, diagnosis: Diagnosis) -> Phrase:
    def concerns(finding: Finding) -> bool:
        subjects = (each.cause.subject for each in (finding.estimate, *finding.rivals))
        return not finding.gone and any(subject.partition(".")[0] == pump for subject in subjects)

    own = sorted(filter(concerns, diagnosis.findings), key=lambda each: each.estimate.cause.kind != "wear")
    if not own:
        least = next(each for each in diagnosis.smallest_seen() if each.cause.subject == pump)
        return say("No wear found. A loss of {share:.0%} of its head would show.", share=float(least.size))
    cause, size = own[0].estimate.cause, float(own[0].estimate.size)
    if own[0].rivals:
        return say("It is off its curve, but these instruments cannot tell why.")
    if cause.kind == "gauge":
        return say("The gauge {tag} has drifted; have it calibrated.", tag=cause.subject)
    if size < 0:
        return say("It does better than the station file says; check the file's curve and losses.")
    if cause.kind == "pipe":
        return say("Its pipes lose {share:.0%} more head than when clean.", share=size)
    return say("Its impeller is worn, and gives {share:.1%} less head.", share=size)


if __name__ == "__main__":
    os.nice(NICENESS)
    pickle.dump(wear_trends(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
