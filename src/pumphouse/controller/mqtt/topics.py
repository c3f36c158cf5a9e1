"""The topic tree, and what is published on it."""

import json
import re
from dataclasses import dataclass

from pumphouse.controller.history.layout import station_values
from pumphouse.controller.logic.messages import Event
from pumphouse.controller.logic.view import StationView
from pumphouse.controller.wire_format import to_json

FORMAT = 1


@dataclass(frozen=True, slots=True)
class Outgoing:
    leaf: str  # online, state, alarms, events or replies
    payload: str
    retain: bool = False


def topic_root(prefix: str, station: str, *, simulated: bool) -> str:
    """A simulation has a tree of its own, so that it cannot pass for the station or hear its commands.

    >>> topic_root("pumphouse", "手賀 #1/2+", simulated=False)
    'pumphouse/手賀 %231%2F2%2B'
    """
    level = re.sub(r"[%/#+]", lambda found: f"%{ord(found[0]):02X}", station)
    return f"{prefix}{'-simulated' if simulated else ''}/{level}"


def document(wall_s: float, **content: object) -> str:
    whole = {"format": FORMAT, "time_s": round(wall_s, 3), **content}
    return json.dumps(to_json(whole), ensure_ascii=False, separators=(",", ":"))


def state_content(view: StationView) -> dict[str, object]:
    values = station_values(view)
    return {
        **{name: values[name] for name in ("lake_m", "well_m", "river_m", "lift_m", "flow_m3_s", "power_kw")},
        "estimated": view.estimated,
        "arrangement": view.arrangement,
        "sluice_open": values["sluice_open"],
        "emergency_stop": view.emergency_stop,
        "groups": {
            name: {"mode": group.mode, "handle": group.handle, "state": group.state}
            for name, group in view.groups.items()
        },
        "pumps": {
            name: {
                **{
                    key: getattr(pump, key)
                    for key in ("state", "step", "power_kw", "energy_kwh", "run_hours")
                },
                **{
                    key: getattr(pump.duty, key) if pump.duty else None
                    for key in ("flow_m3_s", "head_m", "efficiency", "npsh_margin_m")
                },
            }
            for name, pump in view.pumps.items()
        },
    }


def alarm_list(view: StationView) -> list[dict[str, object]]:
    keys = ("id", "priority", "text", "cause", "action", "active", "acknowledged", "first_out")
    return [
        {**{key: getattr(alarm, key) for key in keys}, "shelved": alarm.shelved_until_s is not None}
        for alarm in view.alarms
    ]


def event_content(event: Event) -> dict[str, object]:
    return {key: getattr(event, key) for key in ("kind", "subject", "code", "text", "data")}
