// One panel for each kind of quantity, on a shared time axis. The shading spans each step's least and most.

import { isKnown, stamp, unixTime } from "../lib/format.js";
import { plotly } from "../lib/plot.js";
import { toast } from "../lib/toast.js";
import { t } from "../lib/words.js";

const COLOURS = ["#1f4e79", "#3b434b", "#5b8fb0", "#4f7a68", "#7a6a8f", "#8a7b5c"];
const DASHES = ["solid", "dash", "dot", "dashdot"];
const SHOWN_AS = { "m3/s": ["m³/min", 60], degC: ["°C", 1], efficiency: ["%", 100] };
const drawn = new WeakMap();

export async function drawTrend(element, trend, labels, units, onZoom) {
  if (!element || drawn.get(element) === trend) return;
  drawn.set(element, trend);
  const Plotly = await plotly().catch(() => toast(t("No answer from the controller"), false));
  if (!Plotly || !element.isConnected) return;
  const isNew = !element.on;
  await Plotly.react(element, ...figure(trend, labels, units), {
    displayModeBar: false,
    responsive: true,
    doubleClick: false,
    showTips: false,
  });
  if (!isNew) return;
  element.on("plotly_relayout", (change) => {
    if (change["xaxis.range[0]"]) onZoom([0, 1].map((end) => unixTime(change[`xaxis.range[${end}]`])));
  });
}

function figure({ times_s, series }, labels, units) {
  const x = times_s.map(stamp);
  const panels = [];
  const traces = Object.entries(series).flatMap(([name, { min, mean, max }], index) => {
    const [unit, factor] = SHOWN_AS[units[name] || name.split(".")[1]] ?? [units[name], 1];
    // The river swings ten times as far as the lake, and would flatten it.
    const kind = /lake_m|well_m/.test(name) ? "inside" : unit;
    if (!panels.some((panel) => panel.kind === kind)) panels.push({ kind, unit, lines: [], include: [] });
    const panel = panels.find((each) => each.kind === kind);
    const yaxis = `y${panels.indexOf(panel) + 1}`;
    const scaled = (values) => values.map((value) => (isKnown(value) ? value * factor : null));
    const label = labels.get(name) ?? name;
    const last = mean.findLast(isKnown);
    // Without a least range, a millimetre of ripple would fill the panel.
    if (unit === "m" && isKnown(last)) panel.include.push(last - 0.05, last + 0.05);
    const color = COLOURS[index % COLOURS.length];
    const common = { yaxis, legendgroup: name };
    return [
      { ...common, ...band(x, scaled(min), scaled(max)), fillcolor: `${color}30` },
      {
        ...common,
        x,
        y: scaled(mean),
        name: label,
        mode: "lines+markers",
        line: { color, width: 2, dash: DASHES[(panel.lines.push(label) - 1) % DASHES.length] },
        marker: {
          size: mean.map((_, at) => (isKnown(mean[at - 1]) || isKnown(mean[at + 1]) ? 0 : 5)),
          opacity: 1,
          line: { width: 0 },
        },
        hovertemplate: `%{y:,.2f} ${unit}`,
      },
    ];
  });
  return [traces, layout(x, panels)];
}

/** One closed shape for each unbroken run, so that a gap stays a gap. */
function band(x, lows, highs) {
  const outline = { x: [], y: [] };
  let run = [];
  [...lows, null].forEach((low, index) => {
    if (isKnown(low)) return run.push(index);
    if (!run.length) return;
    const back = run.toReversed();
    outline.x.push(...run.map((at) => x[at]), ...back.map((at) => x[at]), null);
    outline.y.push(...run.map((at) => lows[at]), ...back.map((at) => highs[at]), null);
    run = [];
  });
  return { ...outline, mode: "none", fill: "toself", hoverinfo: "skip", showlegend: false };
}

function layout(x, panels) {
  const axis = { gridcolor: "#dde1e4", zeroline: false };
  const share = 1 / panels.length;
  const yAxes = panels.map(({ unit, lines, include }, index) => [
    index ? `yaxis${index + 1}` : "yaxis",
    {
      ...axis,
      title: { text: [lines.length === 1 && lines[0], unit].filter(Boolean).join(", "), font: { size: 13 } },
      autorangeoptions: { include },
      ticksuffix: " ",
      fixedrange: true,
      domain: [Math.max(0, 1 - (index + 1) * share), 1 - index * share - 0.03],
    },
  ]);
  return {
    ...Object.fromEntries(yAxes),
    xaxis: {
      ...axis,
      type: "date",
      range: [x[0], x.at(-1)],
      anchor: panels.length > 1 ? `y${panels.length}` : "y",
      hoverformat: "%Y-%m-%d %H:%M:%S",
      tickformatstops: [
        { dtickrange: [null, 59_000], value: "%H:%M:%S\n%Y-%m-%d" },
        { dtickrange: [59_000, 86_000_000], value: "%H:%M\n%Y-%m-%d" },
        { dtickrange: [86_000_000, null], value: "%m-%d\n%Y" },
      ],
    },
    hovermode: "x unified",
    hoversubplots: "axis",
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    margin: { l: 76, r: 16, t: 30, b: 48 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#1b2025" },
    paper_bgcolor: "#0000",
    plot_bgcolor: "#fafbfb",
  };
}
