"""InfluxQL over the telemetry schema, in the form that Grafana's data sources take it."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.cog.variants import Dataquery
from grafana_foundation_sdk.models.common import DataSourceRef

from pumphouse.controller.history.schema import Measurement

INFLUX = DataSourceRef("influxdb", "pumphouse-influxdb")
CURVES = DataSourceRef("grafana-testdata-datasource", "pumphouse-curves")  # it echoes a query's own CSV
MAX_LOG_ROWS = 500

# The schema's unit, and the factor and unit that an operator reads it in.
_SHOWN_AS = {"m3/s": (60, "m³/min"), "m3": (1, "m³"), "degC": (1, "°C")}

Columns = Mapping[str, str]  # each label's field


@dataclass(frozen=True)
class Query(Dataquery, Builder[Dataquery]):
    """The SDK has no builder for InfluxQL."""

    source: DataSourceRef
    model: Mapping[str, object]
    unit: str = ""
    ref_id: str = "A"

    def build(self) -> Self:
        return self

    def to_json(self) -> dict[str, object]:
        return {"refId": self.ref_id, "datasource": self.source, **self.model}

    def as_table(self) -> Self:
        model = {key: value for key, value in self.model.items() if key != "alias"}
        return replace(self, model=model | {"resultFormat": "table"})


def influxql(text: str, *, alias: str = "$col", unit: str = "") -> Query:
    model = {"query": text, "rawQuery": True, "resultFormat": "time_series", "alias": alias}
    return Query(INFLUX, model, unit)


def fixed_table(header: Sequence[str], rows: Iterable[Sequence[float]]) -> Query:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *([f"{x:.4g}" for x in row] for row in rows)])
    return Query(CURVES, {"scenarioId": "csv_content", "csvContent": text.getvalue()})


def chosen(*tags: str) -> str:
    """Tags that equal their dashboard variables. Unless told `:regex`, Grafana's escaping varies by version.

    >>> chosen("pump")
    '"pump" =~ /^${pump:regex}$/'
    """
    return " AND ".join(f'"{tag}" =~ /^${{{tag}:regex}}$/' for tag in tags)


def exactly(tag: str, text: str) -> str:
    r"""A pattern and not a string, since Grafana would expand a macro such as $interval even inside quotes.

    >>> print(exactly("station", "No. 1/2 $"))
    "station" =~ /^No\. 1\/2 [$]$/
    """
    pattern = re.sub(r"[\\^*+?.()|\[\]{}/]", r"\\\g<0>", text).replace("$", "[$]")
    return f'"{tag}" =~ /^{pattern}$/'


@dataclass(frozen=True)
class Series:
    """Some of a measurement's points. With `by`, each value of that tag is a series of its own."""

    measurement: Measurement
    where: str
    by: str = ""

    def trend(self, columns: Columns, function: str = "mean", fill: str = "null") -> Query:
        """An interval with no sample is a gap."""
        return self._query(columns, function, f"{self._grouped('time($__interval)')} fill({fill})")

    def formula(self, label: str, expression: str, unit: str = "") -> Query:
        text = f'SELECT {expression} AS "{label}" {self._scope}{self._grouped("time($__interval)")}'
        return influxql(text, alias=self._alias, unit=unit)

    def latest(self, columns: Columns) -> Query:
        return self._query(columns, "last", self._grouped())

    def latest_point(self, columns: Columns) -> Query:
        """The newest point that has the first field, with its own time and its own gaps."""
        (label, field), *others = columns.items()
        terms = [self._term(label, field, "last"), *(self._term(*other, "") for other in others)]
        return influxql(f"SELECT {', '.join(terms)} {self._scope}{self._grouped()}").as_table()

    def changes(self, columns: Columns) -> Query:
        return self._query(columns, "", self._grouped())

    def gained(self, columns: Columns, *, daily: bool = False) -> Query:
        """What running totals gained. Summing their rises is right even when a total starts again from 0."""
        fields = dict.fromkeys(columns.values())
        rises = ", ".join(f'non_negative_difference(last("{field}")) AS "{field}"' for field in fields)
        minutes = f"SELECT {rises} {self._scope}{self._grouped('time(1m)')} fill(none)"
        sums = ", ".join(self._term(label, field, "sum") for label, field in columns.items())
        grouping = self._grouped("time(1d)") + " tz('${zone:raw}')" if daily else self._grouped()
        return self._named(f"SELECT {sums} FROM ({minutes}) WHERE $timeFilter{grouping}", columns)

    @property
    def _scope(self) -> str:
        return f'FROM "{self.measurement.name}" WHERE {self.where} AND $timeFilter'

    @property
    def _alias(self) -> str:
        return f"$tag_{self.by}" if self.by else "$col"

    def _grouped(self, *keys: str) -> str:
        keys += (f'"{self.by}"',) if self.by else ()
        return f" GROUP BY {', '.join(keys)}" if keys else ""

    def _query(self, columns: Columns, function: str, ending: str) -> Query:
        terms = ", ".join(self._term(label, field, function) for label, field in columns.items())
        return self._named(f"SELECT {terms} {self._scope}{ending}", columns)

    def _named(self, text: str, columns: Columns) -> Query:
        _, unit = self._shown(next(iter(columns.values())))
        return influxql(text, alias=self._alias, unit=unit)

    def _term(self, label: str, field: str, function: str) -> str:
        factor, _ = self._shown(field)
        value = f'{function}("{field}")' if function else f'"{field}"'
        return f'{value} AS "{label}"' if factor == 1 else f'{value} * {factor} AS "{label}"'

    def _shown(self, field: str) -> tuple[int, str]:
        unit = self.measurement.field(field).unit
        return (100, "%") if field == "efficiency" else _SHOWN_AS.get(unit, (1, unit))


def log(measurements: Sequence[Measurement], where: str, columns: Columns) -> Query:
    """The newest entries. A column may be a tag, or belong to only some of the measurements."""
    terms = ", ".join(f'"{key}" AS "{label}"' for label, key in columns.items())
    names = ", ".join(f'"{measurement.name}"' for measurement in measurements)
    text = f"SELECT {terms} FROM {names} WHERE {where} AND $timeFilter"
    return influxql(f"{text} ORDER BY time DESC LIMIT {MAX_LOG_ROWS}").as_table()
