"""From rain on the catchment to inflow at the lake, by Kimura's storage function."""

import math

from pumphouse.plant.polyline import Polyline
from pumphouse.plant.station.site import Catchment

SHORTEST_STEP_S = 5.0
LONGEST_STEP_S = 300.0


def runoff(
    catchment: Catchment, rain_mm: Polyline, end_s: float, *, inflow_m3_s: float | None = None
) -> Polyline:
    """Inflow in m³/s, base flow included, from the start of `rain_mm` until `end_s`.

    dS/dt = f·r(t − lag) − q and S = k·q^p, in mm and hours. `rain_mm` is the running total against seconds,
    so beyond its ends there is no rain. The catchment starts empty, or as wet as `inflow_m3_s` implies.

    >>> steady = Polyline([0, 360_000], [0, 1000])  # 10 mm/h
    >>> round(runoff(Catchment(area_km2=3.6, runoff_fraction=0.5), steady, 360_000)(360_000), 2)
    5.0
    """
    k, p, base_m3_s = catchment.storage_k, catchment.storage_p, catchment.base_flow_m3_s
    m3_s_per_mm_h = catchment.area_km2 / 3.6

    def effective_mm(time_s: float) -> float:
        return catchment.runoff_fraction * rain_mm(time_s - catchment.lag_s)

    def outflow_mm_h(storage_mm: float) -> float:
        return math.pow(max(0.0, storage_mm) / k, 1 / p)

    time_s = rain_mm.xs[0]
    flow_mm_h = max(0.0, (inflow_m3_s or 0.0) - base_m3_s) / m3_s_per_mm_h
    storage_mm = k * math.pow(flow_mm_h, p)
    times, flows = [time_s], [flow_mm_h]
    while time_s < end_s:
        fallen_mm = effective_mm(time_s)
        coming_mm_h = (effective_mm(time_s + LONGEST_STEP_S) - fallen_mm) * 3600 / LONGEST_STEP_S
        response_s = 3600 * k * p * math.pow(max(flow_mm_h, coming_mm_h, 1e-9), p - 1)  # dS/dq
        step_s = min(max(response_s / 10, SHORTEST_STEP_S), LONGEST_STEP_S, end_s - time_s)
        time_s += step_s
        rain_in_step_mm, hours = effective_mm(time_s) - fallen_mm, step_s / 3600
        if response_s < step_s:  # too quick to follow: the rain passes straight through
            storage_mm = k * math.pow(max(0.0, rain_in_step_mm) / hours, p)
        else:
            midway_mm = storage_mm + (rain_in_step_mm - flow_mm_h * hours) / 2
            storage_mm += rain_in_step_mm - outflow_mm_h(midway_mm) * hours
        flow_mm_h = outflow_mm_h(storage_mm)
        times.append(time_s)
        flows.append(flow_mm_h)
    return Polyline(times, [base_m3_s + flow * m3_s_per_mm_h for flow in flows])
