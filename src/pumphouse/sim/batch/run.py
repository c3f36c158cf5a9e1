"""Runs a flood to its end, and sums up what happened."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from datetime import datetime
from typing import Any

from pumphouse.controller.logic.messages import Command, Event, Scan
from pumphouse.sim.batch.flood import Flood
from pumphouse.sim.rig import Rig

PROGRESS_STEPS = 200


class BatchRun:
    def __init__(self, rig: Rig, flood: Flood) -> None:
        self.rig = rig
        self.flood = flood
        self.events: list[Event] = []
        rig.observers.append(self._note)

    def follow_calendar(self) -> None:
        """Set the seasonal level from the run's own dates, if it has dates and the station has seasons."""
        station, start_s = self.rig.station, self.flood.start_unix_s
        if start_s is None or not station.control.seasons:
            return

        def follow(_: Scan | None = None) -> None:
            today = datetime.fromtimestamp(start_s + self.rig.time_s, station.zone).date()
            level_m = station.control.seasonal_level_m(today)
            if level_m != levels_m[-1]:
                levels_m.append(level_m)
                self.rig.submit(Command("set", "seasonal_level_m", level_m, source="calendar"))

        levels_m = [station.control.normal_level_m]
        follow()
        self.rig.observers.append(follow)

    def finish(self, on_progress: Callable[[float], object] = lambda share: None) -> None:
        rig, end_s = self.rig, self.flood.duration_s
        report_at_s = 0.0
        while rig.time_s < end_s - rig.station.control.scan_s / 2:
            rig.step(end_s)
            if rig.time_s >= report_at_s:
                report_at_s = rig.time_s + end_s / PROGRESS_STEPS
                on_progress(rig.time_s / end_s)

    def cautions(self) -> list[str]:
        """What makes the result less than it seems."""
        peak_m, top_m = self.rig.plant.totals.peak_lake_m, self.rig.station.lake.level_m[-1]
        if peak_m <= top_m:
            return []
        return [
            f"the lake reached {peak_m:.2f} m, above the top of the lake's table at {top_m:g} m, where its "
            "banks were taken as vertical; check the inflow's unit, or extend the table"
        ]

    def summary(self) -> dict[str, Any]:
        plant, referee = self.rig.plant, self.rig.referee
        totals = plant.totals
        return {
            "duration_s": plant.time_s,
            "peak_lake_m": totals.peak_lake_m,
            "final_lake_m": plant.levels_m()[0],
            "inflow_m3": totals.inflow_m3,
            "pumped_m3": totals.pumped_m3,
            "gravity_m3": totals.gravity_m3,
            "shaft_kwh": totals.shaft_kwh,
            "starts": totals.motor_starts,
            "changeovers": sum(event.kind == "changeover" for event in self.events),
            "violations": [asdict(breach) for breach in referee.violations],
            "excused": [asdict(breach) for breach in referee.excused],
            "alarms": [
                {"time_s": event.time_s, "id": event.subject, "text": str(event.text), **event.data}
                for event in self._events("alarm")
                if event.code == "raised"
            ],
            "trips": [
                {"time_s": event.time_s, "pump": event.subject, "cause": event.code, **event.data}
                for event in self._events("trip")
            ],
        }

    def _events(self, kind: str) -> Iterator[Event]:
        return (event for event in self.events if event.kind == kind)

    def _note(self, scan: Scan) -> None:
        self.events += scan.events
