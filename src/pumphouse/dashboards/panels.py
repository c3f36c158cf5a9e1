"""Grafana's core panels, in one style: grey while all is well, colour when something needs a look."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from string import ascii_uppercase
from typing import TypeVar

from grafana_foundation_sdk.builders import common as options
from grafana_foundation_sdk.builders import dashboard, stat, statetimeline, table, timeseries, xychart
from grafana_foundation_sdk.models import common
from grafana_foundation_sdk.models import dashboard as model
from grafana_foundation_sdk.models.xychart import SeriesMapping, XYShowMode

from pumphouse.controller.history.schema import PUMP_STATES
from pumphouse.dashboards.queries import Query

FRESH = "1m"  # an older reading is not shown as the present one
MAX_POINTS = 720
QUIET, BUSY, GOOD, WARNING, ALARM, UNKNOWN = "#8e8e8e", "blue", "green", "orange", "red", "purple"
MIXED = common.DataSourceRef("datasource", "-- Mixed --")

Panel = stat.Panel | statetimeline.Panel | table.Panel | timeseries.Panel | xychart.Panel
Words = Mapping[int, tuple[str, str]]  # each value's text and colour
Bands = Sequence[tuple[float | None, str]]  # the colour from each value up; the first value is None
_P = TypeVar("_P", stat.Panel, statetimeline.Panel, table.Panel, timeseries.Panel, xychart.Panel)

_STATE_COLOURS = {"stopped": QUIET, "running": GOOD, "tripped": ALARM, "unknown": UNKNOWN}
STATES: Words = {code: (state, _STATE_COLOURS.get(state, BUSY)) for code, state in enumerate(PUMP_STATES)}


def any_is(colour: str) -> Bands:
    return (None, "text"), (1, colour)


def figure(title: str, query: Query, decimals: int = 0, bands: Bands = ((None, "text"),)) -> stat.Panel:
    """One number for the dashboard's whole period."""
    return (
        _filled(stat.Panel(), title, [query], width=4, height=4)
        .decimals(decimals)
        .no_value("no data")
        .thresholds(_thresholds(bands))
        .color_mode(common.BigValueColorMode.VALUE)
        .graph_mode(common.BigValueGraphMode.NONE)
        .reduce_options(options.ReduceDataOptions().calcs(["lastNotNull"]))
    )


def reading(title: str, query: Query, decimals: int = 0, bands: Bands = ((None, "text"),)) -> stat.Panel:
    """A present value."""
    return figure(title, query, decimals, bands).time_from(FRESH).hide_time_override(True)


def status(title: str, query: Query, words: Words) -> stat.Panel:
    return reading(title, query).mappings([_mapping(words)])


def graph(title: str, *queries: Query, bands: Bands = ()) -> timeseries.Panel:
    panel = (
        _filled(timeseries.Panel(), title, queries, width=12, height=8)
        .max_data_points(MAX_POINTS)
        .span_nulls(False)
        .legend(_legend())
        .tooltip(options.VizTooltipOptions().mode(common.TooltipDisplayMode.MULTI))
    )
    if bands:
        dashed = options.GraphThresholdsStyleConfig().mode(common.GraphThresholdsStyleMode.DASHED)
        panel.thresholds(_thresholds(bands)).thresholds_style(dashed)
    return panel


def counts(title: str, query: Query) -> timeseries.Panel:
    return graph(title, query).line_interpolation(common.LineInterpolation.STEP_AFTER).decimals(0).min(0)


def bars(title: str, query: Query) -> timeseries.Panel:
    """Stacked, each over the interval that begins at its time."""
    return (
        graph(title, query)
        .draw_style(common.GraphDrawStyle.BARS)
        .bar_alignment(common.BarAlignment.AFTER)
        .fill_opacity(80)
        .stacking(options.StackingConfig().mode(common.StackingMode.NORMAL))
    )


def timeline(title: str, query: Query, words: Words | None = None) -> statetimeline.Panel:
    return (
        _filled(statetimeline.Panel(), title, [query], width=24, height=8)
        .max_data_points(MAX_POINTS)
        # Under the default scheme, thresholds would replace the states.
        .color_scheme(dashboard.FieldColor().mode(model.FieldColorModeId.PALETTE_CLASSIC))
        .mappings([_mapping(words)] if words else [])
        .show_value(common.VisibilityMode.AUTO)
        .legend(_legend().show_legend(bool(words)))
    )


def listing(title: str, query: Query, *, highest_first: str = "") -> table.Panel:
    panel = _filled(table.Panel(), title, [replace(query, unit="").as_table()], width=24, height=9)
    if highest_first:
        panel.sort_by([options.TableSortByFieldState().display_name(highest_first).desc(True)])
    return panel


def scatter(title: str, series: Sequence[tuple[Query, str, str]]) -> xychart.Panel:
    """Each query gives x and then y, and comes with y's label and its colour. Later ones lie on top."""
    queries = [replace(query, unit="") for query, _, _ in series]
    panel = (
        _filled(xychart.Panel(), title, queries, width=12, height=11)
        .mapping(SeriesMapping.AUTO)
        .show(XYShowMode.POINTS_AND_LINES)
        .point_size(xychart.XychartFieldConfigPointSize().fixed(9))
        .fill_opacity(100)
        .max_data_points(60)
        .legend(_legend())
    )
    for _, label, colour in series:
        panel.with_override(*painted(label, colour))
    return panel


def painted(label: str, colour: str) -> tuple[model.MatcherConfig, list[model.DynamicConfigValue]]:
    """An override of one series' colour."""
    matcher = model.MatcherConfig(id_val="byNames", options={"mode": "include", "names": [label]})
    return matcher, [model.DynamicConfigValue("color", {"mode": "fixed", "fixedColor": colour})]


def _filled(panel: _P, title: str, queries: Sequence[Query], *, width: int, height: int) -> _P:
    first = queries[0]
    panel.title(title).span(width).height(height)
    panel.datasource(first.source if all(query.source is first.source for query in queries) else MIXED)
    panel.targets([replace(query, ref_id=ascii_uppercase[index]) for index, query in enumerate(queries)])
    # Grafana's own units would rescale a level of 0.5 m to 500 mm.
    return panel.unit(f"suffix: {first.unit}" if first.unit else "none")


def _legend() -> options.VizLegendOptions:
    return options.VizLegendOptions().show_legend(True).placement(common.LegendPlacement.BOTTOM)


def _thresholds(bands: Bands) -> dashboard.ThresholdsConfig:
    steps = [model.Threshold(value, colour) for value, colour in bands]
    return dashboard.ThresholdsConfig().mode(model.ThresholdsMode.ABSOLUTE).steps(steps)


def _mapping(words: Words) -> model.ValueMap:
    results = {str(code): model.ValueMappingResult(text, colour) for code, (text, colour) in words.items()}
    return model.ValueMap(options=results)
