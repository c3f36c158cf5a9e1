"""What every dashboard has around its panels: variables, links, period and identity."""

import hashlib
import re
from collections.abc import Sequence

from grafana_foundation_sdk.builders import dashboard
from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.models import dashboard as model

from pumphouse.dashboards.panels import Panel
from pumphouse.dashboards.queries import INFLUX, chosen
from pumphouse.plant.station import Station

GRAFANA_VERSION = "12.3.1"
TAG = "pumphouse"
OF_STATION = chosen("station", "simulated")

Variable = Builder[model.VariableModel]


def identifier(*names: str) -> str:
    """For a uid or a file: short, plain, and distinct however alike the names are.

    >>> identifier("Tega"), identifier("手賀 #2")
    ('tega-e6a8aa95', '2-a7d48e20')
    """
    plain = "-".join(re.findall(r"[a-z0-9]+", " ".join(names).lower()))[:14].rstrip("-")
    return f"{plain}-{hashlib.sha256(chr(0).join(names).encode()).hexdigest()[:8]}".lstrip("-")


def station_variable(station: Station) -> Variable:
    return _tag_variable("station", "").current(_option(station.name))


def simulated_variable(where: str = chosen("station")) -> Variable:
    """It has one value at a time, so the two kinds never mix. "false" sorts first: real data wins."""
    return _tag_variable("simulated", where and f" WHERE {where}")


def list_variable(name: str, values: Sequence[str]) -> Variable:
    return (
        dashboard.CustomVariable(name)
        .label(name.capitalize())
        .values(",".join(values))
        .options([_option(value) for value in values])
        .current(_option(values[0]))
        .allow_custom_value(False)
    )


def zone_variable(station: Station) -> Variable:
    zone = station.timezone
    return dashboard.TextBoxVariable("zone").label("Days in").default_value(zone).current(_option(zone))


def board(
    station: Station,
    name: str,
    title: str,
    variables: Sequence[Variable],
    panels: Sequence[Panel],
    period: str = "24h",
    refresh: str = "30s",
) -> model.Dashboard:
    siblings = dashboard.DashboardLink("Pumphouse").type(model.DashboardLinkType.DASHBOARDS).tags([TAG])
    # The SDK would hide the link in an overflow menu.
    siblings.build().placement = None  # type: ignore[assignment]
    builder = (
        dashboard.Dashboard(title)
        .uid(f"{TAG}-{name}")
        .tags([TAG])
        .timezone(station.timezone)
        .time(f"now-{period}", "now")
        .refresh(refresh)
        .tooltip(model.DashboardCursorSync.CROSSHAIR)
        .readonly()
        .link(siblings.as_dropdown(True).include_vars(True).keep_time(True))
        .variables(list(variables))
    )
    for number, panel in enumerate(panels, 1):
        # Grafana takes a panel with no version for an ancient one, and its migration breaks an XY chart.
        panel.id(number).build().plugin_version = GRAFANA_VERSION
        builder.with_panel(panel)
    return builder.build()


def _tag_variable(tag: str, condition: str) -> dashboard.QueryVariable:
    return (
        dashboard.QueryVariable(tag)
        .label(tag.capitalize())
        .datasource(INFLUX)
        .query(f'SHOW TAG VALUES FROM "station" WITH KEY = "{tag}"{condition}')
        .refresh(model.VariableRefresh.ON_DASHBOARD_LOAD)
        .sort(model.VariableSort.ALPHABETICAL_ASC)
        .allow_custom_value(False)
    )


def _option(value: str) -> model.VariableOption:
    return model.VariableOption(text=value, value=value)
