"""How far a run may jump with nothing happening that a scan could have noticed."""

import math
from dataclasses import dataclass, field

from pumphouse.controller.logic.tick import Level, Tick
from pumphouse.sim.physics import LevelRates
from pumphouse.sim.physics.sensors import RIPPLE_M

NEAR_M = 3 * RIPPLE_M  # closer to a threshold than this, the gauges' ripple decides when it is crossed
NEAR_STRIDE_S = 60.0
CAUTION = 0.9  # levels do not move in quite straight lines


@dataclass(slots=True)
class Strider:
    """Remembers the levels that the controller last saw, to tell how fast they appear to move."""

    seen_s: float = 0.0
    seen_m: dict[Level, float | None] = field(default_factory=dict)

    def to_next_threshold_s(self, tick: Tick, rates: LevelRates) -> float:
        before_m, span_s = self.seen_m, tick.now_s - self.seen_s
        self.seen_s, self.seen_m = tick.now_s, {"lake": tick.lake_m, "well": tick.well_m, "lift": tick.lift_m}
        true_m_s = {"lake": rates.lake_m_s, "well": rates.well_m_s, "lift": rates.river_m_s - rates.lake_m_s}
        stride_s = math.inf
        for level, gap_m in tick.gaps_m:
            rate_m_s = true_m_s[level]
            if abs(gap_m) > NEAR_M:
                if gap_m * rate_m_s > 0:
                    stride_s = min(stride_s, CAUTION * (abs(gap_m) - NEAR_M / 2) / abs(rate_m_s))
                continue
            stride_s = min(stride_s, NEAR_STRIDE_S)
            was_m, now_m = before_m.get(level), self.seen_m[level]
            apparent_m_s = (
                (now_m - was_m) / span_s if span_s and was_m is not None and now_m is not None else 0.0
            )
            rate_m_s = rate_m_s if abs(rate_m_s) * NEAR_STRIDE_S > NEAR_M else apparent_m_s
            if gap_m * rate_m_s > 0:
                stride_s = min(stride_s, gap_m / rate_m_s)
        return stride_s
