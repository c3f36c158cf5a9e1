// Small live charts in SVG. Only the trends page needs zooming, and so only it loads Plotly.

import { h } from "./dom.js";
import { isKnown, number } from "./format.js";

/** Maps [low, high] onto [from, to], holding at the ends. */
export function scale([low, high], [from, to]) {
  return (value) => from + (to - from) * Math.min(1, Math.max(0, (value - low) / (high - low)));
}

/** Round numbers within a range, each as [value, label]. */
export function ticks([low, high], about = 5) {
  const power = 10 ** Math.floor(Math.log10((high - low) / about));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= about * 1.4);
  const digits = Math.min(3, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));
  const first = Math.ceil(low / step);
  const values = Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, index) => (first + index) * step,
  );
  return values.map((value) => [value, number(value, digits)]);
}

export function padded(values, margin) {
  const known = values.filter(isKnown);
  return [Math.min(...known) - margin, Math.max(...known) + margin];
}

/** `draw` gets the two scales and path(xs, ys), and returns what goes inside the axes. */
export function chart({
  label,
  width,
  height,
  xRange,
  yRange,
  xTicks = ticks(xRange, 7),
  xTitle,
  yTitle,
  draw,
}) {
  const [left, right, top, bottom] = [52, width - 40, 26, height - (xTitle ? 44 : 24)];
  const x = scale(xRange, [left, right]);
  const y = scale(yRange, [bottom, top]);
  const path = (xs, ys) =>
    `M${xs.map((each, i) => `${x(each).toFixed(1)},${y(ys[i]).toFixed(1)}`).join("L")}`;
  return h(
    "svg.chart",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    h("rect.paper", { x: left, y: top, width: right - left, height: bottom - top }),
    ticks(yRange).map(([value, text]) => [
      h("path.grid", { d: `M${left},${y(value)}H${right}` }),
      h("text.end", { x: left - 6, y: y(value) + 4 }, text),
    ]),
    xTicks.map(([value, text]) => [
      h("path.grid", { d: `M${x(value)},${top}V${bottom + 4}` }),
      h("text.middle", { x: x(value), y: bottom + 18 }, text),
    ]),
    h("text", { x: 4, y: 14 }, yTitle),
    h("text.end", { x: right, y: height - 4 }, xTitle),
    h("g", draw({ x, y, path, top, bottom })),
  );
}

/** Entries of [the line's class, its name]. */
export function legend(...entries) {
  const sample = (kind) =>
    h("svg.chart", { viewBox: "0 0 28 12", "aria-hidden": true }, h("path", { class: kind, d: "M0,6H28" }));
  return h(
    "ul.legend",
    entries.map(([kind, name]) => h("li", sample(kind), name)),
  );
}
