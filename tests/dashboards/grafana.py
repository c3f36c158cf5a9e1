"""The part of Grafana's work that lies between the JSON and the database. No Grafana server runs in tests."""

import json
import re
from dataclasses import dataclass

from pumphouse.dashboards.provisioning import provisioning_files

_VARIABLE = re.compile(r"\$(\w+)|\$\{(\w+):(\w+)\}")
_FORMATS = {"raw": str, "regex": lambda value: re.sub(r"[\\^$*+?.()|\[\]{}/]", r"\\\g<0>", value)}
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


class Provisioned:
    """What Grafana would load for a station."""

    def __init__(self, station, *, simulated=False):
        self.files = provisioning_files(station, None, simulated=simulated)
        loaded = {name: json.loads(text) for name, text in self.files.items() if name.endswith(".json")}
        self.boards = [each for name, each in loaded.items() if name.startswith("dashboards/")]
        ((self.group,),) = (each["groups"] for name, each in loaded.items() if name.startswith("alerting/"))
        self.rules = {rule["uid"].split("-")[0]: rule for rule in self.group["rules"]}

    def board(self, name):
        return next(board for board in self.boards if board["uid"].startswith(f"pumphouse-{name}"))


@dataclass
class Viewer:
    """Someone who looks at the period from `from_s` to `now_s`."""

    influx: object
    from_s: int
    now_s: int

    def variables(self, board, **picked):
        """Each keeps its picked or saved value if its query offers that, and otherwise takes the first."""
        values = {}
        for variable in board["templating"]["list"]:
            name, text = variable["name"], variable["query"]
            if variable["type"] == "query":
                offered = sorted(row["value"] for row in self.influx.query(_filled(text, values)))
            else:
                offered = text.split(",") if variable["type"] == "custom" else [text]
            wanted = picked.get(name, variable.get("current", {}).get("value"))
            values[name] = wanted if wanted in offered else offered[0]
        return values

    def rows(self, panel, target, variables):
        from_s = self.now_s - _seconds(panel["timeFrom"]) if "timeFrom" in panel else self.from_s
        even_s = (self.now_s - from_s) // panel.get("maxDataPoints", 1000)
        interval_s = max(even_s, _seconds(panel.get("interval", "2s")))
        text = _filled(target["query"], variables).replace("$__interval", f"{interval_s}s")
        return _ask(self.influx, text, from_s, self.now_s)

    def panel(self, board, title, target=0, **picked):
        panel = next(panel for panel in board["panels"] if panel["title"] == title)
        return self.rows(panel, panel["targets"][target], self.variables(board, **picked))


def alert_rows(influx, rule, now_s):
    step = rule["data"][0]
    return _ask(influx, step["model"]["query"], now_s - step["relativeTimeRange"]["from"], now_s)


def alert_state(influx, rule, now_s):
    """Before the rule's waiting time: "Alerting", "Normal", or what it does without data."""
    _, reduce, condition = (step["model"] for step in rule["data"])
    assert (reduce["reducer"], reduce["expression"], condition["refId"]) == ("last", "A", rule["condition"])
    operator, limit = re.fullmatch(rf"\${reduce['refId']} (\S+) (\d+)", condition["expression"]).groups()
    compare = {">": float.__gt__, ">=": float.__ge__, "<": float.__lt__}[operator]
    rows = alert_rows(influx, rule, now_s)
    assert len({row.get("pump") for row in rows}) == len(rows), "Grafana refuses series with the same labels"
    values = [float(list(row.values())[-1]) for row in rows]
    if not values:
        return rule["noDataState"]
    return "Alerting" if any(compare(value, float(limit)) for value in values) else "Normal"


def _filled(text, variables):
    def value(match):
        if match[1]:
            assert match[1] in ("timeFilter", "__interval"), f"{match[0]} is escaped differently by version"
            return match[0]
        return _FORMATS[match[3]](variables[match[2]])

    return _VARIABLE.sub(value, text)


def _ask(influx, text, from_s, to_s):
    period = f"time >= {from_s * 1000}ms and time <= {to_s * 1000}ms"
    return influx.query(text.replace("$timeFilter", period).replace("$interval", "1s"), epoch="s")


def _seconds(duration):
    return int(duration[:-1]) * _SECONDS[duration[-1]]
