"""The dashboards that serve every station. The station file gives only their defaults."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from pumphouse.controller.history import schema
from pumphouse.dashboards.board import OF_STATION, board, simulated_variable, station_variable, zone_variable
from pumphouse.dashboards.panels import (
    ALARM,
    BUSY,
    QUIET,
    STATES,
    WARNING,
    any_is,
    bars,
    counts,
    figure,
    graph,
    listing,
    painted,
    reading,
    timeline,
)
from pumphouse.dashboards.queries import Series, log
from pumphouse.plant.station import Station

STATION = Series(schema.STATION, OF_STATION)
PUMPS = Series(schema.PUMP, OF_STATION, by="pump")
HEALTH = Series(schema.HEALTH, OF_STATION)
STEPS = Series(schema.STEP, OF_STATION, by="pump")
ALARMS = Series(schema.ALARM, OF_STATION, by="alarm")


def overview(station: Station) -> Dashboard:
    levels = {"Lake": "lake_m", "Well": "well_m", "High-lake alarm": "high_lake_m"}
    pumps = {"Running": "pumps_running", "Wanted": "pumps_wanted", "Tripped": "pumps_tripped"}
    panels = (
        reading("Lake", STATION.latest({"Lake": "lake_m"}), 2),
        reading("River", STATION.latest({"River": "river_m"}), 2),
        reading("Pumped flow", STATION.latest({"Flow": "flow_m3_s"})),
        reading("Pumps running", STATION.latest({"Running": "pumps_running"})),
        reading("Pumps tripped", STATION.latest({"Tripped": "pumps_tripped"}), bands=any_is(ALARM)),
        reading("Active alarms", STATION.latest({"Alarms": "alarms_active"}), bands=any_is(WARNING)),
        graph("Lake", STATION.trend(levels)).with_override(*painted("High-lake alarm", ALARM)),
        graph("River and lift", STATION.trend({"River": "river_m", "Lift": "lift_m"})),
        timeline("Pumps", PUMPS.trend({"State": "state"}, "last"), STATES),
        graph("Pumped flow", STATION.trend({"Flow": "flow_m3_s"})).min(0),
        graph("Electrical power", STATION.trend({"Power": "power_kw"})).min(0),
        counts("Pumps running and wanted", STATION.trend(pumps, "max")).with_override(
            *painted("Tripped", ALARM)
        ),
        timeline(
            "Arrangement",
            STATION.trend({"In series": "series", "Sluice open": "sluice_open"}, "last"),
            {0: ("no", QUIET), 1: ("yes", BUSY)},
        ).span(12),
    )
    return board(station, "overview", "Station", [station_variable(station), simulated_variable()], panels)


def sequences(station: Station) -> Dashboard:
    alarm_log = {"Alarm": "alarm", "Change": "change", "Priority": "priority", "Text": "text"}
    other_log = {"Text": "text", "Command": "action", "Target": "target", "User": "user"}
    happenings = log([schema.TRIP, schema.COMMAND, schema.EVENT], OF_STATION, other_log)
    last_change = {"Active": "active", "Priority": "priority", "Text": "text"}
    waiting = {"Active": "alarms_active", "Not acknowledged": "alarms_unacknowledged"}
    panels = (
        timeline("Pump states", PUMPS.trend({"State": "state"}, "last"), STATES),
        timeline("Sequence steps", STEPS.changes({"Step": "step"})).description(
            "Each row begins at its first change in the period. Zoom in on a start to see its steps."
        ),
        timeline("Alarms", ALARMS.changes({"Active": "active"}), {0: ("clear", QUIET), 1: ("active", ALARM)}),
        counts("Alarm count", STATION.trend(waiting, "max")).height(9),
        listing("Each alarm's last change", ALARMS.latest_point(last_change), highest_first="Active")
        .span(12)
        .time_from("90d")
        .description("It finds an alarm that has stood since before the period."),
        listing("Alarm log", log([schema.ALARM], OF_STATION, alarm_log), highest_first="Time").span(12),
        listing("Trips, commands and events", happenings, highest_first="Time").span(12),
    )
    variables = [station_variable(station), simulated_variable()]
    return board(station, "sequences", "Sequences and alarms", variables, panels)


def energy(station: Station) -> Dashboard:
    totals = {
        "Volume, m³": "volume_m3",
        "Energy, kWh": "energy_kwh",
        "Hours": "run_hours",
        "Starts": "starts",
    }
    panels = (
        figure("Pumped", STATION.gained({"Volume": "volume_m3"})).span(12),
        figure("Electrical energy", STATION.gained({"Energy": "energy_kwh"})).span(12),
        bars("Volume by day", PUMPS.gained({"Volume": "volume_m3"}, daily=True)).description(
            "A pair in series counts its volume once, at its second pump."
        ),
        bars("Energy by day", PUMPS.gained({"Energy": "energy_kwh"}, daily=True)),
        bars("Running hours by day", PUMPS.gained({"Hours": "run_hours"}, daily=True)),
        graph("Efficiency", PUMPS.trend({"Efficiency": "efficiency"})),
        listing("Each pump over the period", PUMPS.gained(totals)).decimals(0),
    )
    variables = [station_variable(station), simulated_variable(), zone_variable(station)]
    return board(station, "energy", "Energy and volume", variables, panels, period="7d", refresh="15m")


def health(station: Station) -> Dashboard:
    forwarding = {"Waiting": "backlog", "Dropped": "dropped", "Rejected": "rejected"}
    panels = (
        reading("Scan", HEALTH.latest({"Scan": "scan_ms"}), 1),
        figure("Late scans in the period", HEALTH.gained({"Late": "late_scans"}), bands=any_is(WARNING)),
        reading("Bad or stale inputs", HEALTH.latest({"Bad": "bad_inputs"}), bands=any_is(WARNING)),
        reading("Records waiting", HEALTH.latest({"Waiting": "backlog"})),
        reading("Records dropped", HEALTH.latest({"Dropped": "dropped"}), bands=any_is(ALARM)),
        reading("Lines rejected", HEALTH.latest({"Rejected": "rejected"}), bands=any_is(WARNING)),
        graph("Longest scan", HEALTH.trend({"Scan": "scan_ms"}, "max")).min(0),
        counts("Bad or stale inputs", HEALTH.trend({"Inputs": "bad_inputs"}, "max")),
        graph("Processor, share of one core", HEALTH.trend({"Processor": "cpu_percent"})).min(0),
        graph("Memory and journal", HEALTH.trend({"Memory": "memory_mb", "Journal": "journal_mb"})).min(0),
        counts("Forwarding to InfluxDB", HEALTH.trend(forwarding, "max")),
        counts("Scans since the controller started", HEALTH.trend({"Scans": "scans"}, "last")).description(
            "A fall to zero is a restart, and a gap is time without a controller."
        ),
    )
    variables = [station_variable(station), simulated_variable()]
    return board(station, "health", "Controller health", variables, panels)
