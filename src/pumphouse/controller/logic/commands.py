"""Every command, from wherever it comes, is authorised, checked and answered here."""

from collections.abc import Callable, Sequence
from typing import TypeVar, get_args

from pumphouse.controller.logic import annunciator
from pumphouse.controller.logic.alarm_kinds import ALARMS
from pumphouse.controller.logic.demand import Demand
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.handles import HANDLE_WORDS
from pumphouse.controller.logic.memory import SluiceMode
from pumphouse.controller.logic.messages import Action, Command, Handle, Plan, Reply
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.prediction import Predictor
from pumphouse.controller.logic.settings import LABELS, Settings
from pumphouse.controller.logic.state import IntakeState
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.hydraulics import Arrangement
from pumphouse.plant.station import Station
from pumphouse.plant.station.station import Mode

Choice = TypeVar("Choice", bound=str)

MODE_WORDS: dict[Mode, Phrase] = {
    "out_of_service": say("out of service"),
    "local": say("local"),
    "manual": say("manual"),
    "auto": say("automatic"),
}
SLUICE_WORDS: dict[SluiceMode, Phrase] = {
    "auto": say("The sluice follows the levels"),
    "open": say("The sluice stays open while the lake is above the river"),
    "shut": say("The sluice stays shut"),
}


class RefusedError(Exception):
    def __init__(self, why: Phrase) -> None:
        self.why = why


def handle_refusals(group: GroupControl, handle: Handle, tick: Tick, predictor: Predictor) -> list[Phrase]:
    """What would stand in the way with the group in manual."""
    mode = group.mode(tick)
    if mode == "local":
        return [say("{group} is in local: the panel has it", group=group.name)]
    if handle == "stop":
        return []
    if mode == "out_of_service":
        return [say("{group} is out of service", group=group.name)]
    return predictor.refusals(group, handle)


