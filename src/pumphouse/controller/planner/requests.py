"""Turns outlooks into commands, and no more of them than it takes to keep the right plan in force."""

from pumphouse.controller.logic.messages import Command, Plan
from pumphouse.controller.logic.view import StationView


class Requests:
    def __init__(self) -> None:
        self._renew_at_s = 0.0

    def command(self, asks: Plan | None, view: StationView) -> Command | None:
        if asks is None or view.settings["planner_mode"].value != "act":
            return Command("plan", source="planner") if view.plan else None
        # Once the lake has touched the floor, the logic runs nothing until it is asked afresh.
        floored = asks.pumps and not view.pumps_wanted and not view.signals.get("sluice.open")
        if asks == view.plan and view.now_s < self._renew_at_s and not floored:
            return None
        self._renew_at_s = view.now_s + asks.valid_s / 2
        return Command("plan", value=asks, source="planner")
