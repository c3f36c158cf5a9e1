"""One dashboard for each of a station's pump types, since it carries that type's curves and limits."""

from collections.abc import Callable

from grafana_foundation_sdk.builders.dashboard import ConstantVariable
from grafana_foundation_sdk.models.dashboard import Dashboard

from pumphouse.controller.history import schema
from pumphouse.dashboards.board import board, identifier, list_variable, simulated_variable
from pumphouse.dashboards.panels import (
    ALARM,
    BUSY,
    GOOD,
    QUIET,
    STATES,
    WARNING,
    Bands,
    Panel,
    figure,
    graph,
    reading,
    scatter,
    status,
    timeline,
)
from pumphouse.dashboards.queries import Query, Series, chosen, fixed_table
from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.station import Station
from pumphouse.plant.station.auxiliaries import Instrument
from pumphouse.plant.station.pump_type import PumpType

PUMP = Series(schema.PUMP, chosen("station", "simulated", "pump"))
FLOW = "Flow, m³/min"
FAINT = "rgba(142, 142, 142, 0.3)"

Line = tuple[Query, str, str]


def pump_boards(station: Station) -> list[Dashboard]:
    names: dict[str, list[str]] = {}
    for pump in station.pumps.values():
        names.setdefault(pump.group.type_name, []).append(pump.name)
    return [
        board(
            station,
            f"pumps-{identifier(station.name, type_name)}",
            f"Pumps of {station.name}" + (f": {type_name}" if len(names) > 1 else ""),
            [
                ConstantVariable("station").value(station.name),
                simulated_variable(),
                list_variable("pump", pumps),
            ],
            _panels(station, station.pump_types[type_name]),
        )
        for type_name, pumps in names.items()
    ]


def _panels(station: Station, pump: PumpType) -> list[Panel]:
    limits, (least, most) = station.protection, pump.allowed_m3_min
    margin: Bands = (None, ALARM), (limits.npsh_act_m, WARNING), (limits.npsh_warn_m, "text")
    allowed: Bands = (None, WARNING), (least, "text"), (most, WARNING)
    npsh = {"Margin": "npsh_margin_m", "Available": "npsh_available_m", "Required": "npsh_required_m"}
    return [
        status("State of $pump", PUMP.latest({"State": "state"}), STATES),
        reading("Flow", PUMP.latest({"Flow": "flow_m3_s"}), 1, allowed),
        reading("Head", PUMP.latest({"Head": "head_m"}), 2),
        reading("Efficiency", PUMP.latest({"Efficiency": "efficiency"})),
        reading("NPSH margin", PUMP.latest({"Margin": "npsh_margin_m"}), 2, margin),
        figure("Running hours, in all", PUMP.latest({"Hours": "run_hours"}), 1),
        *_curve_panels(station, pump),
        timeline("State", PUMP.trend({"State": "state"}, "last"), STATES).height(4),
        graph("Flow, and its allowed region", PUMP.trend({"Flow": "flow_m3_s"}), bands=allowed),
        graph("NPSH", PUMP.trend(npsh), bands=margin).axis_soft_min(limits.npsh_act_m),
        graph("Head", PUMP.trend({"Head": "head_m"})),
        graph("Power", PUMP.trend({"Electrical": "power_kw", "Shaft": "shaft_kw"})).min(0),
        *_condition_panels(station),
    ]


def _curve_panels(station: Station, pump: PumpType) -> list[Panel]:
    hydraulics, flows = Hydraulics(pump, station.water), pump.curve.flow_m3_min
    low, high = pump.preferred_m3_min
    preferred = [low, *(flow for flow in flows if low < flow < high), high]
    head = [
        _curve("Curve head, m", flows, hydraulics.head_m, BUSY),
        _curve("Preferred head, m", preferred, hydraulics.head_m, GOOD),
        *_points("head, m", "head_m"),
    ]
    npsh = [
        _curve("Required NPSH, m", flows, hydraulics.npsh_required_m, BUSY),
        *_points("available NPSH, m", "npsh_available_m"),
    ]
    note = "The latest point is where the pump last delivered in the period; it stays after a stop."
    return [
        scatter("Operating point over the curve", head).description(note),
        scatter("NPSH available over NPSH required", npsh).description(note),
    ]


def _curve(label: str, flows_m3_min: list[float], curve: Callable[[float], float], colour: str) -> Line:
    return fixed_table([FLOW, label], [(flow, curve(flow / 60)) for flow in flows_m3_min]), label, colour


def _points(quantity: str, field: str) -> list[Line]:
    earlier, latest = f"Earlier {quantity}", f"Latest {quantity}"
    return [
        (PUMP.trend({FLOW: "flow_m3_s", earlier: field}, "last", fill="none").as_table(), earlier, FAINT),
        (PUMP.latest({FLOW: "flow_m3_s", latest: field}).as_table(), latest, WARNING),
    ]


def _condition_panels(station: Station) -> list[Panel]:
    limits = station.protection
    gauges: list[tuple[Instrument, str, str, float, float]] = [
        ("bearing_temperature", "Bearing", "bearing_c", limits.bearing_warn_c, limits.bearing_trip_c),
        ("vibration", "Vibration", "vibration_mm_s", limits.vibration_warn_mm_s, limits.vibration_trip_mm_s),
    ]
    return [
        graph(title, PUMP.trend({title: field}, "max"), bands=((None, QUIET), (warn, WARNING), (trip, ALARM)))
        for instrument, title, field, warn, trip in gauges
        if station.has(instrument)
    ]
