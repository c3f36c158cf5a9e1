"""From a log to findings: the fewest causes that explain it, and what else would explain it as well."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station
from pumphouse.plant.wear.causes import Cause, station_causes
from pumphouse.plant.wear.energy import extra_energy
from pumphouse.plant.wear.evidence import Explanation, Inquiry, Scales, Suspect
from pumphouse.plant.wear.log import PUMP_GAUGES, Flags, Log, allowing_for_unlogged_pumps
from pumphouse.plant.wear.model import Model
from pumphouse.plant.wear.spells import find_spells

MAX_PUMPS = 60
MAX_EXPLANATIONS = 12
# In units of χ².
CONVINCING = 12.0  # three and a half standard deviations
AS_GOOD = 6.0  # a rival this near is at most twenty times less likely
ODD_PRICE = 8.0  # of a plant that is better than its file, or of every pump ailing alike

Z_95 = 1.96
_LOOKED_AT_CLOSELY = 5


@dataclass(frozen=True, slots=True)
class Estimate:
    cause: Cause
    size: float
    uncertainty: float  # half the width of the 95% interval


@dataclass(frozen=True, slots=True)
class Finding:
    """The size is the latest; of a fault that has gone, it is the greatest."""

    estimate: Estimate
    rivals: list[Estimate]  # causes that these instruments cannot tell from it
    since_s: float | None  # None if it was there from the first
    gone: bool
    extra_kwh: float  # electrical, to move the water of the period
    extra_energy_ratio: float  # for each cubic metre through the pumps that it affects, at this size


class Diagnosis:
    def __init__(self, station: Station, log: Log) -> None:
        if len(station.pumps) > MAX_PUMPS:
            raise InputError(
                f"{station.name}: diagnose takes at most {MAX_PUMPS} pumps; split the station file"
            )
        log = allowing_for_unlogged_pumps(station, log)
        model = Model(station, behind_screen=not log.has("lake.level"))
        self.spells = find_spells(station, model, log)
        self._causes = station_causes(station, model.capacity_m3_s, log.has("river.level"))
        self._inquiry = Inquiry(model, self.spells, self._causes)
        seen = self._inquiry.known[:, 1:].reshape(-1, len(station.pumps), len(PUMP_GAUGES))
        self.unwatched = [pump for place, pump in enumerate(station.pumps) if not seen[:, place].any()]
        if not log.has("lake.level"):
            self.unwatched.append("screen")
        self._suspects = self._find_suspects()
        self._accepted: list[Explanation] = []
        while len(self._accepted) < MAX_EXPLANATIONS and (ranked := self._ranked(self._accepted)):
            self._accepted.append(ranked[0])
        self.findings = list(self._reconsidered())

    def smallest_seen(self) -> list[Estimate]:
        """For each impeller, pipe and screen that was watched, the least fault that would have been found."""
        scales, steady = Scales(self._inquiry, self._accepted), np.ones((1, len(self.spells.times_s)))
        limits = []
        for place, *others in self._suspects:
            if not others and (cause := self._causes[place]).kind != "gauge":
                deviation = float(scales.level_fit((place,), steady)[1][0])
                limits.append(
                    Estimate(cause, max(cause.material, CONVINCING**0.5 * deviation), Z_95 * deviation)
                )
        return limits

    def wear_by_period(self, pump: str, periods: Sequence[str]) -> dict[str, Estimate]:
        """A pump's wear in each period that it ran in, given the period of each spell."""
        place = next(
            i for i, cause in enumerate(self._causes) if (cause.kind, cause.subject) == ("wear", pump)
        )
        if (place,) not in self._suspects:
            return {}
        ran = self._telling((place,))
        names = sorted({period for period, telling in zip(periods, ran, strict=True) if telling})
        shapes = np.array([[period == name for period in periods] for name in names], dtype=float)
        more, deviations = Scales(self._inquiry, self._accepted).level_fit((place,), shapes)
        found = (shapes * ran) @ self._inquiry.total(self._accepted)[:, place] / (shapes @ ran)
        return {
            name: Estimate(self._causes[place], float(size), Z_95 * float(deviation))
            for name, size, deviation in zip(names, found + more, deviations, strict=True)
        }

    def _find_suspects(self) -> list[Suspect]:
        places = [
            place
            for place, cause in enumerate(self._causes)
            if cause.subject not in self.unwatched and self._inquiry.answers[..., place].any()
        ]
        alike = [
            tuple(place for place in places if self._causes[place].kind == kind) for kind in ("wear", "pipe")
        ]
        return [(place,) for place in places] + [suspect for suspect in alike if len(suspect) > 1]

    def _ranked(self, accepted: Sequence[Explanation], least: float = CONVINCING) -> list[Explanation]:
        """The explanations of what the accepted ones leave, the best first."""
        scales, taken = Scales(self._inquiry, accepted), {each.suspect for each in accepted}
        firsts = [scales.first_look(suspect) for suspect in self._suspects if suspect not in taken]
        firsts = [each for each in firsts if each.evidence > least / 2]
        firsts.sort(key=lambda each: -each.evidence)
        closer = [self._priced(scales.close_look(each)) for each in firsts[:_LOOKED_AT_CLOSELY]]
        return sorted((each for each in closer if each.evidence > least), key=lambda each: -each.evidence)

    def _priced(self, found: Explanation) -> Explanation:
        sizes = found.sizes[self._telling(found.suspect)]
        better_than_new = self._causes[found.suspect[0]].kind != "gauge" and -sizes.min() > sizes.max()
        return replace(
            found, evidence=found.evidence - ODD_PRICE * (better_than_new + (len(found.suspect) > 1))
        )

    def _reconsidered(self) -> Iterator[Finding]:
        """Each was chosen without knowing of the later ones, so choose it again in their light.

        A trifle stays accepted, so that nothing else is blamed for it, but makes no finding.
        """
        rivals: dict[Suspect, list[Explanation]] = {}
        for earlier in list(self._accepted):
            self._accepted = [each for each in self._accepted if each is not earlier]
            ranked = self._ranked(self._accepted, least=CONVINCING - AS_GOOD)
            if ranked and ranked[0].evidence > CONVINCING:
                best, *rest = ranked
                self._accepted.append(best)
                least = best.evidence - AS_GOOD * max(1, best.misfit)
                others = (each for each in rest if set(each.suspect).isdisjoint(best.suspect))
                rivals[best.suspect] = [each for each in others if each.evidence > least]
        for found in self._accepted:
            if self._material(found).any():
                yield from (self._finding(found, place, rivals[found.suspect]) for place in found.suspect)

    def _finding(self, found: Explanation, place: int, rivals: list[Explanation]) -> Finding:
        material, spells = self._material(found), np.flatnonzero(self._telling(found.suspect))
        gone = not material[spells[-1]]
        at = int(np.abs(found.sizes * material).argmax()) if gone else int(spells[-1])
        onset, everything = int(material.argmax()), self._inquiry.total(self._accepted)

        def estimate(explanation: Explanation, place: int) -> Estimate:
            size, deviation = explanation.sizes[at], explanation.deviations[at]
            return Estimate(self._causes[place], float(size), Z_95 * float(deviation))

        return Finding(
            estimate(found, place),
            [estimate(rival, each) for rival in rivals for each in rival.suspect],
            None if onset == spells[0] else float(self.spells.times_s[onset]),
            gone,
            extra_energy(self._inquiry, everything, place, found.sizes).kwh,
            extra_energy(self._inquiry, everything, place, np.full_like(found.sizes, found.sizes[at])).ratio,
        )

    def _telling(self, suspect: Suspect) -> Flags:
        """The spells in which a gauge would feel it."""
        return np.array(self._inquiry.answers[..., suspect].any(axis=(1, 2)))

    def _material(self, found: Explanation) -> Flags:
        least = np.maximum(self._causes[found.suspect[0]].material, 3 * found.deviations)
        return np.logical_and(self._telling(found.suspect), np.abs(found.sizes) > least)
