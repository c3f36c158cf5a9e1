"""A pump's sequence, as data. The lamps, "waiting for" and the manual's diagram all come from these rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from pumphouse.controller.logic import checks
from pumphouse.controller.logic.checks import Check
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.sequencer import Move
from pumphouse.plant.station import Station
from pumphouse.plant.station.pump_type import PumpType

Hold = Literal["water", "lube", "seal", "vacuum", "air", "motor", "short", "release", "vent"]
Duration = Callable[[Station, PumpType], float]

LAMPS = (
    say("Water supply"),
    say("Bearing oil"),
    say("Valves"),
    say("Seals"),
    say("Vacuum pump"),
    say("Priming"),
    say("Motor"),
    say("Air valve shut"),
    say("Discharge"),
)


@dataclass(frozen=True, slots=True)
class Step:
    name: str
    phase: Literal["stopped", "starting", "running", "stopping"]
    lamp: int
    doing: Phrase
    holds: tuple[Hold, ...] = ()
    until: tuple[Check, ...] = ()
    limit_s: Duration | None = None
    dwell_s: Duration | None = None  # the least time in the step
    applies: Callable[[PumpType], bool] = checks.always

    @property
    def at_full_voltage(self) -> bool:
        return "short" in self.holds


def with_slack(nominal_s: float) -> float:
    """A step's limit: long enough for a slow valve, short enough to call the standby in good time."""
    return 1.25 * nominal_s + 10


WET: tuple[Hold, ...] = ("water", "lube")
SEALED: tuple[Hold, ...] = (*WET, "seal")
DRAWING: tuple[Hold, ...] = (*SEALED, "vacuum", "air")
DRIVEN: tuple[Hold, ...] = (*WET, "motor", "short")

MOTOR_INTERLOCKS = (
    checks.PRIMED,
    checks.BEARING_OIL,
    checks.SEAL_WATER,
    checks.OIL_PRESSURE,
    checks.DISCHARGES_SHUT,
    checks.VALVES_SET,
    checks.NOT_BACKWARDS,
    checks.SLUICE_SHUT,
)
MOTOR_LIMITS = (checks.RESTED, checks.STARTS_LEFT, checks.SPACING)

