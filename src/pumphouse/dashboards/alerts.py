"""A station's alert rules. Each station has its own, since no query can miss a name that it never saw."""

from dataclasses import dataclass
from typing import Literal

from grafana_foundation_sdk.builders import alerting
from grafana_foundation_sdk.models.alerting import RelativeTimeRange, Rule
from grafana_foundation_sdk.models.common import DataSourceRef

from pumphouse.dashboards.board import TAG, identifier
from pumphouse.dashboards.queries import Query, exactly, influxql
from pumphouse.plant.station import Station

FOLDER = "Pumphouse"
WINDOW_S = 120
EXPRESSION = DataSourceRef("__expr__", "__expr__")


@dataclass(frozen=True, slots=True)
class Alert:
    name: str
    title: str
    summary: str
    query: str  # InfluxQL, in which {where} stands for the station and the window
    fires_if: str  # one of Grafana's math expressions, in which $B is the value
    waits: str
    without_data: Literal["Alerting", "KeepLast"]


# Silence neither raises nor clears the first two; the third reports it.
ALERTS = (
    Alert(
        "lake",
        "high lake",
        "The lake has reached the station's high-lake alarm level.",
        # Outside a subquery, a failed gauge would give a null, and Grafana fires on what is not a number.
        'SELECT max("excess") FROM (SELECT "lake_m" - "high_lake_m" AS "excess" FROM "station" WHERE {where})'
        " WHERE $timeFilter",
        "$B >= 0",
        waits="0s",
        without_data="KeepLast",
    ),
    Alert(
        "trip",
        "pump tripped",
        "A pump has tripped. The sequences dashboard gives the cause.",
        # The first part lasts until the reset. The second names the pump, and sees trips that do not latch.
        'SELECT max("trips") FROM (SELECT max("pumps_tripped") AS "trips" FROM "station" WHERE {where}),'
        ' (SELECT count("cause") AS "trips" FROM "trip" WHERE {where} GROUP BY "pump")'
        ' WHERE $timeFilter GROUP BY "pump"',
        "$B > 0",
        waits="0s",
        without_data="KeepLast",
    ),
    Alert(
        "silent",
        "station silent",
        "No lake level is arriving. Check the controller, its I/O and gauges, the network and InfluxDB.",
        'SELECT count("lake_m") FROM "station" WHERE {where}',
        "$B < 1",
        waits="1m",
        without_data="Alerting",
    ),
)


def rules_name(station: Station, *, simulated: bool) -> str:
    return identifier(station.name, "simulated") if simulated else identifier(station.name)


def rule_group(station: Station, *, simulated: bool) -> dict[str, object]:
    """In the form of a provisioning file, which the SDK does not model."""
    name = rules_name(station, simulated=simulated)
    rules = [_rule(alert, station.name, name, simulated) for alert in ALERTS]
    return {"orgId": 1, "name": name, "folder": FOLDER, "interval": "30s", "rules": rules}


def _rule(alert: Alert, station: str, group: str, simulated: bool) -> Rule:
    flag = str(simulated).lower()
    where = f"""{exactly("station", station)} AND "simulated" = '{flag}' AND $timeFilter"""
    steps = (
        influxql(alert.query.format(where=where)),
        Query(EXPRESSION, {"type": "reduce", "reducer": "last", "expression": "A"}, ref_id="B"),
        Query(EXPRESSION, {"type": "math", "expression": alert.fires_if}, ref_id="C"),
    )
    # Grafana reads $ in a title or label as an environment variable, and a label as a template as well.
    literal = station.replace("$", "$$")
    return (
        alerting.Rule(f"{'[simulated] ' if simulated else ''}{literal}: {alert.title}")
        .uid(f"{alert.name}-{group}")
        .org_id(1)
        .folder_uid(TAG)  # the rule's schema requires it; provisioning goes by the group's folder
        .rule_group(group)
        .queries([_step(query) for query in steps])
        .condition("C")
        .for_val(alert.waits)
        .no_data_state(alert.without_data)
        .exec_err_state(alert.without_data)
        .labels({"station": literal.replace("{{", '{{"{{"}}'), "simulated": flag})
        .annotations({"summary": alert.summary})
        .build()
    )


def _step(query: Query) -> alerting.Query:
    step = alerting.Query(query.ref_id).datasource_uid(str(query.source.uid)).model(query)
    return step.relative_time_range(RelativeTimeRange(WINDOW_S, 0))
