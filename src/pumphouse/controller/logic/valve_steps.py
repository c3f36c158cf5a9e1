"""A pair's crossover and suction valves, as data. A changeover goes once round this table."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.sequencer import Move
from pumphouse.controller.logic.steps import with_slack
from pumphouse.controller.logic.tags import ValveTags
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.station.auxiliaries import Times

if TYPE_CHECKING:
    from pumphouse.controller.logic.valves import PairValves


@dataclass(frozen=True, slots=True)
class ValveCheck:
    name: str
    wording: Phrase
    laggards: "Callable[[PairValves, Tick], list[ValveTags]]"


@dataclass(frozen=True, slots=True)
class ValveStep:
    name: str
    doing: Phrase
    opens: bool = False  # the arrangement's open valve is driven open
    seals: bool = False  # and its shut valve is sealed
    until: tuple[ValveCheck, ...] = ()
    limit_s: Callable[[Times], float] | None = None


def not_shut(tick: Tick, *valves: ValveTags) -> list[ValveTags]:
    return [valve for valve in valves if not (tick.on(valve.closed) and tick.off(valve.opened))]


def not_open(tick: Tick, *valves: ValveTags) -> list[ValveTags]:
    return [valve for valve in valves if not (tick.on(valve.opened) and tick.off(valve.closed))]


DRAINED = ValveCheck(
    "drained",
    say("the seal of {valve} to drain"),
    lambda v, t: [valve for valve in v.shared if v.has_seals and not t.off(valve.sealed)],
)
OPENED = ValveCheck("opened", say("{valve} to open"), lambda v, t: not_open(t, v.open_valve))
OTHER_SHUT = ValveCheck("other_shut", say("{valve} to shut"), lambda v, t: not_shut(t, v.shut_valve))
SEALED = ValveCheck(
    "sealed",
    say("the seal of {valve} to inflate"),
    lambda v, t: [v.shut_valve] if v.has_seals and not t.on(v.shut_valve.sealed) else [],
)
BOTH_SHUT = ValveCheck("both_shut", say("{valve} to shut"), lambda v, t: not_shut(t, *v.shared))

# fmt: off
VALVE_STEPS = (
    ValveStep("idle", say("Valves shut")),
    ValveStep("draining", say("Draining the seals before the valves move"),
              until=(DRAINED,), limit_s=lambda times: with_slack(times.seal_s)),
    ValveStep("moving", say("Moving the crossover and suction valves"), opens=True,
              until=(OPENED, OTHER_SHUT), limit_s=lambda times: with_slack(times.valve_stroke_s)),
    ValveStep("sealing", say("Sealing the shut valve"), opens=True, seals=True,
              until=(SEALED,), limit_s=lambda times: with_slack(times.seal_s)),
    ValveStep("set", say("Valves set"), opens=True, seals=True),
    ValveStep("shutting", say("Shutting the crossover and suction valves"),
              until=(BOTH_SHUT,), limit_s=lambda times: with_slack(times.valve_stroke_s)),
)
# fmt: on

VALVE_MOVES: list[Move] = [
    *(("advance", step.name, following.name) for step, following in pairwise([*VALVE_STEPS, VALVE_STEPS[0]])),
    *(("shut", step.name, "shutting") for step in VALVE_STEPS[1:-1]),
]
