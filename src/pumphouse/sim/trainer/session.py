"""One attempt at a lesson.

The instants at which it scans follow from the lesson, the seed and the acts alone. Callers only say how far
time may go, so it makes no difference how fast they play it, or how often they look.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from pumphouse.controller.logic.messages import Command, Event, Reply, Scan
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.view import StationView
from pumphouse.plant.errors import InputError
from pumphouse.sim.physics import Fault, parse_fault
from pumphouse.sim.rig import Rig
from pumphouse.sim.trainer.acts import INSTRUCTORS_ACTIONS, Act, check_act
from pumphouse.sim.trainer.conditions import Sight
from pumphouse.sim.trainer.field_work import JOBS, Errand, finish_job
from pumphouse.sim.trainer.lesson import Lesson
from pumphouse.sim.trainer.tally import Tally
from pumphouse.sim.trainer.timeline import Entry, entries_of, fault_label
from pumphouse.sim.trainer.weather import LessonWeather

MAX_ACTS = 20_000
LONG_LESSON_S = 6 * 3600

Observer = Callable[["Session", Scan], None]


@dataclass(frozen=True, slots=True)
class Deed:
    time_s: float
    act: Act


def beat_s(lesson: Lesson) -> float:
    """The longest time between scans. Conditions are looked at on each beat."""
    return 10.0 if lesson.duration_s <= LONG_LESSON_S else 60.0


class Session:
    """Times are in seconds from the lesson's start. The rig's began earlier, with the run-in."""

    def __init__(self, lesson: Lesson, seed: int, observer: Observer | None = None, user: str = "") -> None:
        station, start = lesson.station, lesson.file.start
        self.lesson, self.seed = lesson, seed
        self.deeds: list[Deed] = []
        self.timeline: list[Entry] = []
        self.hints: list[int] = []  # those given
        self.errand: Errand | None = None
        self.planned = list(lesson.faults)
        self._observer, self._user = observer, user
        self._scan_s, self._beat_s = station.control.scan_s, beat_s(lesson)
        self.zero_s = self._on_a_scan(60 * start.run_in_min + self._scan_s * (len(lesson.commands) + 1))
        self.end_s = self._on_a_scan(lesson.duration_s)
        self.weather = LessonWeather(
            dict(lesson.file.weather), station, self.zero_s, self.zero_s + self.end_s
        )
        self.rig = Rig(station, self.weather.for_the_plant(), lake_m=start.lake_m, seed=seed)
        self._view: StationView | None = None
        self._notes: list[Event] = []  # for the observer, with the next scan
        self._next_beat_s = self._beat_s * math.ceil(-self.zero_s / self._beat_s)
        self._run_in()
        self.tally = Tally(self.rig)
        self._set_off_faults(on_a_beat=True)

    @property
    def time_s(self) -> float:
        """Of the latest scan."""
        return round(self.rig.time_s - self.zero_s, 6)

    @property
    def finished(self) -> bool:
        return self.time_s >= self.end_s

    def view(self) -> StationView:
        if self._view is None:
            self._view = self.rig.logic.view()
        return self._view

    def sight(self) -> Sight:
        return Sight(self.view(), self.time_s / 60, self.errand is not None)

    def advance_to(self, time_s: float) -> None:
        """Run every scan that falls due by then."""
        while not self.finished and (due_s := self._due_s()) <= time_s:
            self._step(due_s)

    def act(self, time_s: float, act: Act) -> Reply:
        """It happens then, or as soon after as can be, and takes one scan."""
        check_act(act, self.lesson.station)
        if len(self.deeds) >= MAX_ACTS:
            raise InputError(f"an attempt holds at most {MAX_ACTS} actions; rewind or start again")
        time_s = max(self._on_a_scan(time_s), self.time_s)
        while not self.finished and self.time_s < time_s:
            self._step(min(self._due_s(), time_s))
        if self.finished:
            return Reply(False, say("The lesson is over"))
        self.deeds.append(Deed(time_s, act))
        commands, reply = [], None
        if act.action in INSTRUCTORS_ACTIONS:
            reply = self._instruct(act)
        elif act.action == "hint":
            reply = self._give_hint()
        else:
            self.tally.respond()
            if act.action in JOBS:
                reply = self._begin_job(act)
            else:
                commands.append(act.command(self._user))
        scan = self._step(time_s + self._scan_s, *commands)
        return reply or scan.replies[0]

    def _run_in(self) -> None:
        self._scan()
        for index, act in enumerate(self.lesson.commands):
            self.rig.stride(self.rig.time_s)
            reply = self._scan(replace(act.command(""), source="lesson")).replies[0]
            if not reply.done:
                complaint = f"the controller refuses it ({reply.text}); change it, or the starting levels"
                raise self.lesson.complaint(("start", "commands", index), complaint)
        while self.time_s < 0:
            self._passed_a_beat()
            self.rig.stride(self.zero_s + self._next_beat_s)
            self._scan()
        self._passed_a_beat()

    def _due_s(self) -> float:
        now_s, rig = self.time_s, self.rig
        due_s = min(
            self.end_s,
            self._next_beat_s,
            rig.logic.tick.wake_s - self.zero_s,
            now_s + rig.rack.quiet_s(),
            self.errand.done_s if self.errand else math.inf,
            *(each.fault.start_s for each in self.planned if each.fault.start_s > now_s),
        )
        return self._on_a_scan(max(due_s, now_s + self._scan_s))

    def _on_a_scan(self, time_s: float) -> float:
        return round(math.ceil(time_s / self._scan_s - 1e-4) * self._scan_s, 6)

    def _step(self, not_past_s: float, *commands: Command) -> Scan:
        self.rig.stride(self.zero_s + not_past_s)
        if self.errand and self.time_s >= self.errand.done_s:
            self._finish_job(self.errand)
        scan = self._scan(*commands)
        self.tally.observe(scan.events)
        self.timeline += entries_of(self.time_s, scan.events)
        self._set_off_faults(on_a_beat=self._passed_a_beat())
        return scan

    def _scan(self, *commands: Command) -> Scan:
        scan = self.rig.logic.scan(self.rig.time_s, self.rig.read(), commands)
        self.rig.apply(scan)
        self._view = None
        if self._observer:
            self._observer(self, replace(scan, events=[*self._notes, *scan.events]))
        self._notes = []
        return scan

    def _passed_a_beat(self) -> bool:
        passed = self.time_s >= self._next_beat_s
        while self.time_s >= self._next_beat_s:
            self._next_beat_s += self._beat_s
        return passed

    def _set_off_faults(self, *, on_a_beat: bool) -> None:
        for each in [each for each in self.planned if each.fault.start_s <= self.time_s]:
            if each.when is None or (on_a_beat and each.when(self.sight())):
                self.planned.remove(each)
                self._inject(each.fault)

    def _inject(self, fault: Fault) -> Reply:
        self.rig.plant.inject(replace(fault, start_s=self.rig.plant.time_s))
        return self._instructed(say("Fault begins: {fault}", fault=fault_label(fault)))

    def _instruct(self, act: Act) -> Reply:
        if act.action == "inject":
            return self._inject(parse_fault(act.target, self.lesson.station))
        if act.action == "clear":
            fault = parse_fault(f"{act.target}@0", self.lesson.station)
            self.rig.plant.clear(fault.name, fault.target)
            self.planned = [each for each in self.planned if fault_label(each.fault) != fault_label(fault)]
            return self._instructed(say("Fault cleared: {fault}", fault=fault_label(fault)))
        assert isinstance(act.value, int | float)
        self.weather.change(act.action, act.value, self.rig.time_s)
        self.rig.plant.weather = self.weather.for_the_plant()
        wording = {
            "river_m": say("The river heads for {value:g} m"),
            "inflow_m3_s": say("The inflow heads for {value:g} m³/s"),
            "rain_mm_h": say("The rain heads for {value:g} mm/h"),
        }
        return self._instructed(wording[act.action].about(value=act.value))

    def _instructed(self, text: Phrase) -> Reply:
        self.timeline.append(Entry(self.time_s, "instructor", text))
        return Reply(True, text)

    def _give_hint(self) -> Reply:
        for index, when in enumerate(self.lesson.hints):
            if index not in self.hints and when(self.sight()):
                self.hints.append(index)
                self.tally.count("hints")
                self.timeline.append(Entry(self.time_s, "operator", say("A hint was given")))
                return Reply(True, self.timeline[-1].text)
        return Reply(False, say("There is no new hint for this moment"))

    def _begin_job(self, act: Act) -> Reply:
        if self.errand:
            return Reply(False, say("Another job is under way; wait for it to end"))
        job = JOBS[act.action]
        self.errand = Errand(act.action, act.target, self._on_a_scan(self.time_s + 60 * job.minutes))
        self._report_job("job-begun", say("Begun. {job}", job=job.about(act.target)))
        return Reply(True, self.timeline[-1].text)

    def _finish_job(self, errand: Errand) -> None:
        self.errand, found = None, finish_job(errand.job, errand.target, self.rig.plant)
        self._report_job(
            "job-done", say("{job}. {found}", job=JOBS[errand.job].about(errand.target), found=found)
        )

    def _report_job(self, code: str, text: Phrase) -> None:
        self.timeline.append(Entry(self.time_s, "field", text))
        self._notes.append(Event(self.rig.time_s, "system", "station", code, text, {"user": self._user}))
