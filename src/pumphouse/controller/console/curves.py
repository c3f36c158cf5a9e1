"""A pump's curves, sampled for its page."""

from dataclasses import dataclass

from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.station import Station


@dataclass(frozen=True, slots=True)
class PumpCurves:
    """The lists run in step with `flow_m3_s`. The system curve is the lift plus a loss."""

    flow_m3_s: list[float]
    head_m: list[float]
    npsh_required_m: list[float]
    loss_m: list[float]
    series_loss_m: list[float]  # of the whole pair
    preferred_m3_s: tuple[float, float]
    allowed_m3_s: tuple[float, float]


def pump_curves(station: Station, name: str) -> PumpCurves:
    hydraulics = Hydraulics(station.pumps[name].type, station.water)
    flows = list(hydraulics.head_m.xs)

    def losses_m(series: bool) -> list[float]:
        stages = 2 if series else 1
        return [stages * hydraulics.head_m(flow) - hydraulics.lift_m(flow, series) for flow in flows]

    return PumpCurves(
        flow_m3_s=flows,
        head_m=[hydraulics.head_m(flow) for flow in flows],
        npsh_required_m=[hydraulics.npsh_required_m(flow) for flow in flows],
        loss_m=losses_m(series=False),
        series_loss_m=losses_m(series=True),
        preferred_m3_s=hydraulics.preferred_m3_s,
        allowed_m3_s=hydraulics.allowed_m3_s,
    )
