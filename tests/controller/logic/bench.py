"""The real logic and the simulated plant on a test bench, with short ways to ask what happened."""

from pumphouse.controller.logic.messages import Command
from pumphouse.plant.polyline import Polyline
from pumphouse.sim.physics import Weather, parse_fault
from pumphouse.sim.rig import Rig

PARALLEL_RIVER_M, SERIES_RIVER_M = 4.0, 7.5
LAKE_FOR_M = {
    0: 1.8,
    1: 1.92,
    2: 1.96,
    3: 2.0,
    4: 2.04,
    6: 2.3,
}  # the level at which Tega wants so many pumps


class Bench(Rig):
    """`river_m` and `inflow_m3_s` are each a number, or a list of (time_s, value)."""

    def __init__(
        self, station, *, pumps=2, river_m=PARALLEL_RIVER_M, inflow_m3_s=None, lake_m=None, **options
    ):
        inflow_m3_s = 7.0 * pumps if inflow_m3_s is None else inflow_m3_s
        weather = Weather(_line(river_m), _line(inflow_m3_s))
        super().__init__(station, weather, lake_m=LAKE_FOR_M[pumps] if lake_m is None else lake_m, **options)
        self.events = []
        self.observers.append(lambda scan: self.events.extend(scan.events))

    @property
    def view(self):
        return self.logic.view()

    @property
    def running(self):
        return [pump.name for pump in self.logic.pumps if pump.step.name == "running"]

    @property
    def motors_on(self):
        return [name for name in self.station.pumps if self.plant.outputs[f"{name}.motor.run"]]

    @property
    def raised(self):
        return [event.subject for event in self.events if (event.kind, event.code) == ("alarm", "raised")]

    @property
    def trips(self):
        return [(event.subject, event.code) for event in self.events if event.kind == "trip"]

    def times_of(self, kind, subject=None, code=None):
        return [
            event.time_s
            for event in self.events
            if event.kind == kind and subject in (None, event.subject) and code in (None, event.code)
        ]

    def steps_of(self, pump):
        return [event.code for event in self.events if event.kind == "step" and event.subject == pump]

    def alarm(self, alarm_id):
        return next((alarm for alarm in self.view.alarms if alarm.id == alarm_id), None)

    def fail(self, *faults):
        """Each is `NAME[:TARGET][+DURATION]`, and begins now."""
        for text in faults:
            what, plus, duration = text.partition("+")
            self.plant.inject(parse_fault(f"{what}@0{plus}{duration}", self.station))
        return self

    def show(self, **readings):
        """From now on the controller is shown these readings, whatever the plant does. "_" stands for "."."""
        read = self.plant.read
        self.plant.read = lambda: read() | {tag.replace("_", "."): value for tag, value in readings.items()}
        return self

    def wait(self, duration_s):
        self.run_until(self.time_s + duration_s)
        return self

    def until(self, condition, within_s=3600):
        assert self.run_until(self.time_s + within_s, condition), "it did not happen in time"
        return self

    def until_running(self, count):
        """And settled, with every valve fully open."""
        return self.until(lambda: len(self.running) == count).wait(60)

    def until_trip(self):
        return self.until(lambda: self.trips)

    def until_step(self, pump, step):
        return self.until(lambda: self.logic.state.pumps[pump].step == step)

    def ask(self, action, target="", value=None, **more):
        return self.command(Command(action, target, value, **more))

    def do(self, action, target="", value=None, **more):
        reply = self.ask(action, target, value, **more)
        assert reply.done, str(reply.text)
        return self

    def by_hand(self, handle, group="A"):
        return self.do("mode", group, "manual").do("handle", group, handle)


def _line(points):
    if isinstance(points, list):
        return Polyline([float(time_s) for time_s, _ in points], [float(value) for _, value in points])
    return Polyline([0.0], [float(points)])