# fmt: off
STEPS = (
    Step("stopped", "stopped", 0, say("Stopped")),
    Step("preparing", "starting", 0, say("Bringing up oil pressure and the water supply"),
         until=(checks.OIL_PRESSURE, checks.AIR_CUSHION, checks.WATER_SUPPLY), limit_s=lambda s, d: 300,
         applies=lambda d: d.valve == "hydraulic" or d.seal_water),
    Step("water", "starting", 1, say("Opening the water supply valve"), ("water",),
         until=(checks.SEAL_WATER,), limit_s=lambda s, d: with_slack(s.times.flow_s),
         applies=checks.has_seal_water),
    Step("lube", "starting", 2, say("Starting the bearing oil pump"), WET,
         until=(checks.BEARING_OIL,), limit_s=lambda s, d: with_slack(s.times.flow_s),
         applies=checks.has_bearing_oil),
    Step("valves", "starting", 3, say("Setting the valves"), WET,
         until=(checks.DISCHARGES_SHUT, checks.VALVES_MOVED),
         limit_s=lambda s, d: 3 * with_slack(s.times.valve_stroke_s + s.times.seal_s),
         applies=checks.has_driven_valve),
    Step("seals", "starting", 4, say("Inflating the seals of the shut valves"), SEALED,
         until=(checks.DISCHARGE_SEALED, checks.VALVES_SET),
         limit_s=lambda s, d: 2 * with_slack(s.times.seal_s), applies=checks.has_seals),
    # The wait here is bounded by the limits of the pumps ahead.
    Step("queued", "starting", 5, say("Waiting for the vacuum header"), SEALED,
         until=(checks.HEADER_FREE,), applies=checks.is_primed_by_vacuum),
    Step("vacuum", "starting", 5, say("Starting a vacuum pump"), (*SEALED, "vacuum"),
         until=(checks.VACUUM_PUMP,), limit_s=lambda s, d: 60, applies=checks.is_primed_by_vacuum),
    Step("priming", "starting", 6, say("Drawing the air out of the casing"), DRAWING,
         until=(checks.PRIMED, checks.STAGES_PRIMED),
         limit_s=lambda s, d: s.vacuum.priming_limit_s if s.vacuum else 0,
         applies=checks.is_primed_by_vacuum),
    Step("ready", "starting", 7, say("Ready to start the motor"), DRAWING,
         until=(*MOTOR_INTERLOCKS, *MOTOR_LIMITS, checks.STAGE_ORDER),
         limit_s=lambda s, d: d.motor.rest_s + with_slack(len(s.pumps) * s.control.start_spacing_s)),
    Step("motor_on", "starting", 7, say("Starting the motor"), (*DRAWING, "motor"),
         until=(checks.MOTOR_RUNNING,), limit_s=lambda s, d: 5),
    Step("run_up", "starting", 7, say("Running the motor up"), (*DRAWING, "motor"),
         dwell_s=lambda s, d: d.motor.run_up_s),
    Step("shorting", "starting", 7, say("Short-circuiting the resistor"), (*DRAWING, "motor", "short"),
         until=(checks.SHORTED,), applies=checks.has_resistor),  # the resistor's own trip limits this step
    Step("air_off", "starting", 8, say("Shutting the air valve"), (*DRIVEN, "seal"),
         applies=checks.is_primed_by_vacuum),
    Step("speeding", "starting", 9, say("Coming up to full speed"), (*DRIVEN, "seal"),
         until=(checks.AT_SPEED,),
         limit_s=lambda s, d: s.control.start_spacing_s + d.motor.resistor_limit_s + 10),
    Step("unsealing", "starting", 9, say("Draining the discharge seal"), DRIVEN,
         until=(checks.OUTLET_DRAINED,), limit_s=lambda s, d: with_slack(s.times.seal_s),
         applies=checks.has_seals),
    Step("releasing", "starting", 9, say("Releasing the discharge valve"), (*DRIVEN, "release"),
         until=(checks.OUTLET_OPENING,), limit_s=lambda s, d: with_slack(s.times.dashpot_s),
         applies=checks.has_driven_valve),
    Step("running", "running", 10, say("Delivering"), (*DRIVEN, "release")),
    Step("closing", "stopping", 0, say("Driving the discharge valve shut"), DRIVEN,
         until=(checks.OUTLET_SHUT,), limit_s=lambda s, d: with_slack(s.times.valve_stroke_s),
         applies=checks.has_driven_valve),
    Step("motor_off", "stopping", 0, say("Stopping the motor"), WET,
         until=(checks.MOTOR_STOPPED,)),  # oil and water stay on for as long as a stuck contactor holds
    Step("run_on", "stopping", 0, say("Running the oil on and venting the casing"), (*WET, "vent"),
         dwell_s=lambda s, d: s.times.oil_run_on_s, applies=lambda d: d.bearing_oil or d.priming is not None),
)
# fmt: on


def steps_for(design: PumpType) -> list[Step]:
    """The rows, and the checks within them, that this design of pump has the equipment for."""
    return [
        replace(step, until=tuple(check for check in step.until if check.applies(design)))
        for step in STEPS
        if step.applies(design)
    ]


def moves_between(steps: Sequence[Step]) -> Iterator[Move]:
    """`advance` goes round the table. `stop` shuts a released valve first; `trip` drops the motor at once."""
    first_of_stop = next(step.name for step in steps if step.phase == "stopping")
    for step, following in pairwise([*steps, steps[0]]):
        if step.phase != "running":
            yield "advance", step.name, following.name
        if step.phase in ("starting", "running"):
            yield "stop", step.name, first_of_stop if "release" in step.holds else "motor_off"
        if step.phase == "starting" or "motor" in step.holds:
            yield "trip", step.name, "motor_off"
