"""A pump type's curves over its system curves, as a page."""

from collections.abc import Sequence
from typing import Any

from pumphouse.plant.html_page import COLOURS, Block, Grid, Heading, Plot, html_page
from pumphouse.plant.hydraulics import Hydraulics
from pumphouse.plant.station import Station

_GREY = "#6e7781"
_FLOW_AXIS = {"title": {"text": "Flow, m³/min"}, "rangemode": "tozero"}


def chart_page(station: Station, type_name: str, lifts_m: Sequence[float] = ()) -> str:
    """With no lifts given, system curves are drawn for the usual one, the changeover and the highest."""
    chart = _Chart(station, type_name, lifts_m)
    blocks: list[Block] = [
        Heading("Head"),
        "A pump works where its curve meets the dotted system curve of the lift. Thick marks allowed flow.",
        chart.head(),
        chart.points(),
        Heading("Efficiency and shaft power"),
        chart.efficiency(),
        Heading("Allowable suction level"),
        "Below the solid line the pump cavitates. Below the dashed one the station warns.",
        chart.suction(),
    ]
    if chart.paired:
        blocks += [
            Heading("Changeover"),
            f"The best changeover is at a lift of {chart.curves.best_changeover_m():.2f} m: there parallel "
            "leaves its preferred region or, if that comes sooner, series moves more water.",
            chart.changeover(),
        ]
    return html_page(f"{station.name}: pump type {type_name}", blocks)


class _Chart:
    def __init__(self, station: Station, type_name: str, lifts_m: Sequence[float]) -> None:
        self.station, self.curves = station, Hydraulics(station.pump_types[type_name], station.water)
        self.flows = self.curves.head_m.xs
        self.paired = any(pair.type == type_name for pair in station.pairs)
        # The name of each way to run, with how many pumps stand side by side and whether in series.
        self.ways = {"Single": (1, False), "Parallel": (2, False)} | (
            {"Series": (1, True)} if self.paired else {}
        )
        level_m = station.control.normal_level_m
        usual_m = [max(0, station.river.usual_m - level_m), station.river.highest_m - level_m]
        self.lifts_m = sorted(set(lifts_m or usual_m + [self.curves.best_changeover_m()] * self.paired))

    def head(self) -> Plot:
        curves, lines = self.curves, []
        for (name, (abreast, series)), colour in zip(self.ways.items(), COLOURS, strict=False):
            heads_m = [(1 + series) * head_m for head_m in curves.head_m.ys]
            flows = [60 * abreast * flow for flow in self.flows]
            lines += self._with_allowed_part(name, flows, heads_m, colour)
            for lift_m in self.lifts_m:
                system_m = [lift_m + curves.resistance_s2_m5(series) * flow**2 for flow in self.flows]
                line = _line(f"{name}, system at {lift_m:.2f} m", flows, system_m, colour, "dot", 1)
                lines.append(line | {"legendgroup": name, "showlegend": False})
        return _plot(lines, _FLOW_AXIS, "Head, m", hovermode="closest")

    def points(self) -> Grid:
        rows = []
        for lift_m in self.lifts_m:
            for name, (abreast, series) in self.ways.items():
                point = self.curves.point(0, lift_m, series)
                flow, region = point.flow_m3_s, self.curves.region(point.flow_m3_s)
                figures = (f"{60 * abreast * flow:.1f}", f"{abreast * point.shaft_kw:.1f}")
                where = (self.curves.outside_curve(lift_m, series) or region).replace("_", "-")
                rows.append((f"{lift_m:.2f}", name, *figures, f"{self.curves.efficiency(flow):.1%}", where))
        return Grid(rows, ("Lift, m", "Arrangement", "Flow, m³/min", "Shaft, kW", "Efficiency", "Region"))

    def efficiency(self) -> Plot:
        flows = [60 * flow for flow in self.flows]
        percents = [100 * self.curves.efficiency(flow) for flow in self.flows]
        lines = self._with_allowed_part("Efficiency", flows, percents, COLOURS[0])
        lines.append(_line("Shaft power", flows, self.curves.shaft_kw.ys, COLOURS[1]) | {"yaxis": "y2"})
        power_axis: dict[str, object] = {
            "title": {"text": "Shaft power, kW"},
            "overlaying": "y",
            "side": "right",
        }
        power_axis |= {"rangemode": "tozero", "showgrid": False, "tickmode": "auto"}
        return _plot(lines, _FLOW_AXIS, "Efficiency, %", yaxis2=power_axis)

    def suction(self) -> Plot:
        flows, protection = [60 * flow for flow in self.flows], self.station.protection
        limits_m = [self.curves.allowable_suction_m(flow) for flow in self.flows]
        lines = self._with_allowed_part("Cavitation", flows, limits_m, COLOURS[1])
        warnings_m = [level_m + protection.npsh_warn_m for level_m in limits_m]
        lines.append(_line("Warning", flows, warnings_m, COLOURS[4], "dash"))
        lines.append(_line("Well alarm", flows, [protection.well_alarm_m] * len(flows), _GREY, "dot"))
        return _plot(lines, _FLOW_AXIS, "Well level, m")

    def changeover(self) -> Plot:
        lines = []
        for (name, (abreast, series)), colour in list(zip(self.ways.items(), COLOURS, strict=False))[1:]:
            lifts_m = [self.curves.lift_m(flow, series) for flow in self.flows]
            lines += self._with_allowed_part(
                name, lifts_m, [60 * abreast * flow for flow in self.flows], colour
            )
        marks = {
            "Best": (self.curves.best_changeover_m(), "dash"),
            "Set": (self.station.control.series_above_m, "dot"),
        }
        for name, (lift_m, dash) in marks.items():
            if lift_m is not None:
                lines.append(
                    _line(f"{name} changeover", [lift_m] * 2, [0, 120 * self.flows[-1]], _GREY, dash)
                )
        return _plot(lines, {"title": {"text": "Lift, m"}}, "Flow of a pair, m³/min", hovermode="closest")

    def _with_allowed_part(
        self, name: str, xs: Sequence[float], ys: Sequence[float], colour: str
    ) -> list[dict[str, Any]]:
        least, most = self.curves.allowed_m3_s
        allowed = [index for index, flow in enumerate(self.flows) if least <= flow <= most]
        thick = _line(name, [xs[i] for i in allowed], [ys[i] for i in allowed], colour, width=5)
        group = {"legendgroup": name}
        return [
            _line(name, xs, ys, colour) | group,
            thick | group | {"showlegend": False, "hoverinfo": "skip"},
        ]


def _line(
    name: str, xs: Sequence[float], ys: Sequence[float], colour: str, dash: str = "solid", width: int = 2
) -> dict[str, Any]:
    style = {"color": colour, "dash": dash, "width": width}
    return {"name": name, "x": list(xs), "y": list(ys), "mode": "lines", "line": style}


def _plot(lines: list[dict[str, Any]], x_axis: dict[str, Any], y_title: str, **more: object) -> Plot:
    y_axis = {"title": {"text": y_title}, "hoverformat": ".2f"}
    legend = {"orientation": "h", "y": 1.1}
    return Plot({"data": lines, "layout": {"xaxis": x_axis, "yaxis": y_axis, "legend": legend, **more}})
