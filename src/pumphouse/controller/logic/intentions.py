"""What automatic mode will do next, and at what level."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pumphouse.controller.logic.handles import HANDLE_WORDS
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.tick import Tick

if TYPE_CHECKING:
    from pumphouse.controller.logic.scan import Logic


def next_actions(logic: "Logic", tick: Tick) -> list[Phrase]:
    if tick.state.memory.emergency_stop:
        return [say("Nothing starts until the emergency stop is reset")]
    if tick.lake_m is None:
        return [say("The lake level is not known, so the pumps carry on as they are")]
    if plan := logic.demand.plan_in_force(tick):
        return [
            say(
                "Look-ahead asks for {pumps} pumps in {to}",
                pumps=plan.pumps,
                to=HANDLE_WORDS[plan.arrangement],
            )
        ]
    return [*_pumps(logic, tick), *_changeover(logic, tick), *_sluice(logic, tick)]


def _pumps(logic: "Logic", tick: Tick) -> Iterator[Phrase]:
    if not any(group.mode(tick) == "auto" for group in logic.groups):
        yield say("No pump is in automatic")
        return
    if tick.state.gravity:
        yield say("The pumps stay off while the sluice can drain the lake")
        return
    stage, settings = tick.state.memory.level_stage, logic.settings
    starts_at, stops_at = stage + 1, stage
    if tick.state.memory.arrangement == "series":  # pairs follow the odd-numbered levels
        starts_at, stops_at = stage + 1 + stage % 2, stage - 1 + stage % 2
    if starts_at <= len(logic.pumps):
        yield say(
            "More pumping starts when the lake rises to {level_m:.2f} m",
            level_m=settings.start_level_m(starts_at),
        )
    if stops_at > 0:
        yield say(
            "Pumping is reduced when the lake falls to {level_m:.2f} m",
            level_m=settings.stop_level_m(stops_at),
        )


def _changeover(logic: "Logic", tick: Tick) -> Iterator[Phrase]:
    if not logic.station.pairs:
        return
    now, in_series = logic.settings.now, tick.state.memory.advised == "series"
    to = HANDLE_WORDS["parallel" if in_series else "series"]
    since_s = tick.state.timers.get("to parallel" if in_series else "to series")
    if since_s is not None:
        left_s = max(0.0, since_s + logic.station.control.changeover_hold_s - tick.now_s)
        yield say(
            "Changeover to {to} is due in {left_s:.0f} s if the level difference holds", to=to, left_s=left_s
        )
    else:
        lift_m = now.parallel_below_m if in_series else now.series_above_m
        yield say("Changeover to {to} is due at a level difference of {lift_m:.2f} m", to=to, lift_m=lift_m)


def _sluice(logic: "Logic", tick: Tick) -> Iterator[Phrase]:
    sluice, shift_m = logic.station.sluice, logic.settings.shift_m
    if sluice is None or tick.state.memory.sluice_mode != "auto":
        return
    if tick.state.gravity:
        yield say(
            "The sluice shuts with the lake at {level_m:.2f} m, or within {fall_m:.2f} m of the river",
            level_m=sluice.shut_below_m + shift_m,
            fall_m=sluice.shut_fall_m,
        )
    else:
        yield say(
            "The sluice opens when the lake is above {level_m:.2f} m, and {fall_m:.2f} m above the river",
            level_m=sluice.open_above_m + shift_m,
            fall_m=sluice.open_fall_m,
        )
