"""What a planner and a wear watch might hand to the console."""

from pumphouse.controller.console.outlook import Outlook
from pumphouse.controller.console.wear import WearTrend
from pumphouse.controller.logic.messages import Plan
from pumphouse.controller.logic.phrase import Phrase
from tests.controller.console.rig import EPOCH_S

OUTLOOK = Outlook(
    objective="protect",
    acting=False,
    reason=Phrase("Rain is coming"),
    asks=Plan(pumps=4, arrangement="parallel", sluice=False, floor_m=1.5, valid_s=600),
    times_s=[EPOCH_S + 3600 * hour for hour in range(4)],
    lake_m=[1.8, 1.6, 2.4, 2.2],
    level_control_m=[1.8, 1.9, 2.6, 2.4],
    pumps=[4, 6, 6, 0],
    arrangement=["parallel", "parallel", "series", "series"],
)
WEAR = WearTrend(Phrase("The impeller is worn"), ["2026-10-01", "2026-10-09"], [1.0, 0.95], [0.01, 0.01])
