"""A lesson file, checked against the station that it is to run on."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pumphouse.plant.errors import InputError
from pumphouse.plant.station import Station
from pumphouse.plant.toml_file import parse_toml, read_toml_text
from pumphouse.plant.toml_source import Key, Source
from pumphouse.sim.physics.faults import Fault, check_fault
from pumphouse.sim.trainer.acts import Act, parse_act
from pumphouse.sim.trainer.conditions import Condition, Vocabulary, one_of
from pumphouse.sim.trainer.field_work import JOBS
from pumphouse.sim.trainer.schema import FORMAT, FaultEntry, LessonFile, Rule
from pumphouse.sim.trainer.tally import measure_names
from pumphouse.sim.trainer.weather import check_weather

FOLDER = Path(__file__).parent / "lessons"


@dataclass(frozen=True, slots=True)
class PlannedFault:
    fault: Fault  # its start is the earliest, in the lesson's time
    when: Condition | None
    written_when: str


@dataclass(frozen=True, slots=True)
class Habit:
    """When you see this, do that. A step that is a condition is waited for."""

    when: Condition
    steps: list[Act | Condition]
    repeat: bool


class Lesson:
    def __init__(self, name: str, text: str, station: Station, origin: str = "lesson") -> None:
        self.name = name
        self.station = station
        self.file = file = parse_toml(text, LessonFile, origin, newest_format=FORMAT)
        self.duration_s = 60.0 * file.duration_min
        self._source, self._vocabulary = Source(text, origin), Vocabulary(station)
        self._check_water()
        self.commands = [self._first_command(index) for index in range(len(file.start.commands))]
        self.faults = [self._fault(index, entry) for index, entry in enumerate(file.faults)]
        self.hints = [self._when(("hints", index), hint.when) for index, hint in enumerate(file.hints)]
        self.habits = {
            operator: [self._habit((operator, index), rule) for index, rule in enumerate(rules)]
            for operator, rules in (("model", file.model), ("mistake", file.mistake))
        }
        for index, objective in enumerate(file.objectives):
            with self._at("objectives", index, "measure"):
                one_of(objective.measure, measure_names(station), "measure")

    @property
    def fingerprint(self) -> str:
        """Of the parts that decide what happens, so that rewording a lesson leaves its snapshots valid."""
        deciding = self.file.model_dump_json(
            include={"duration_min", "start", "weather", "faults"}, exclude_defaults=True
        )
        return hashlib.sha256(f"{self.station.name} {deciding}".encode()).hexdigest()[:16]

    def complaint(self, key: Key, text: str) -> InputError:
        return self._source.fault(key, text)

    @contextmanager
    def _at(self, *key: str | int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.complaint(key, str(error)) from None

    def _check_water(self) -> None:
        lake_m, (lowest_m, *_, highest_m) = self.file.start.lake_m, self.station.lake.level_m
        if not lowest_m <= lake_m <= highest_m:
            mend = f"give a level from {lowest_m:g} to {highest_m:g} m"
            raise self.complaint(("start", "lake_m"), f"{lake_m:g} m is outside the lake's table; {mend}")
        for key, points in self.file.weather:
            for index, (_, value) in enumerate(points):
                with self._at("weather", key, index):
                    check_weather(key, value, self.station)

    def _first_command(self, index: int) -> Act:
        with self._at("start", "commands", index):
            act = parse_act(self.file.start.commands[index], self.station)
            if act.action in JOBS:
                raise InputError(f"{act.action} is a field job; the start takes only commands")
            return act

    def _fault(self, index: int, entry: FaultEntry) -> PlannedFault:
        duration_s = None if entry.for_min is None else 60.0 * entry.for_min
        fault = Fault(entry.name, entry.target, 60.0 * entry.at_min, duration_s, entry.severity)
        with self._at("faults", index):
            check_fault(fault, self.station)
        if fault.start_s >= self.duration_s:
            raise self.complaint(("faults", index, "at_min"), "the lesson is over by then; make it earlier")
        return PlannedFault(
            fault, self._when(("faults", index), entry.when) if entry.when else None, entry.when
        )

    def _when(self, table: Key, text: str) -> Condition:
        with self._at(*table, "when"):
            return self._vocabulary.condition(text)

    def _habit(self, table: Key, rule: Rule) -> Habit:
        steps: list[Act | Condition] = []
        for index, text in enumerate(rule.do):
            with self._at(*table, "do", index):
                verb, _, rest = " ".join(text.split()).partition(" ")
                steps.append(
                    self._vocabulary.condition(rest) if verb == "wait" else parse_act(text, self.station)
                )
        return Habit(self._when(table, rule.when), steps, rule.repeat)


def shipped_lessons() -> dict[str, LessonFile]:
    """The easiest first."""
    files = {
        path.stem: parse_toml(read_toml_text(path), LessonFile, path.name, newest_format=FORMAT)
        for path in sorted(FOLDER.glob("*.toml"))
    }
    return dict(sorted(files.items(), key=lambda item: (item[1].difficulty, item[1].duration_min)))


def load_lesson(name: str, station: Station) -> Lesson:
    """`name` is a shipped lesson's, or a file's."""
    shipped = {path.stem: path for path in FOLDER.glob("*.toml")}
    if name in shipped:
        try:
            return Lesson(name, read_toml_text(shipped[name]), station, str(shipped[name]))
        except InputError as error:
            raise InputError(
                f"{name} was written for Tega; adapt a copy to {station.name}. {error}"
            ) from None
    path = Path(name)
    if name == path.stem and not path.exists():
        one_of(name, shipped, "lesson or file")
    return Lesson(path.stem, read_toml_text(path), station, name)
