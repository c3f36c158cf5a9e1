"""Builds the view of the latest scan. It changes nothing."""

from dataclasses import replace
from typing import TYPE_CHECKING

from pumphouse.controller.logic import annunciator, motor_limits
from pumphouse.controller.logic.alarm_kinds import ALARMS
from pumphouse.controller.logic.commands import handle_refusals
from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.handles import HANDLE_WORDS, parallel_handle
from pumphouse.controller.logic.intentions import next_actions
from pumphouse.controller.logic.messages import Handle, Quality
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.prediction import Predictor
from pumphouse.controller.logic.pump import PumpControl
from pumphouse.controller.logic.state import LogicState
from pumphouse.controller.logic.tick import Tick
from pumphouse.controller.logic.view import AlarmView, GroupView, PumpState, PumpView, StationView

if TYPE_CHECKING:
    from pumphouse.controller.logic.scan import Logic

_RANK = {"urgent": 0, "high": 1, "low": 2}


def picture(logic: "Logic") -> StationView:
    # A copy, because asking a check sets timers and wake-up times.
    tick = replace(logic.tick, timers={}, gaps_m=[])
    state, memory = tick.state, tick.state.memory
    predictor = Predictor(logic.groups, tick)
    quality: dict[str, Quality] = {
        tag: logic.inputs.quality(tag) for tag in logic.input_tags.difference(tick.values)
    }
    quality.update(dict.fromkeys(tick.frozen, "bad"))
    sounds = annunciator.sounds(state)
    return StationView(
        now_s=tick.now_s,
        lake_m=tick.lake_m,
        well_m=tick.well_m,
        river_m=tick.river_m,
        lift_m=tick.lift_m,
        estimated=frozenset(tick.estimated),
        flow_m3_s=None if any(_is_unknown(group) for group in logic.groups) else tick.flow_m3_s,
        arrangement=memory.arrangement or "parallel",
        advised=memory.advised or "parallel",
        pumps_wanted=logic.demand.pumps_wanted(tick),
        plan=logic.demand.plan_in_force(tick),
        next_actions=next_actions(logic, tick),
        sluice_mode=memory.sluice_mode,
        emergency_stop=memory.emergency_stop,
        bell="bell" in sounds,
        buzzer="buzzer" in sounds,
        groups={group.name: _group(group, tick, predictor) for group in logic.groups},
        pumps={pump.name: _pump(pump, tick, predictor) for pump in logic.pumps},
        alarms=_alarms(state),
        settings=logic.settings.view(),
        signals={tag: value for tag, value in tick.values.items() if tag not in tick.frozen} | state.outputs,
        quality=quality,
        age_s={
            tag: tick.now_s - unusable.good_at_s
            for tag, unusable in logic.inputs.unusable.items()
            if unusable.good_at_s is not None
        },
    )


def _is_unknown(group: GroupControl) -> bool:
    return group.blind or not group.state.adopted


def _group(group: GroupControl, tick: Tick, predictor: Predictor) -> GroupView:
    memory, valves = group.memory, group.valves
    doing = valves.step.doing if group.is_pair else group.pumps[0].step.doing
    return GroupView(
        pumps=tuple(pump.name for pump in group.pumps),
        mode=group.mode(tick),
        handle=memory.handle,
        state=valves.step.name,
        doing=say("Changing over to {to}", to=HANDLE_WORDS[memory.handle]) if memory.changing_over else doing,
        arrangement=group.state.arrangement if valves.step.seals else None,
        refusals={handle: handle_refusals(group, handle, tick, predictor) for handle in group.handles},
    )


