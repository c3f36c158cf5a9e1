"""Tells the referee what people have asked of the controller, which it cannot see in the water."""

from dataclasses import replace

from pumphouse.controller.logic.messages import Scan
from pumphouse.controller.logic.scan import Logic
from pumphouse.sim.referee import Declared


def declare(before: Declared, logic: Logic, scan: Scan, plant_time_s: float) -> Declared:
    """Modes, settings and commands only. Nothing that the controller has concluded is passed on."""
    state, settings = logic.state, logic.settings.now
    planned = None if state.plan is None else 0 if state.plan_floored else state.plan.pumps
    if not scan.events and planned == before.planned_pumps and before.seasonal_level_m is not None:
        return before
    now = replace(
        before,
        automatic=[
            pump.name
            for pump in logic.pumps
            if (pump.group.memory.mode or logic.station.groups[pump.group.name].mode) == "auto"
        ],
        seasonal_level_m=settings.seasonal_level_m,
        first_start_m=settings.first_start_m,
        first_stop_m=settings.first_stop_m,
        planned_pumps=planned,
        sluice_forced=state.memory.sluice_mode != "auto",
    )
    for event in scan.events:
        if event.kind != "command" or not event.data["done"]:
            continue
        if event.code == "emergency_stop":
            now = replace(now, emergency_stop_s=plant_time_s)
        elif event.code == "changeover":
            now = replace(now, interrupted_s=plant_time_s)
        elif event.code == "reset":
            pumps = [p.name for p in logic.pumps if event.subject in ("station", p.name, p.group.name)]
            now = replace(now, pump_reset_s={**now.pump_reset_s, **dict.fromkeys(pumps, plant_time_s)})
            if event.subject == "station":
                now = replace(now, station_reset_s=plant_time_s)
    return before if now == before else now
