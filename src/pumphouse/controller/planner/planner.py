"""The planner: from the situation and the forecast to a request. It does no I/O and reads no clock.

Live it runs in a process of its own, and in a batch run it is called directly.
"""

from functools import lru_cache

from pumphouse.controller.console.outlook import Outlook
from pumphouse.controller.logic.messages import Plan
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.planner.changeover import Changeover
from pumphouse.controller.planner.course import Course, Means
from pumphouse.controller.planner.forecast import Forecast
from pumphouse.controller.planner.hindsight import Hindsight
from pumphouse.controller.planner.level_rule import Lake, LevelRule
from pumphouse.controller.planner.programme import DRAIN, WAIT
from pumphouse.controller.planner.pumping import Pumping, parallel_limit_m
from pumphouse.controller.planner.reasons import reason
from pumphouse.controller.planner.scales import station_scales
from pumphouse.controller.planner.scenarios import Prospect
from pumphouse.controller.planner.situation import Situation, Terms
from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.station import Station

REPLAN_STEPS, SOONEST_REPLAN_S = 3, 1200.0  # unless something unforeseen happens
SHORTEST_VALIDITY_S = 300.0


class Planner:
    def __init__(self, station: Station) -> None:
        self.scales = station_scales(station)
        self._station, self._hydraulics = station, station_hydraulics(station)
        self._past = Hindsight(station, self.scales)
        self._changeover = Changeover(station, self.scales, parallel_limit_m(station, self._hydraulics))
        self._pumping = lru_cache(maxsize=6)(self._tabulate)
        self._solved: tuple[Forecast, Means, Course] | None = None
        self._move, self._moved_in_step = WAIT, -1

    def look(self, now: Situation, forecast: Forecast | None) -> Outlook:
        """Call it every `scales.look_s`, and whenever the terms change or the sluice moves."""
        terms, lake_m, river_m = now.terms, now.lake_m, now.river_m
        if lake_m is None or river_m is None:
            return self._stand_aside(terms, say("A level is not known, so level control has the station"))
        self._changeover.note(terms, river_m - lake_m)
        means = self._means(terms)
        self._past.note(now, lake_m, river_m, means.rule)
        if forecast is None or now.time_s >= forecast.end_s:
            return self._stand_aside(terms, say("The forecast has ended, so level control has the station"))
        if not terms.pumps:
            return self._stand_aside(terms, say("No pump is at hand, so level control has the station"))

        course = self._course(now, forecast, means, lake_m, river_m)
        step = course.step_at(now.time_s)
        if course.programme and step != self._moved_in_step:
            self._move, self._moved_in_step = course.programme.best_move(step, lake_m, self._move), step
        asks = self._request(now, means, course, lake_m, river_m)
        arrangements = self._changeover.along(course, step, asks.arrangement if asks else now.advised)
        return Outlook(
            objective=terms.objective,
            acting=terms.acting,
            reason=reason(means, course, step, asks),
            asks=asks,
            times_s=course.times_s[step:],
            lake_m=course.lake_m[step:],
            level_control_m=course.level_control_m[step:],
            pumps=[*course.pumps[step:], course.pumps[-1]],
            arrangement=[*arrangements, arrangements[-1]],
        )

    def _stand_aside(self, terms: Terms, why: Phrase) -> Outlook:
        self._solved = None
        return Outlook(terms.objective, terms.acting, why, None)

    def _tabulate(self, pumps: frozenset[str], series_above_m: float) -> Pumping:
        return Pumping(self._station, self._hydraulics, pumps, series_above_m)

    def _means(self, terms: Terms) -> Means:
        pumping = self._pumping(terms.pumps, self._changeover.typical_m)
        if self._solved and (means := self._solved[1]).terms == terms and means.pumping is pumping:
            return means
        usual = (
            self._pumping(terms.pumps, terms.series_above_m),
            self._pumping(terms.pumps, terms.parallel_below_m),
        )
        rule = LevelRule.level_control(self._station, terms, usual)
        return Means(self._station, self.scales, terms, rule, pumping)

    def _course(
        self, now: Situation, forecast: Forecast, means: Means, lake_m: float, river_m: float
    ) -> Course:
        if self._solved and self._solved[0] is forecast and self._solved[1] is means:
            course = self._solved[2]
            if self._still_holds(course, now.time_s, lake_m):
                return course
        self._move, self._moved_in_step = WAIT, -1
        if now.pumps_wanted:
            self._move = DRAIN + means.pumping.row(now.pumps_wanted)
        prospect = Prospect(forecast, self.scales, now.time_s, river_m, self._past.recent_inflow())
        lake = Lake(lake_m, self._past.stage, now.sluice_open, now.advised == "series")
        course = Course(means, prospect, self._past, lake, self._move)
        self._solved = forecast, means, course
        return course

    def _still_holds(self, course: Course, time_s: float, lake_m: float) -> bool:
        scales, age_s = self.scales, time_s - course.times_s[0]
        if not 0 <= age_s < max(REPLAN_STEPS * scales.step_s, SOONEST_REPLAN_S) - scales.look_s / 2:
            return False
        step = course.step_at(time_s)
        expected_m = course.lake_m[step : step + 2]
        return min(expected_m) - scales.margin_m < lake_m < max(expected_m) + scales.margin_m

    def _request(
        self, now: Situation, means: Means, course: Course, lake_m: float, river_m: float
    ) -> Plan | None:
        scales, past = self.scales, self._past
        if now.terms.objective == "economy" and not course.programme:
            return None
        move = self._move if course.programme else WAIT
        pumps = means.pumping.counts[max(move - DRAIN, 0)]
        if not now.pumps_wanted and lake_m < scales.floor_m + scales.margin_m:
            pumps = 0  # they would reach the floor again at once
        by_levels = min(past.stage, len(now.terms.pumps))
        if now.terms.objective == "protect":
            adds_to_level_control = pumps > by_levels or (move >= DRAIN and lake_m > river_m)
            pumps = max(pumps, by_levels)
        else:
            adds_to_level_control = True
            if lake_m > max(scales.cap_m, past.shadow.level_m + scales.margin_m / 4):
                # It stands for the rest of the step, or ripple on the gauge would start and stop the pumps.
                move = self._move = len(means.pumping.counts)
                pumps = len(now.terms.pumps)
        arrangement, as_level_control = self._changeover.choose(now, course, river_m - lake_m)
        if as_level_control and not adds_to_level_control:
            return None
        valid_s = max(2 * scales.step_s, SHORTEST_VALIDITY_S)
        return Plan(pumps, arrangement, now.terms.sluice and move >= DRAIN, scales.floor_m, valid_s)
