"""The files of Grafana's provisioning folder. Those of several stations can share one."""

import json

from grafana_foundation_sdk.cog.encoder import JSONEncoder

from pumphouse.dashboards.alerts import FOLDER, rule_group, rules_name
from pumphouse.dashboards.board import TAG
from pumphouse.dashboards.fleet_board import fleet
from pumphouse.dashboards.pump_board import pump_boards
from pumphouse.dashboards.queries import CURVES, INFLUX
from pumphouse.dashboards.station_boards import energy, health, overview, sequences
from pumphouse.plant.station import Station

USUAL_INFLUX_URL = "http://localhost:8086"

_DATA_SOURCES = """\
# Written by `pumphouse dashboards`. The login comes from Grafana's environment.
apiVersion: 1
datasources:
  - name: Pumphouse
    uid: {influx.uid}
    type: {influx.type_val}
    access: proxy
    url: {url}
    user: $PUMPHOUSE_INFLUX_USERNAME
    secureJsonData:
      password: $PUMPHOUSE_INFLUX_PASSWORD
    jsonData:
      version: InfluxQL
      dbName: {database}
      httpMode: GET
      timeInterval: 2s  # every interval then holds a sample
  - name: Pumphouse curves
    uid: {curves.uid}
    type: {curves.type_val}
    access: proxy
"""
_PROVIDER = f"""\
# Written by `pumphouse dashboards`.
apiVersion: 1
providers:
  - name: {TAG}
    type: file
    folder: {FOLDER}
    options:
      path: /etc/grafana/provisioning/dashboards/{TAG}
"""


def provisioning_files(station: Station, influx_url: str | None, *, simulated: bool) -> dict[str, str]:
    """Each file's text, by its path in the folder. `simulated` chooses the data that the alerts watch."""
    boards = [build(station) for build in (overview, sequences, energy, health, fleet)] + pump_boards(station)
    alerts = {"apiVersion": 1, "groups": [rule_group(station, simulated=simulated)]}
    url = (influx_url or USUAL_INFLUX_URL).replace("$", "$$")
    return {
        f"datasources/{TAG}.yaml": _DATA_SOURCES.format(
            influx=INFLUX, curves=CURVES, url=_json(url), database=_json(station.influx.database)
        ),
        f"dashboards/{TAG}.yaml": _PROVIDER,
        **{f"dashboards/{TAG}/{board.uid}.json": f"{_json(board)}\n" for board in boards},
        f"alerting/{TAG}-{rules_name(station, simulated=simulated)}.json": f"{_json(alerts)}\n",
    }


def _json(model: object) -> str:
    # Grafana reads alert rules with a YAML parser, which refuses JSON's escapes for the rarer kanji.
    return json.dumps(model, cls=JSONEncoder, indent=2, ensure_ascii=False)
