"""Why the planner asks for what it does, in the operator's words."""

from pumphouse.controller.logic.messages import Plan
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.planner.course import Course, Means


def reason(means: Means, course: Course, step: int, asks: Plan | None) -> Phrase:
    if means.terms.objective == "protect":
        return _for_protection(means, course, step, asks)
    if not course.programme:
        return say("A plan would save nothing, so level control has the station")
    if asks is None or course.level_control_cost <= course.cost:
        return say("Keeping the lake within its cap, and bringing it back to the seasonal level")
    saving = 100 * (1 - course.cost / course.level_control_cost)
    gain = (
        say("{saving:.0f}% less cost than level control", saving=saving)
        if means.station.planner.tariff
        else say("{saving:.0f}% less energy than level control", saving=saving)
    )
    if asks.pumps:
        return say("Pumping now, since later would cost more or be too late: {gain}", gain=gain)
    if asks.sluice:
        return say("Leaving the water to gravity: {gain}", gain=gain)
    return say("Holding the water until it is cheaper to move: {gain}", gain=gain)


def _for_protection(means: Means, course: Course, step: int, asks: Plan | None) -> Phrase:
    if not course.programme:
        return say("No flood is forecast that level control cannot hold")
    peak_m, usual_m = max(course.lake_m[step:]), max(course.level_control_m[step:])
    peaks = say("a peak of {peak_m:.2f} m against {usual_m:.2f} m", peak_m=peak_m, usual_m=usual_m)
    if asks is None:
        return say("For now level control does all that is needed: {peaks}", peaks=peaks)
    lift_m = course.rivers_m[step] - course.lake_m[step]
    if asks.arrangement == "parallel" and lift_m > means.terms.parallel_below_m:
        return say("Staying in parallel, which moves more water at this lift: {peaks}", peaks=peaks)
    if course.lake_m[step] < means.terms.first_start_m:
        return say("Drawing the lake down ahead of the flood: {peaks}", peaks=peaks)
    return say("Pumping ahead of level control: {peaks}", peaks=peaks)