def _pump(pump: PumpControl, tick: Tick, predictor: Predictor) -> PumpView:
    memory, step, unknown = pump.memory, pump.step, _is_unknown(pump.group)
    latch = next((latch for latch in tick.state.memory.latches.values() if pump.name in latch.pumps), None)
    waiting_for, deadline_s = pump.waiting_for(tick), pump.sequencer.progress.deadline_s
    if step.name in ("valves", "seals") and (for_valves := pump.valves.waiting_for(tick)):
        waiting_for, deadline_s = for_valves, pump.valves.sequencer.progress.deadline_s
    elif step.dwell_s:
        deadline_s = pump.sequencer.progress.entered_s + step.dwell_s(pump.station, pump.design)
    return PumpView(
        group=pump.group.name,
        state="unknown" if unknown else _state(pump, tick, latched=latch is not None),
        step=step.name,
        lamp=step.lamp,
        doing=step.doing,
        waiting_for=[] if unknown else waiting_for,
        time_left_s=None if deadline_s is None else max(0.0, deadline_s - tick.now_s),
        missing=_missing(pump, tick, predictor) if step.phase in ("stopped", "stopping") else [],
        latched=ALARMS[latch.kind].text.about(subject=latch.subject, detail=latch.detail or "")
        if latch
        else None,
        duty=pump.duty,
        power_kw=None if pump.tags.power in tick.frozen else tick.values.get(pump.tags.power),
        run_hours=memory.run_s / 3600,
        starts=memory.starts,
        starts_left=motor_limits.starts_left(pump, tick.now_s),
        rest_left_s=0.0 if memory.energised else max(0.0, motor_limits.rested_at_s(pump) - tick.now_s),
        energy_kwh=memory.energy_kwh,
        volume_m3=memory.volume_m3,
        hours_outside={
            "preferred": memory.outside_preferred_s / 3600,
            "allowed": memory.outside_allowed_s / 3600,
            "npsh": memory.short_of_npsh_s / 3600,
        },
    )


def _state(pump: PumpControl, tick: Tick, *, latched: bool) -> PumpState:
    if pump.group.mode(tick) == "local" and tick.on(pump.tags.running) and not pump.motor_on:
        return "running"
    if latched and not pump.motor_on:
        return "tripped"
    return "stopped" if tick.off("power.ok") else pump.step.phase


def _missing(pump: PumpControl, tick: Tick, predictor: Predictor) -> list[Phrase]:
    group = pump.group
    if group.mode(tick) == "local":
        return [say("{group} is in local: the panel has it", group=group.name)]
    if group.mode(tick) == "out_of_service":
        return [say("{group} is out of service", group=group.name)]
    handle: Handle = "series"
    if not group.is_pair or tick.state.memory.arrangement != "series":
        also = [] if group.memory.handle == "series" else group.pumps_at(group.memory.handle)
        handle = parallel_handle(group.pumps.index(each) for each in (pump, *also))
    return predictor.refusals(group, handle)


def _alarms(state: LogicState) -> list[AlarmView]:
    shown = {alarm_id: alarm for alarm_id, alarm in state.alarms.items() if alarm.under not in state.alarms}
    trips = [key for key, alarm in shown.items() if alarm.active and ALARMS[alarm.kind].priority == "urgent"]
    first_out = min(trips, key=lambda key: shown[key].raised_s, default=None)
    views = []
    for alarm_id, alarm in shown.items():
        kind = ALARMS[alarm.kind]
        consequences = [say("{pump} stopped", pump=pump) for pump in alarm.stopped]
        consequences += [other.text for other in state.alarms.values() if other.under == alarm_id]
        views.append(
            AlarmView(
                id=alarm_id,
                subject=alarm.subject,
                priority=kind.priority,
                sound=kind.sound,
                text=alarm.text,
                cause=kind.cause,
                action=kind.action,
                raised_at_s=alarm.raised_s,
                active=alarm.active,
                acknowledged=alarm.acknowledged or alarm.under is not None,
                shelved_until_s=state.memory.shelved_until_s.get(alarm_id),
                can_shelve=kind.priority != "urgent",
                first_out=alarm_id == first_out,
                consequences=consequences,
            )
        )
    return sorted(
        views, key=lambda view: (not view.first_out, not view.active, _RANK[view.priority], view.raised_at_s)
    )
