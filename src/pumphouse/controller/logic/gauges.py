"""Whether to believe a gauge: frozen and spiking readings are set aside."""

from pumphouse.controller.logic.state import GaugeState
from pumphouse.controller.logic.tick import ROUNDING_S, Tick
from pumphouse.plant.station.control import Protection

FASTEST_LEVEL_M_S = 0.001
JUMP_IS_REAL_S = 10.0


def live_reading(tick: Tick, tag: str, frozen_s: float) -> float | None:
    """The reading, unless it has not changed at all for `frozen_s`. Real water is never that still."""
    raw = tick.values.get(tag)
    if raw is None:
        return None
    gauge = tick.state.gauges.get(tag)
    if (
        gauge is None or gauge.read_s < tick.now_s - tick.elapsed_s - ROUNDING_S
    ):  # not watched without a break
        now_s = tick.now_s
        gauge = GaugeState(
            raw, read_s=now_s, changed_s=now_s, believed=raw, believed_s=now_s, first_read_s=now_s
        )
        tick.state.gauges[tag] = gauge
    gauge.read_s = tick.now_s
    if raw != gauge.raw:
        gauge.raw, gauge.changed_s = raw, tick.now_s
    elif tick.reached(gauge.changed_s + frozen_s):
        tick.alarm("gauge-frozen", tag)
        tick.frozen.add(tag)
        return None
    return raw


def believed_level_m(tick: Tick, name: str, protection: Protection) -> float | None:
    """A jump is ignored until it has lasted; meanwhile the last level stands, marked as an estimate."""
    tag = f"{name}.level"
    raw = live_reading(tick, tag, protection.gauge_frozen_s)
    if raw is None:
        return None
    gauge = tick.state.gauges[tag]
    possible_m = protection.gauge_spike_m + FASTEST_LEVEL_M_S * (tick.now_s - gauge.believed_s)
    established = tick.now_s - gauge.first_read_s > JUMP_IS_REAL_S  # the first reading may be the spike
    if established and abs(raw - gauge.believed) > possible_m:
        if not tick.held(f"{tag} jump", JUMP_IS_REAL_S):
            gauge.jumped = True
            tick.estimated.add(name)
            return gauge.believed
    elif gauge.jumped:
        tick.alarm("gauge-spiking", tag)
    gauge.believed, gauge.believed_s, gauge.jumped = raw, tick.now_s, False
    return raw
