"""What the water balance says has happened, whatever was forecast."""

from collections import deque

from pumphouse.controller.planner.level_rule import Lake, LevelRule, sluice_m3_s
from pumphouse.controller.planner.scales import Scales
from pumphouse.controller.planner.situation import Situation
from pumphouse.plant.station import Station

WINDOW_STEPS = 2  # a millimetre on a lake is a lot of water, so inflow is averaged over this long
LONGEST_GAP_STEPS = 4


class Hindsight:
    """Keeps `shadow`, the lake as level control would have had it, given the water that really came in.

    Starting level control afresh from the real lake at each replan would let economy ratchet its own cap up.
    """

    def __init__(self, station: Station, scales: Scales) -> None:
        self.shadow = Lake(0.0)
        self.stage = 0  # what level control calls for at the real lake's level
        self._sluice, self._scales = station.sluice, scales
        self._last: tuple[Situation, float, float] | None = None
        self._parted = False  # a plan has taken the real lake away from the shadow
        self._inflow_m3: deque[tuple[float, float]] = deque()  # running totals, with their times

    def note(self, now: Situation, lake_m: float, river_m: float, rule: LevelRule) -> None:
        last, self._last = self._last, (now, lake_m, river_m)
        if last and 0 <= now.time_s - last[0].time_s <= LONGEST_GAP_STEPS * self._scales.step_s:
            self._advance(last, self._last, rule)
        else:
            self._parted, self._inflow_m3 = False, deque([(now.time_s, 0.0)])
        by_levels = not now.planned and not now.sluice_open
        self.stage = rule.stage(now.pumps_wanted if by_levels else self.stage, lake_m)
        apart = abs(self.shadow.level_m - lake_m) > self._scales.margin_m / 4
        self._parted = (last is not None and now.planned) or (self._parted and apart)
        if not self._parted:
            self.shadow = Lake(lake_m, self.stage, now.sluice_open, now.advised == "series")

    def recent_inflow(self) -> tuple[float, float] | None:
        """The mean inflow in m³/s, and the Unix time since which it was measured."""
        (first_s, first_m3), (last_s, last_m3) = self._inflow_m3[0], self._inflow_m3[-1]
        if last_s - first_s < self._scales.step_s:
            return None
        return (last_m3 - first_m3) / (last_s - first_s), first_s

    def _advance(
        self, last: tuple[Situation, float, float], this: tuple[Situation, float, float], rule: LevelRule
    ) -> None:
        (before, was_m, river_was_m), (now, lake_m, river_m) = last, this
        span_s = now.time_s - before.time_s
        inflow_m3 = rule.storage.volume_m3(lake_m) - rule.storage.volume_m3(was_m)
        inflow_m3 += now.pumped_m3 - before.pumped_m3
        if self._sluice and before.sluice_open:  # there is a look each time that it opens or shuts
            inflow_m3 += span_s * sluice_m3_s(self._sluice, (was_m + lake_m - river_was_m - river_m) / 2)
        self.shadow = rule.step(self.shadow, inflow_m3, (river_was_m + river_m) / 2, span_s)
        totals = self._inflow_m3
        totals.append((now.time_s, totals[-1][1] + inflow_m3))
        while totals[1][0] <= now.time_s - WINDOW_STEPS * self._scales.step_s:
            totals.popleft()
