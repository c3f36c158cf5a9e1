"""A batch run as one HTML page."""

from datetime import datetime
from typing import Any

from pumphouse.controller.logic.messages import Scan
from pumphouse.plant.html_page import COLOURS, Block, Grid, Heading, Plot, html_page, plot_text
from pumphouse.sim.batch.run import BatchRun

POINTS = 3000
LONGEST_TABLE = 500
COLOUR_OF = dict(zip(("Lake", "Well", "River", "Inflow", "Pumped"), COLOURS, strict=False))


class Report:
    """Made before the run, so that it can sample it."""

    def __init__(self, run: BatchRun) -> None:
        self._run = run
        self._times_s: list[float] = []
        self._lines: dict[str, list[float]] = {name: [] for name in COLOUR_OF}
        run.rig.observers.append(self._sample)

    def html(self) -> str:
        run, summary = self._run, self._run.summary()
        station = run.rig.station
        blocks: list[Block] = [
            f"Simulated: {summary['duration_s'] / 3600:.4g} hours"
            + ("." if run.flood.start_unix_s is None else f" from {self._when(0)}."),
            *run.flood.notices,
            *run.cautions(),
            Grid(headline(summary)),
            Heading("Levels"),
            self._plot("Level, m", "Well", "Lake"),
            self._plot("Level, m", "River", "Lake"),
            Heading("Flows"),
            self._plot("Flow, m³/s", "Inflow", "Pumped"),
            Heading("Pumps delivering"),
            Plot(self._timeline(), 120 + 30 * len(station.pumps)),
        ]
        for title, key, columns in (
            ("Rule violations", "violations", ("rule", "text")),
            ("Breaches excused by a fault", "excused", ("rule", "text", "fault")),
            ("Trips", "trips", ("pump", "cause")),
            ("Alarms", "alarms", ("priority", "text")),
        ):
            items = summary[key]
            rows = [
                [self._when(item["time_s"]), *(item[name] for name in columns)]
                for item in items[:LONGEST_TABLE]
            ]
            blocks += [Heading(title), Grid(rows, ("When", *map(str.title, columns))) if rows else "None."]
            if len(items) > LONGEST_TABLE:
                blocks.append(f"And {len(items) - LONGEST_TABLE} more, which --json lists.")
        return html_page(f"{station.name}: flood report", blocks)

    def _sample(self, scan: Scan) -> None:
        rig = self._run.rig
        if self._times_s and rig.time_s - self._times_s[-1] < self._run.flood.duration_s / POINTS:
            return
        truth = rig.plant.truth()
        outlets = [pump for pump in rig.logic.pumps if pump.stages[-1] is pump]
        pumped_m3_s = sum(truth[pump.tags.flow] for pump in outlets)
        values = (*rig.plant.levels_m(), rig.plant.weather.inflow_m3_s(rig.time_s), pumped_m3_s)
        self._times_s.append(rig.time_s)
        for line, value in zip(self._lines.values(), values, strict=True):
            line.append(round(value, 3))

    def _when(self, time_s: float) -> str:
        x = self._x(time_s)
        return x if isinstance(x, str) else f"hour {x:.2f}"

    def _x(self, time_s: float) -> str | float:
        start_s = self._run.flood.start_unix_s
        if start_s is None:
            return time_s / 3600
        return f"{datetime.fromtimestamp(start_s + time_s, self._run.rig.station.zone):%Y-%m-%d %H:%M:%S}"

    def _layout(self, y_axis: dict[str, Any]) -> dict[str, Any]:
        x_axis = {
            "title": {"text": "Hours" if self._run.flood.start_unix_s is None else ""},
            "range": [self._x(0), self._x(self._run.flood.duration_s)],
        }
        return {"xaxis": x_axis, "yaxis": y_axis, "legend": {"orientation": "h", "y": 1.12}}

    def _plot(self, title: str, *names: str) -> Plot:
        xs = [self._x(time_s) for time_s in self._times_s]
        data = [
            {
                "x": xs,
                "y": self._lines[name],
                "name": name,
                "mode": "lines",
                "line": {"color": COLOUR_OF[name]},
            }
            for name in names
        ]
        return Plot({"data": data, "layout": self._layout({"title": {"text": title}})})

    def _timeline(self) -> dict[str, Any]:
        since_s: dict[str, float] = {}
        spells = []
        for event in self._run.events:
            if event.kind == "step" and event.code == "running":
                since_s[event.subject] = event.time_s
            elif event.kind == "step" and event.subject in since_s:
                spells.append((event.subject, since_s.pop(event.subject), event.time_s))
        spells += [(pump, start_s, self._run.rig.time_s) for pump, start_s in since_s.items()]
        bars = {
            "x": [x for _, start_s, end_s in spells for x in (self._x(start_s), self._x(end_s), None)],
            "y": [y for pump, _, _ in spells for y in (plot_text(pump), plot_text(pump), None)],
            "mode": "lines",
            "line": {"width": 14},
        }
        order = [plot_text(name) for name in reversed(self._run.rig.station.pumps)]
        layout = self._layout({"type": "category", "categoryarray": order})
        return {"data": [bars], "layout": layout | {"hovermode": "closest"}}


def headline(summary: dict[str, Any]) -> list[tuple[str, str]]:
    return [
        ("Peak lake level", f"{summary['peak_lake_m']:.2f} m"),
        ("Final lake level", f"{summary['final_lake_m']:.2f} m"),
        ("Inflow", f"{summary['inflow_m3']:,.0f} m³"),
        ("Pumped", f"{summary['pumped_m3']:,.0f} m³"),
        ("Drained by gravity", f"{summary['gravity_m3']:,.0f} m³"),
        ("Shaft energy", f"{summary['shaft_kwh']:,.0f} kWh"),
        ("Motor starts", f"{summary['starts']}"),
        ("Changeovers", f"{summary['changeovers']}"),
        ("Alarms", f"{len(summary['alarms'])}"),
        ("Trips", f"{len(summary['trips'])}"),
        ("Rule violations", f"{len(summary['violations'])}"),
        ("Breaches excused", f"{len(summary['excused'])}"),
    ]
