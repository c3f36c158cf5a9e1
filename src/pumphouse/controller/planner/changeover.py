"""Parallel for as long as the curves allow, and series in time for the last pair to get there."""

from pumphouse.controller.planner.course import Course
from pumphouse.controller.planner.scales import Scales
from pumphouse.controller.planner.situation import Situation, Terms
from pumphouse.plant.hydraulics import Arrangement
from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station import Station

WORTH_RETURNING_S = 3 * 3600.0  # parallel must be good for this long, to repay two changeovers


class Changeover:
    def __init__(self, station: Station, scales: Scales, by_the_curves_m: float) -> None:
        self._band_m = station.control.changeover_band_m
        self._by_the_curves_m = self._limit_m = by_the_curves_m
        self._notice_s = scales.look_s + (len(station.pairs) - 1) * _pair_s(station)
        self._arrangement: Arrangement | None = None

    @property
    def typical_m(self) -> float:
        """The level difference at a changeover, taking one way with the other."""
        return self._limit_m - self._band_m / 2

    def note(self, terms: Terms, lift_m: float) -> None:
        """A pump that falls short of its curve gets level control's threshold, until the river is down."""
        if terms.starved:
            self._limit_m = min(self._limit_m, terms.series_above_m)
        elif lift_m < min(terms.parallel_below_m, self._limit_m) - self._band_m:
            self._limit_m = self._by_the_curves_m

    def choose(self, now: Situation, course: Course, lift_m: float) -> tuple[Arrangement, bool]:
        """The arrangement to ask for, and whether level control would keep to it until the next look."""
        soon_m = _highest_lift_m(course, now.time_s, self._notice_s, lift_m)
        later_m = _highest_lift_m(course, now.time_s, WORTH_RETURNING_S, lift_m)
        last = now.arrangement if now.terms.acting else self._arrangement or now.arrangement
        in_series = soon_m > self._limit_m or (last == "series" and later_m > self._limit_m - self._band_m)
        self._arrangement = "series" if in_series else "parallel"
        if in_series:
            return "series", now.advised == "series" and lift_m > now.terms.series_above_m
        return "parallel", now.advised == "parallel" and soon_m < now.terms.parallel_below_m

    def along(self, course: Course, step: int, first: Arrangement) -> list[Arrangement]:
        """For showing: the arrangement in each step from this one on."""
        arrangements = [first]
        for river_m, lake_m in zip(course.rivers_m[step + 1 :], course.lake_m[step + 1 :], strict=False):
            limit_m = self._limit_m - self._band_m * (arrangements[-1] == "series")
            arrangements.append("series" if river_m - lake_m > limit_m else "parallel")
        return arrangements


def _highest_lift_m(course: Course, time_s: float, span_s: float, lift_m: float) -> float:
    """The level difference now, plus the most that it is expected to rise within the span."""
    steps = range(course.step_at(time_s), min(course.step_at(time_s + span_s) + 2, len(course.rivers_m)))
    line = Polyline(
        [(course.times_s[step] + course.times_s[step + 1]) / 2 for step in steps],
        [course.rivers_m[step] - (course.lake_m[step] + course.lake_m[step + 1]) / 2 for step in steps],
    )
    if len(steps) < 2:
        return lift_m
    rate_m_s = (line.ys[1] - line.ys[0]) / (line.xs[1] - line.xs[0])
    now_m = line.ys[0] + rate_m_s * (time_s - line.xs[0])
    times_s = [time_s + span_s, *(x for x in line.xs if time_s < x < time_s + span_s)]
    highest_m = max(line(x) if x > line.xs[0] else now_m + rate_m_s * (x - time_s) for x in times_s)
    return lift_m + max(0.0, highest_m - now_m)


def _pair_s(station: Station) -> float:
    """Roughly how long a pair takes to stop, realign, rest or prime, and start."""
    rest_s = max(pump.type.motor.rest_s for pump in station.pumps.values())
    return rest_s + 4 * station.times.valve_stroke_s + 2 * station.control.start_spacing_s
