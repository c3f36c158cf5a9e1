"""Keeps a pump out of an arrangement in which it was seen to leave its limits, whatever is predicted."""

from pumphouse.controller.logic.state import Bar, Limit
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.hydraulics import Arrangement

LIFTS_AFTER_M = 0.3
LONGEST_WAIT = 16  # times the first


def bar(tick: Tick, pump: str, arrangement: Arrangement, limit: Limit, retry_s: float) -> None:
    """Each retry that fails doubles the wait, so that a lasting fault does not use up the motors."""
    key, wait_s = f"{pump} {arrangement}", retry_s
    last = tick.state.bars.get(key)
    if last and tick.now_s < last.until_s:
        wait_s = last.wait_s
    elif last and tick.now_s < last.until_s + max(last.wait_s, 2 * retry_s):
        wait_s = min(2 * last.wait_s, LONGEST_WAIT * retry_s)
    tick.state.bars[key] = Bar(limit, tick.lift_m, tick.now_s + wait_s, wait_s)


def is_barred(tick: Tick, pump: str, arrangement: Arrangement, *, may_retry: bool) -> bool:
    """A lift that has eased ends a bar. Time alone ends it only if a failed retry would cost no pumping."""
    found = tick.state.bars.get(f"{pump} {arrangement}")
    if found is None or (may_retry and tick.reached(found.until_s)):
        return False
    if found.lift_m is None or tick.lift_m is None or found.limit == "npsh":
        return not tick.reached(found.until_s)
    eased_m = found.lift_m - tick.lift_m if found.limit == "low" else tick.lift_m - found.lift_m
    return eased_m < LIFTS_AFTER_M
