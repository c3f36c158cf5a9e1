"""Each objective, as a ceiling over the lake that allows for the forecast being wrong."""

from collections.abc import Sequence

import numpy as np

from pumphouse.controller.planner.level_rule import Lake, LevelRule, Scenario
from pumphouse.controller.planner.pumping import Floats
from pumphouse.controller.planner.scales import Scales


def levels_m(lakes: Sequence[Lake]) -> list[float]:
    return [lake.level_m for lake in lakes]


def is_a_flood(rule: LevelRule, lake: Lake, scenarios: Sequence[Scenario], scales: Scales) -> bool:
    """Whether level control would ever have the lake past the level at which it starts its last pump."""
    top_m = rule.starts_m[-1] + scales.margin_m
    return any(max(levels_m(rule.run(lake, scenario))) > top_m for scenario in scenarios)


def protect_ceilings_m(
    flat_out: LevelRule, lake: Lake, scenarios: Sequence[Scenario], harmless_m: float, scales: Scales
) -> Floats:
    """Under these, the lowest peak that can be had from here is still within reach in every scenario."""
    chances_m = []
    for scenario in scenarios:
        peak_m = max(harmless_m, *levels_m(flat_out.run(lake, scenario)))
        chances_m.append(flat_out.last_chances_m([peak_m] * (len(scenario.river_m) + 1), scenario))
    ceilings_m: Floats = np.min(chances_m, axis=0) - scales.margin_m
    return np.maximum(ceilings_m, scales.floor_m + scales.margin_m / 2)


def economy_ceilings_m(
    rule: LevelRule, shadow: Lake, expected_m: Sequence[float], feared: Sequence[Scenario], scales: Scales
) -> Floats:
    """Under these, the lake need never be above both the cap and level control's, in any scenario."""
    chances_m = [np.maximum(scales.cap_m, expected_m).tolist()]
    for scenario in feared:
        limits_m = [max(scales.cap_m, lake.level_m) for lake in rule.run(shadow, scenario)]
        chances_m.append(rule.last_chances_m(limits_m, scenario))
    # Keeping level with level control is always safe, so no fear asks for more than that.
    ceilings_m: Floats = np.maximum(np.min(chances_m, axis=0), expected_m) - scales.margin_m
    return ceilings_m
