"""Looks over one group on every scan for the faults that trip it."""

from pumphouse.controller.logic import trips
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.names import name_of
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.steps import with_slack
from pumphouse.controller.logic.tick import Tick

SWITCH_BOUNCE_S = 1.0


class Guard:
    def __init__(self, group: GroupControl) -> None:
        self._group = group
        self._trips = {
            step.name: [trip for trip in trips.TRIPS if trip.applies(group.design) and trip.during(step)]
            for step in group.pumps[0].steps.values()
        }

    def protect(self, tick: Tick) -> None:
        """Equipment that is out of service or worked from the panel is judged only while we drive it."""
        group = self._group
        in_service = group.mode(tick) in ("auto", "manual")
        for pump in group.pumps:
            _time_shut_valve(pump, tick)
            if in_service or pump.motor_on:
                self._protect_pump(pump, tick)
        if in_service or any(pump.motor_on for pump in group.pumps):
            self._protect_valves(tick)

    def _protect_pump(self, pump: PumpControl, tick: Tick) -> None:
        group = self._group
        for trip in self._trips[pump.step.name]:
            if trip.seen(pump, tick) and tick.held(f"{pump.name} {trip.name}", trip.delay_s(group.station)):
                group.latch(tick, trip.kind, group.pumps if trip.shared else [pump], shared=trip.shared)
                return

    def _protect_valves(self, tick: Tick) -> None:
        group = self._group
        for valve in group.valves.out_of_position(tick):
            both_made = tick.on(valve.opened) and tick.on(valve.closed)
            # Valves that should be shut may still be travelling after a restart.
            at_once = both_made or group.valves.step.seals
            patience_s = SWITCH_BOUNCE_S if at_once else with_slack(group.station.times.valve_stroke_s)
            explained = f"{group.name}.valve-failed" in tick.state.memory.latches
            if not explained and tick.held(f"{valve.name} position", patience_s):
                kind = "valve-switches" if both_made else "valve-position"
                group.latch(
                    tick, kind, group.pumps, shared=True, detail=say("{valve}", valve=name_of(valve.name))
                )


def _time_shut_valve(pump: PumpControl, tick: Tick) -> None:
    # Kept in the memory and not in a timer, so that a restart does not give the motor its time again.
    if not (pump.motor_on and tick.on(pump.outlet.closed)):
        pump.memory.shut_since_s = None
    elif pump.memory.shut_since_s is None:
        pump.memory.shut_since_s = tick.now_s
