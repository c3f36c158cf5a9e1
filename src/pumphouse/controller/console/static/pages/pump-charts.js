import { board } from "../lib/board.js";
import { chart, legend, padded } from "../lib/chart.js";
import { h } from "../lib/dom.js";
import { isKnown, perMinute } from "../lib/format.js";
import { REGIONS } from "../lib/names.js";
import { t } from "../lib/words.js";

const WIDTH = 760;

export function headChart(curves, pump) {
  const { groups, river_m, well_m } = board.state;
  const flows = curves.flow_m3_s.map(perMinute);
  const inSeries = groups[pump.group].arrangement === "series";
  const system =
    isKnown(river_m) &&
    isKnown(well_m) &&
    (inSeries ? curves.series_loss_m : curves.loss_m).map(
      (loss) => (river_m - well_m + loss) / (inSeries ? 2 : 1),
    );
  const top = 1.1 * Math.max(...curves.head_m, system ? system.at(-1) : 0);
  return [
    chart({
      label: t("Head against flow"),
      width: WIDTH,
      height: 330,
      xRange: [0, flows.at(-1)],
      yRange: [Math.min(0, system ? system[0] : 0), top],
      yTitle: t("Head, m"),
      draw: (axes) => [
        regions(curves, axes, true),
        system && h("path.second", { d: axes.path(flows, system) }),
        h("path.main", { d: axes.path(flows, curves.head_m) }),
        point(axes, pump.duty, pump.duty?.head_m, t("Now")),
      ],
    }),
    legend(
      ["main", t("Pump curve")],
      ["second", inSeries ? t("System curve, per pump in series") : t("System curve")],
    ),
  ];
}

export function npshChart(curves, { duty }) {
  const flows = curves.flow_m3_s.map(perMinute);
  return [
    chart({
      label: t("NPSH against flow"),
      width: WIDTH,
      height: 200,
      xRange: [0, flows.at(-1)],
      yRange: [0, 1.2 * Math.max(1, ...curves.npsh_required_m, duty?.npsh_available_m ?? 0)],
      xTitle: t("Flow, m³/min"),
      yTitle: "NPSH, m",
      draw: (axes) => [
        regions(curves, axes, false),
        h("path.main", { d: axes.path(flows, curves.npsh_required_m) }),
        point(axes, duty, duty?.npsh_available_m, t("NPSH available")),
      ],
    }),
    legend(["main", t("NPSH required")]),
  ];
}

function regions(curves, { x, top, bottom }, named) {
  return ["allowed", "preferred"].map((name, row) => {
    const [left, right] = curves[`${name}_m3_s`].map((flow) => x(perMinute(flow)));
    return [
      h("rect.region", { x: left, y: top, width: right - left, height: bottom - top }),
      named && h("text", { x: left + 4, y: top + 15 + 16 * row }, REGIONS[name]),
    ];
  });
}

function point({ x, y }, duty, value, name) {
  if (!isKnown(value)) return null;
  const [cx, cy] = [x(perMinute(duty.flow_m3_s)), y(value)];
  const isOutside = duty.region === "low" || duty.region === "high";
  return [
    h("circle.point", { class: isOutside && "outside", cx, cy, r: 7 }),
    h("text.middle.strong", { x: cx, y: cy - 13 }, name),
  ];
}

export function wearChart({ days, head_ratio, uncertainty }) {
  if (!days.length) return null;
  const xs = days.map((day) => Date.parse(day) / 86_400_000);
  const bound = (sign) => head_ratio.map((ratio, index) => 100 * (ratio + sign * uncertainty[index]));
  const [lows, highs] = [bound(-1), bound(1)];
  const xRange = padded(xs, 1);
  const shownDays = new Set([0, 1, 2, 3].map((part) => Math.round(xs[0] + ((xs.at(-1) - xs[0]) * part) / 4)));
  return chart({
    label: t("Head as a share of the curve's, day by day"),
    width: WIDTH,
    height: 200,
    xRange,
    yRange: padded([...lows, ...highs, 100], 1),
    xTicks: [...shownDays].map((x) => [x, new Date(x * 86_400_000).toISOString().slice(0, 10)]),
    yTitle: t("Head, % of the curve's"),
    draw: ({ x, y, path }) => [
      h("path.second", { d: path(xRange, [100, 100]) }),
      xs.map((day, index) => [
        h("path.whisker", { d: path([day, day], [lows[index], highs[index]]) }),
        h("circle.point", { cx: x(day), cy: y(100 * head_ratio[index]), r: 4 }),
      ]),
    ],
  });
}
