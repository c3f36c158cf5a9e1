"""Everything that can be made to go wrong, and how to write it down."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from pumphouse.plant.errors import InputError
from pumphouse.plant.signals import station_signals
from pumphouse.plant.station import Station
from pumphouse.plant.station.pump_type import PumpType

SYNTAX = "NAME[:TARGET][=SEVERITY]@SECONDS[+DURATION]"
MAX_FAULT_CHARACTERS = 200

Targets = Callable[[Station], list[str]]


@dataclass(frozen=True, slots=True)
class Fault:
    name: str
    target: str = ""  # empty for a fault of the whole station
    start_s: float = 0.0
    duration_s: float | None = None  # None lasts
    severity: float | None = None  # None is the catalogue's severe default

    @property
    def end_s(self) -> float:
        return math.inf if self.duration_s is None else self.start_s + self.duration_s

    @property
    def strength(self) -> float:
        return (CATALOGUE[self.name].severe or 1.0) if self.severity is None else self.severity

    def __str__(self) -> str:
        target = f":{self.target}" if self.target else ""
        severity = "" if self.severity is None else f"={_written(self.severity)}"
        duration = "" if self.duration_s is None else f"+{_written(self.duration_s)}"
        return f"{self.name}{target}{severity}@{_written(self.start_s)}{duration}"


@dataclass(frozen=True, slots=True)
class FaultKind:
    name: str
    targets: Targets  # [""] for the whole station; empty if this station cannot have the fault
    description: str
    severe: float | None = None  # the default severity, if the fault can be graded
    worst: float = 1.0


def _station(has: Callable[[Station], object] = lambda _: True) -> Targets:
    return lambda station: [""] if has(station) else []


def _pumps(has: Callable[[PumpType], object] = lambda _: True) -> Targets:
    return lambda station: [name for name, pump in station.pumps.items() if has(pump.type)]


def _groups(has: Callable[[PumpType], object] = lambda _: True) -> Targets:
    return lambda station: [name for name, group in station.groups.items() if has(group.type)]


def _tags(kind: str, ending: str = "") -> Targets:
    return lambda station: [
        signal.tag.removesuffix(ending)
        for signal in station_signals(station)
        if signal.kind == kind and signal.tag.endswith(ending)
    ]


def _auxiliaries(station: Station) -> list[str]:
    return [name for name in _tags("discrete", ".running")(station) if "." not in name]


_VALVES, _GAUGES = _tags("discrete", ".closed"), _tags("analogue")
_PRIMED = _pumps(lambda design: design.priming)

CATALOGUE = {
    kind.name: kind
    for kind in (
        FaultKind("power-loss", _station(), "The mains fail; only the I/O rack stays alive"),
        FaultKind("link-loss", _station(), "The controller is cut off from the I/O rack"),
        FaultKind("emergency-stop", _station(), "The emergency stop is pressed"),
        FaultKind("panel-local", _groups(), "The panel's selector is turned to local"),
        FaultKind("screen-clog", _station(), "Trash on the screen draws the well down", 1.2, 10),
        FaultKind("air-leak", _PRIMED, "Air leaks into the casing and defeats priming", 1),
        FaultKind("prime-loss", _PRIMED, "The casing empties, even while the pump runs"),
        FaultKind("lube-loss", _pumps(lambda design: design.bearing_oil), "Bearing oil stops flowing"),
        FaultKind("seal-water-loss", _groups(lambda design: design.seal_water), "Seal water stops flowing"),
        FaultKind("hot-bearing", _pumps(), "A bearing overheats while the pump runs", 1),
        FaultKind("vibration", _pumps(), "The pump shakes", 1),
        FaultKind("overload", _pumps(), "Something drags on the shaft and overloads the motor", 1),
        FaultKind("wear", _pumps(), "A worn impeller gives less head for the same power", 0.3),
        FaultKind("pipe-rough", _pumps(), "Fouled pipes lose more head", 2, 100),
        FaultKind("motor-fail", _pumps(), "The motor's contactor will not close"),
        FaultKind(
            "resistor-stuck",
            _pumps(lambda design: design.motor.resistor_steps),
            "The starting resistor cannot be short-circuited",
        ),
        FaultKind("reverse-rotation", _pumps(), "The shaft turns backwards, whether driven or not"),
        FaultKind("valve-stuck", _VALVES, "The valve sticks where it is"),
        FaultKind("valve-drift", _VALVES, "The valve creeps to half open, whatever it is told"),
        FaultKind("switches-both", _VALVES, "Both of the valve's limit switches are made"),
        FaultKind("seal-leak", _tags("discrete", ".sealed"), "The valve's seal drains and will not inflate"),
        FaultKind("aux-fail", _auxiliaries, "An auxiliary machine stops and will not start"),
        FaultKind("oil-leak", _station(lambda station: station.oil), "Valve oil pressure falls away", 1),
        FaultKind(
            "bilge-flood",
            _station(lambda station: station.has("bilge")),
            "Water enters the bilge faster than its pump can clear it",
        ),
        FaultKind("switch-stuck", _tags("discrete"), "A discrete input holds its value"),
        FaultKind("sensor-frozen", _GAUGES, "A gauge holds its reading"),
        FaultKind("sensor-open", _GAUGES, "A gauge's loop is open, so it gives no reading"),
        FaultKind("sensor-spike", _GAUGES, "A gauge jumps for one second in every minute", 2, 10),
        FaultKind("sensor-drift", _GAUGES, "A gauge drifts high for an hour, and stays there", 0.5, 10),
    )
}

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_FAULT = re.compile(
    rf"(?P<name>[^:=@]+)(?::(?P<target>[^=@]*))?(?:=(?P<severity>{_NUMBER})(?P<percent>%)?)?"
    rf"@(?P<start>{_NUMBER})(?:\+(?P<duration>{_NUMBER}))?"
)


def parse_fault(text: str, station: Station) -> Fault:
    """The inverse of `str(fault)`.

    >>> from pumphouse.plant.station import load_station
    >>> str(parse_fault("wear:P1=5%@60+3600", load_station()))
    'wear:P1=0.05@60+3600'
    """
    match = _FAULT.fullmatch(text.strip()) if len(text) <= MAX_FAULT_CHARACTERS else None
    if match is None:
        raise InputError(
            f"fault {text[:MAX_FAULT_CHARACTERS]!r} cannot be read; write {SYNTAX}, such as power-loss@600+60"
        )
    fault = Fault(
        match["name"],
        match["target"] or "",
        float(match["start"]),
        float(match["duration"]) if match["duration"] else None,
        float(match["severity"]) / (100 if match["percent"] else 1) if match["severity"] else None,
    )
    check_fault(fault, station)
    return fault


def check_fault(fault: Fault, station: Station) -> None:
    """Raise `InputError` unless this station can have this fault."""
    complaint = _wrong_place(fault, station) or _wrong_size(fault)
    if complaint:
        raise InputError(f"fault {str(fault)!r}: {complaint}")


def _wrong_place(fault: Fault, station: Station) -> str | None:
    targets = CATALOGUE[fault.name].targets(station) if fault.name in CATALOGUE else []
    if fault.target in targets:
        return None
    if not targets:
        names = ", ".join(name for name, kind in CATALOGUE.items() if kind.targets(station))
        return f"this station has no fault named {fault.name!r}; choose from {names}"
    if targets == [""]:
        return f"{fault.name} strikes the whole station; leave out the target"
    cause = f"cannot strike {fault.target!r}" if fault.target else "needs a target"
    return f"{fault.name} {cause}; choose from {', '.join(targets)}"


def _wrong_size(fault: Fault) -> str | None:
    kind = CATALOGUE[fault.name]
    if not 0 <= fault.start_s < math.inf:
        return "its start must be a number of seconds, 0 or more"
    if fault.duration_s is not None and not 0 < fault.duration_s < math.inf:
        return "its duration must be above 0 seconds; leave it out for a fault that lasts"
    if fault.severity is not None and kind.severe is None:
        return f"{fault.name} has no grades; leave out the severity"
    if fault.severity is not None and not 0 < fault.severity <= kind.worst:
        return f"its severity must be above 0 and at most {kind.worst:g}"
    return None


def _written(number: float) -> str:
    return repr(float(number)).removesuffix(".0")
