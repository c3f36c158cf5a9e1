"""How often `diagnose` names the right cause, and how often it accuses a healthy plant.

The argument is the number of runs for each fault; the healthy plant gets twice as many.
"""

import sys
from collections import Counter

from pumphouse.plant.station import load_station
from pumphouse.plant.wear.diagnosis import Diagnosis
from tests.plant.wear.floods import CRESTS_M, as_on_site, case, named, simulated_log, tega_flood

SEEDS_APART = 10_000  # so that no row shares a flood with another, or with the tests
POORNESS = {"good gauges": 1, "errors x 4": 4}
ROWS = (
    ("5% head loss", "wear", CRESTS_M, "right in 95%"),
    ("30% more pipe loss", "pipe", CRESTS_M, "right in 95%"),
    ("Screen clogged by 0.3 m", "screen", CRESTS_M, "right in 95%"),
    ("A gauge drifts 0.2 m or 10%", "gauge", CRESTS_M, "right in 95%"),
    ("Healthy plant", "healthy", (3, 9.5), "accused in under 2%"),
    ("5% head loss, low river only", "wear", (3, 5), "none: a limit of the instruments"),
)


def outcome(diagnosis, trial):
    found = named(diagnosis)
    if found == ([trial.answer] if trial.answer else []):
        return "right"
    if not trial.answer:
        return "accused"
    if not found:
        return "missed"
    causes = [each.cause for finding in diagnosis.findings for each in (finding.estimate, *finding.rivals)]
    listed = trial.answer in [(cause.kind, cause.subject) for cause in causes]
    return "could not tell" if found == ["unsure"] and listed else "wrong"


def main(runs=8):
    station = load_station()
    for number, (label, kind, crests_m, target) in enumerate(ROWS, start=1):
        tallies = {gauges: Counter() for gauges in POORNESS}
        for seed in range(SEEDS_APART * number, SEEDS_APART * number + runs * (1 + (kind == "healthy"))):
            trial = case(kind, station, seed)
            log = simulated_log(station, *tega_flood(seed, crests_m), trial.faults, seed)
            for gauges, poorness in POORNESS.items():
                diagnosis = Diagnosis(station, as_on_site(station, log, seed, poorness))
                tallies[gauges][result := outcome(diagnosis, trial)] += 1
                if trial.answer and result == "right":
                    estimate = diagnosis.findings[0].estimate
                    inside = abs(estimate.size - trial.faults[0].severity) <= estimate.uncertainty
                    tallies[gauges]["of the right, size inside its interval"] += inside
        print(f"{label} (target: {target})")
        for gauges, tally in tallies.items():
            print(
                f"  {gauges:<12}{'; '.join(f'{name} {count}' for name, count in tally.items())}", flush=True
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