class CommandDesk:
    def __init__(
        self, station: Station, groups: Sequence[GroupControl], settings: Settings, demand: Demand
    ) -> None:
        self._station = station
        self._groups = groups
        self._settings = settings
        self._demand = demand
        self._group_of = {
            name: group for group in groups for name in (group.name, *(p.name for p in group.pumps))
        }
        self._actions: dict[Action, Callable[[Command, Tick], Phrase]] = {
            "handle": self._handle,
            "mode": self._mode,
            "changeover": self._changeover,
            "sluice": self._sluice,
            "reset": self._reset,
            "emergency_stop": self._emergency_stop,
            "acknowledge": self._acknowledge,
            "shelve": self._shelve,
            "unshelve": self._unshelve,
            "set": self._set,
            "plan": self._plan,
        }

    def answer(self, command: Command, tick: Tick) -> Reply:
        try:
            if command.role == "viewer":
                raise RefusedError(say("A viewer cannot give commands"))
            reply = Reply(True, self._actions[command.action](command, tick))
        except RefusedError as refusal:
            reply = Reply(False, refusal.why)
        value = command.value
        tick.report(
            "command",
            command.target or "station",
            command.action,
            reply.text if reply.done else say("Refused: {why}", why=reply.text),
            value=f"{value.pumps} {value.arrangement}"
            if isinstance(value, Plan)
            else ""
            if value is None
            else str(value),
            source=command.source,
            user=command.user,
            done=reply.done,
            note=command.note,
        )
        return reply

    def _group(self, name: str) -> GroupControl:
        group = self._group_of.get(name)
        if group is None or group.name != name:
            names = ", ".join(group.name for group in self._groups)
            raise RefusedError(
                say("There is no handle called {name}; there are {names}", name=name, names=names)
            )
        return group

    def _handle(self, command: Command, tick: Tick) -> Phrase:
        group = self._group(command.target)
        handle = _one_of(group.handles, command.value)
        if handle != "stop" and group.mode(tick) == "auto":
            raise RefusedError(say("{group} is in automatic; put it in manual first", group=group.name))
        if refusals := handle_refusals(group, handle, tick, Predictor(self._groups, tick)):
            raise RefusedError(refusals[0])
        group.move_handle(handle)
        if group.mode(tick) == "auto":  # or level control would start it again at once
            group.memory.mode = "manual"
            return say("{group} is stopping, and is now in manual", group=group.name)
        return say("{group}'s handle is at {position}", group=group.name, position=HANDLE_WORDS[handle])

    def _mode(self, command: Command, tick: Tick) -> Phrase:
        group = self._group(command.target)
        if tick.on(f"{group.name}.local"):
            raise RefusedError(say("{group} is in local: the panel has it", group=group.name))
        mode = group.memory.mode = _one_of(list(MODE_WORDS), command.value)
        return say("{group} is now {mode}", group=group.name, mode=MODE_WORDS[mode])

    def _changeover(self, command: Command, tick: Tick) -> Phrase:
        arrangements: tuple[Arrangement, ...] = get_args(Arrangement)
        arrangement = _one_of(arrangements, command.value)
        if not self._station.pairs:
            raise RefusedError(say("This station has no pairs"))
        if self._settings.now.changeover == "auto" or tick.state.plan:
            raise RefusedError(say("Changeover is automatic; set it to advise first"))
        self._demand.arrange(tick, arrangement)
        return say("The station changes over to {to}", to=HANDLE_WORDS[arrangement])

    def _sluice(self, command: Command, tick: Tick) -> Phrase:
        mode = _one_of(list(SLUICE_WORDS), command.value)
        if not self._station.sluice:
            raise RefusedError(say("This station has no sluice"))
        if mode == "open" and (tick.lift_m is None or tick.lift_m >= 0 or "river" in tick.estimated):
            raise RefusedError(say("The river is not known to be below the lake"))
        tick.state.memory.sluice_mode = mode
        return SLUICE_WORDS[mode]

    def _reset(self, command: Command, tick: Tick) -> Phrase:
        state, target = tick.state, command.target
        if target in ("", "station"):
            if state.memory.emergency_stop and not tick.on("emergency.ok"):
                raise RefusedError(say("The emergency stop button is still pressed, or cannot be read"))
            state.memory.emergency_stop = False
            state.intake, state.sluice_jammed_s = IntakeState(), None
            pumps = set(self._station.pumps)
        elif target in self._station.pumps:
            pumps = {target}
        else:
            pumps = {pump.name for pump in self._group(target).pumps}
        state.memory.latches = {
            key: latch for key, latch in state.memory.latches.items() if pumps.isdisjoint(latch.pumps)
        }
        state.bars = {key: bar for key, bar in state.bars.items() if key.split()[0] not in pumps}
        return say("Reset {target}", target=target) if target else say("Reset every fault")

    def _emergency_stop(self, command: Command, tick: Tick) -> Phrase:
        tick.state.memory.emergency_stop = True
        return say("Emergency stop")

    def _acknowledge(self, command: Command, tick: Tick) -> Phrase:
        for alarm_id in [_listed(command.target, tick)] if command.target else list(tick.state.alarms):
            annunciator.acknowledge(tick, alarm_id)
        return say("Acknowledged")

    def _shelve(self, command: Command, tick: Tick) -> Phrase:
        alarm_id, duration_s = _listed(command.target, tick), command.value
        if ALARMS[tick.state.alarms[alarm_id].kind].priority == "urgent":
            raise RefusedError(say("An alarm that stops a machine cannot be shelved"))
        if not isinstance(duration_s, int | float) or not 1 <= duration_s <= annunciator.MAX_SHELVE_S:
            raise RefusedError(say("Give a time from 1 to {most} seconds", most=annunciator.MAX_SHELVE_S))
        annunciator.shelve(tick, alarm_id, duration_s)
        return say("Shelved for {minutes:.0f} min", minutes=duration_s / 60)

    def _unshelve(self, command: Command, tick: Tick) -> Phrase:
        if command.target not in tick.state.memory.shelved_until_s:
            raise RefusedError(say("{alarm} is not shelved", alarm=command.target))
        annunciator.unshelve(tick, command.target)
        return say("No longer shelved")

    def _set(self, command: Command, tick: Tick) -> Phrase:
        was = self._settings.now
        if refusal := self._settings.change(command.target, command.value):
            raise RefusedError(refusal)
        old, new = (getattr(values, command.target) for values in (was, self._settings.now))
        return say("{setting}: changed from {old} to {new}", setting=LABELS[command.target], old=old, new=new)

    def _plan(self, command: Command, tick: Tick) -> Phrase:
        plan, state = command.value, tick.state
        if command.source != "planner":
            raise RefusedError(say("Only the planner can give a plan"))
        if not isinstance(plan, Plan):
            state.plan = None
            return say("Level control has the station")
        if self._settings.now.planner_mode != "act":
            raise RefusedError(say("Look-ahead is set to advise"))
        if (
            not 0 <= plan.pumps <= len(self._station.pumps)
            or not plan.floor_m > self._station.protection.well_alarm_m
        ):
            raise RefusedError(say("The plan asks for more than the station can safely do"))
        state.plan, state.plan_lapses_s, state.plan_floored = plan, tick.now_s + plan.valid_s, False
        return say(
            "Look-ahead asks for {pumps} pumps in {to}", pumps=plan.pumps, to=HANDLE_WORDS[plan.arrangement]
        )


def _one_of(choices: Sequence[Choice], value: object) -> Choice:
    for choice in choices:
        if choice == value:
            return choice
    raise RefusedError(say("Choose one of: {choices}", choices=", ".join(choices)))


def _listed(alarm_id: str, tick: Tick) -> str:
    if alarm_id not in tick.state.alarms:
        raise RefusedError(say("There is no alarm {alarm}", alarm=alarm_id))
    return alarm_id
