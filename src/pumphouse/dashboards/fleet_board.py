"""Every station that writes to the database, side by side."""

from grafana_foundation_sdk.builders.dashboard import DashboardLink
from grafana_foundation_sdk.models.dashboard import Dashboard

from pumphouse.controller.history import schema
from pumphouse.dashboards.board import TAG, board, simulated_variable
from pumphouse.dashboards.panels import ALARM, QUIET, counts, graph, listing, timeline
from pumphouse.dashboards.queries import Series, chosen
from pumphouse.plant.station import Station

STATIONS = Series(schema.STATION, chosen("simulated"), by="station")
EXCESS = 'max("lake_m") - last("high_lake_m")'


def fleet(station: Station) -> Dashboard:
    present = {
        "Pumps tripped": "pumps_tripped",  # first, since every sample has it
        "Pumps running": "pumps_running",
        "Pumps wanted": "pumps_wanted",
        "Active alarms": "alarms_active",
        "Lake, m": "lake_m",
        "High-lake alarm, m": "high_lake_m",
        "River, m": "river_m",
        "Flow, m³/min": "flow_m3_s",
    }
    to_station = DashboardLink("Open this station").url(
        f"/d/{TAG}-overview?var-station=${{__data.fields.station:percentencode}}&${{simulated:queryparam}}"
    )
    heard = STATIONS.formula("Heard", 'ceil(count("lake_m") / (count("lake_m") + 1))')
    excess = STATIONS.formula("Excess", EXCESS, "m")
    panels = (
        listing(
            "Latest report of each station", STATIONS.latest_point(present), highest_first="Active alarms"
        )
        .time_from("90d")
        .description("Time is when the station was last heard. Check it before you trust the row.")
        .data_links([to_station]),
        timeline("Reporting a lake level", heard, {0: ("silent", ALARM), 1: ("heard", QUIET)}).interval("1m"),
        graph("Lake against its alarm level", excess, bands=((None, QUIET), (0, ALARM))),
        graph("Pumped flow", STATIONS.trend({"Flow": "flow_m3_s"})).min(0),
        counts("Pumps running", STATIONS.trend({"Running": "pumps_running"}, "max")),
        counts("Active alarms", STATIONS.trend({"Alarms": "alarms_active"}, "max")),
    )
    return board(station, "fleet", "Fleet", [simulated_variable("")], panels)
