"""`[planner]`: looking ahead of the flood."""

from typing import Literal

from pumphouse.plant.station.section import Section


class PlannerSettings(Section):
    mode: Literal["advise", "act"] = "advise"
    objective: Literal["protect", "economy"] = "protect"
