"""Look-ahead in a batch run: the live planner, with the run's own weather as its forecast."""

from datetime import datetime

from pumphouse.controller.logic.messages import Command, Scan
from pumphouse.controller.planner.forecast import Forecast
from pumphouse.controller.planner.planner import Planner
from pumphouse.controller.planner.requests import Requests
from pumphouse.controller.planner.situation import Situation, situation
from pumphouse.plant.station.planner import Objective
from pumphouse.sim.batch.run import BatchRun
from pumphouse.sim.physics import Weather

UNSETTLING_EVENTS = frozenset({"trip", "alarm", "command", "sluice"})


def look_ahead(run: BatchRun, strategy: Objective, expected: Weather | None = None) -> None:
    """Give `expected` to plan on a forecast that is wrong. A run with no dates starts at local midnight."""
    rig, flood = run.rig, run.flood
    weather, zero_s = expected or flood.weather, flood.start_unix_s
    if zero_s is None:
        zero_s = datetime(2001, 1, 1, tzinfo=rig.station.zone).timestamp()
    forecast = Forecast(zero_s, flood.duration_s, weather.inflow_m3_s, weather.river_m)
    planner, requests = Planner(rig.station), Requests()
    due_s = 0.0
    last: Situation | None = None

    def after_scan(scan: Scan) -> None:
        nonlocal due_s, last
        is_due = rig.logic.tick.reached(due_s)  # asking also keeps the rig from striding past it
        if not is_due and not any(event.kind in UNSETTLING_EVENTS for event in scan.events):
            return
        view = rig.logic.view()
        now = situation(rig.station, view, zero_s + rig.time_s)
        if is_due or now.differs_from(last):
            last, due_s = now, rig.time_s + planner.scales.look_s
            rig.logic.tick.reached(due_s)
            if command := requests.command(planner.look(now, forecast).asks, view):
                rig.submit(command)

    rig.submit(Command("set", "planner_objective", strategy, source="planner"))
    rig.submit(Command("set", "planner_mode", "act", source="planner"))
    rig.observers.append(after_scan)
