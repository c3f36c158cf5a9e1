"""What must hold before a start may begin, and go on holding until its motor is on."""

from typing import TYPE_CHECKING

from pumphouse.controller.logic import checks, motor_limits
from pumphouse.controller.logic.checks import Check
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.tick import Tick

if TYPE_CHECKING:
    from pumphouse.controller.logic.pump import PumpControl


def is_latched(pump: "PumpControl", tick: Tick) -> bool:
    latches = tick.state.memory.latches
    return bool(latches) and any(pump.name in latch.pumps for latch in latches.values())


def _bearing_is_cool(pump: "PumpControl", tick: Tick) -> bool:
    # A failed thermometer has its own alarm, and does not take the pump out of service.
    return tick.values.get(pump.tags.bearing, 0.0) < pump.station.protection.bearing_trip_c


# fmt: off
PERMISSIVES = (
    Check("no_emergency_stop", say("The emergency stop has not been reset"),
          lambda p, t: not t.state.memory.emergency_stop),
    Check("power", say("There is no mains power"), lambda p, t: not t.off("power.ok")),
    Check("well", say("The well is too low"), lambda p, t: not t.state.well_tripped),
    Check("unlatched", say("{pump} has a fault that has not been reset"), lambda p, t: not is_latched(p, t)),
    Check("relay", say("{pump}'s protection relay has tripped"), lambda p, t: not t.off(p.tags.relay_ok)),
    Check("bearing_cool", say("{pump}'s bearing is too hot"), _bearing_is_cool),
    Check("speed_gauge", say("{pump}'s speed gauge has failed, so reverse rotation cannot be ruled out"),
          lambda p, t: p.tags.speed in t.values or not p.station.has("speed")),
    Check("sluice", say("The sluice is not shut"), lambda p, t: p.sluice_allows(t)),
    Check("oil", say("The valve oil system has failed"), lambda p, t: "oil" not in t.lacking,
          checks.has_driven_valve),
    Check("supply", say("The water supply has failed"), lambda p, t: "supply" not in t.lacking,
          checks.has_seal_water),
    Check("vacuum", say("Every vacuum pump has failed"), lambda p, t: "vacuum" not in t.lacking,
          checks.is_primed_by_vacuum),
)
# fmt: on


def missing_permissives(pump: "PumpControl", tick: Tick) -> list[Phrase]:
    return [
        pump.word(check.wording)
        for check in PERMISSIVES
        if check.applies(pump.design) and not check.met(pump, tick)
    ]


def motor_obstacles(pump: "PumpControl", tick: Tick) -> list[Phrase]:
    """Motor limits that would keep a new start waiting for too long."""
    obstacles = []
    for free_at_s, wording in (
        (motor_limits.rested_at_s(pump), say("{pump} must rest for {wait_s:.0f} s more")),
        (
            motor_limits.allowance_at_s(pump),
            say("{pump} has used its starts for this hour; next in {wait_s:.0f} s"),
        ),
    ):
        if not motor_limits.may_begin(pump, tick, free_at_s):
            obstacles.append(wording.about(pump=pump.name, wait_s=free_at_s - tick.now_s))
    return obstacles
