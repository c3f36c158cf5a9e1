"""What operators may tune, within the station file's limits."""

from dataclasses import asdict, dataclass
from typing import Any

from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.view import SettingView
from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.station import Station

DEFAULT_FREEDOM_M = 0.5

LABELS = {
    "seasonal_level_m": say("Seasonal lake level"),
    "first_start_m": say("First pump's start level, at the normal lake level"),
    "first_stop_m": say("First pump's stop level, at the normal lake level"),
    "high_lake_m": say("High lake alarm"),
    "series_above_m": say("Series above this level difference"),
    "parallel_below_m": say("Parallel below this level difference"),
    "changeover": say("Changeover"),
    "planner_mode": say("Look-ahead"),
    "planner_objective": say("Look-ahead objective"),
}
CHOICES = {
    "changeover": ("auto", "advise"),
    "planner_mode": ("advise", "act"),
    "planner_objective": ("protect", "economy"),
}
ONLY_FOR_PAIRS = ("series_above_m", "parallel_below_m", "changeover")


@dataclass(frozen=True, slots=True)
class Values:
    seasonal_level_m: float
    first_start_m: float
    first_stop_m: float
    high_lake_m: float
    series_above_m: float
    parallel_below_m: float
    changeover: str
    planner_mode: str
    planner_objective: str


class Settings:
    def __init__(self, station: Station, hydraulics: dict[str, Hydraulics]) -> None:
        self._station = station
        control = station.control
        pair_types = {group.type_name for group in station.groups.values() if group.is_pair}
        series_above_m = control.series_above_m or min(
            (round(hydraulics[name].best_changeover_m(), 2) for name in pair_types), default=1.0
        )
        self._from_file = self.now = Values(
            seasonal_level_m=control.normal_level_m,
            first_start_m=control.first_start_m,
            first_stop_m=control.first_stop_m,
            high_lake_m=station.protection.high_lake_m,
            series_above_m=series_above_m,
            parallel_below_m=round(series_above_m - control.changeover_band_m, 6),
            changeover=control.changeover,
            planner_mode=station.planner.mode,
            planner_objective=station.planner.objective,
        )
        self._names = [name for name in LABELS if pair_types or name not in ONLY_FOR_PAIRS]
        self._changed: dict[str, float | str] = {}

    def attach(self, changed: dict[str, float | str]) -> None:
        """Stored changes that an edited station file no longer allows give way to the file."""
        self._changed = changed
        for name in [name for name, value in changed.items() if self._out_of_bounds(name, value)]:
            del changed[name]
        self.now = _with(self._from_file, changed)
        if self._contradiction(self.now):
            changed.clear()
            self.now = self._from_file

    @property
    def shift_m(self) -> float:
        """How far the season moves the start, stop and sluice levels."""
        return self.now.seasonal_level_m - self._station.control.normal_level_m

    def start_level_m(self, pump_number: int) -> float:
        return self.now.first_start_m + self.shift_m + (pump_number - 1) * self._station.control.start_step_m

    def stop_level_m(self, pump_number: int) -> float:
        return self.now.first_stop_m + self.shift_m + (pump_number - 1) * self._station.control.stop_step_m

    def change(self, name: str, value: object) -> Phrase | None:
        """Returns the refusal, if there is one."""
        if refusal := self._out_of_bounds(name, value):
            return refusal
        assert isinstance(value, str | int | float)
        proposed = _with(self.now, {name: value})
        if refusal := self._contradiction(proposed):
            return refusal
        self.now = proposed
        self._changed[name] = value
        if value == getattr(self._from_file, name):
            del self._changed[name]
        return None

    def view(self) -> dict[str, SettingView]:
        return {
            name: SettingView(
                LABELS[name],
                getattr(self.now, name),
                None if name in CHOICES else self._limits(name),
                CHOICES.get(name),
            )
            for name in self._names
        }

    def _limits(self, name: str) -> tuple[float, float]:
        control, in_file = self._station.control, getattr(self._from_file, name)
        usual = [in_file - DEFAULT_FREEDOM_M, in_file + DEFAULT_FREEDOM_M]
        allowed = [in_file, *next((limits for key, limits in control.limits.items() if key == name), usual)]
        if name == "seasonal_level_m":
            allowed += [season.level_m for season in control.seasons]
        return round(min(allowed), 6), round(max(allowed), 6)

    def _out_of_bounds(self, name: str, value: object) -> Phrase | None:
        if name not in self._names:
            return say("There is no setting called {name}", name=name)
        if name in CHOICES:
            return (
                None
                if value in CHOICES[name]
                else say("Choose one of: {choices}", choices=", ".join(CHOICES[name]))
            )
        low, high = self._limits(name)
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            return say("Give a level from {low:.2f} to {high:.2f} m", low=low, high=high)
        return None

    def _contradiction(self, values: Values) -> Phrase | None:
        station = self._station
        shift_m = values.seasonal_level_m - station.control.normal_level_m
        closing_m = (len(station.pumps) - 1) * max(
            0.0, station.control.stop_step_m - station.control.start_step_m
        )
        if values.first_stop_m + closing_m >= values.first_start_m:
            return say("Each stop level must stay below its start level")
        if values.first_stop_m + shift_m <= station.protection.well_alarm_m:
            return say("The stop level must stay above the well's alarm level")
        if values.first_start_m + shift_m >= values.high_lake_m:
            return say("The start level must stay below the high lake alarm")
        if values.parallel_below_m >= values.series_above_m:
            return say("The level for parallel must stay below the level for series")
        return None


def _with(values: Values, changes: dict[str, float | str]) -> Values:
    fields: dict[str, Any] = asdict(values) | changes
    return Values(**fields)
