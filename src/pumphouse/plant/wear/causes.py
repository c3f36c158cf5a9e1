"""What can make a station's readings stray from its curves."""

from dataclasses import dataclass
from typing import Literal

from pumphouse.plant.station import Station
from pumphouse.plant.wear.log import LEVELS, PUMP_GAUGES

Kind = Literal["wear", "pipe", "screen", "gauge"]

# For each: how far a sound plant usually lies from the station file, as one standard deviation, and the
# least fault that is worth a visit.
WEAR = (0.005, 0.025)
PIPE = (0.03, 0.15)
LEVEL_M = (0.01, 0.08)
GAUGES = dict(zip(PUMP_GAUGES, ((0.005, 0.04), (0.003, 0.03), (0.003, 0.03), (0.01, 0.05)), strict=True))


@dataclass(frozen=True, slots=True)
class Cause:
    """A size is in metres for the screen and for level gauges, and otherwise a share.

    Wear is a share of the head, and a rough pipe of its clean loss. The screen's metres are those added
    with every pump at its best flow. A pump's gauge errs by a share of the best flow, head or power.
    """

    kind: Kind
    subject: str  # a pump, "screen", or a gauge's tag
    tolerance: float
    material: float
    gauged: bool = True  # False for a river that is only assumed to be at its usual level

    @property
    def unit(self) -> Literal["m", "share"]:
        return "m" if self.kind == "screen" or self.subject in LEVELS else "share"


def station_causes(station: Station, capacity_m3_s: float, river_gauged: bool) -> list[Cause]:
    """In the order that the model takes their sizes: the station's four, then six for each pump."""
    screen_m = LEVEL_M[0] + 0.1 * station.intake.resistance_s2_m5 * capacity_m3_s**2
    unseen_m = max(0.05, (station.river.highest_m - station.river.usual_m) / 3)
    lake, well, river = LEVELS
    causes = [
        Cause("gauge", lake, *LEVEL_M),
        Cause("gauge", well, *LEVEL_M),
        Cause("gauge", river, *LEVEL_M)
        if river_gauged
        else Cause("gauge", river, unseen_m, 3 * unseen_m, False),
        Cause("screen", "screen", screen_m, max(0.1, 4 * screen_m)),
    ]
    for pump in station.pumps:
        causes += [Cause("wear", pump, *WEAR), Cause("pipe", pump, *PIPE)]
        causes += [Cause("gauge", f"{pump}.{gauge}", *shares) for gauge, shares in GAUGES.items()]
    return causes
