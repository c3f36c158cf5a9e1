// Trends from the journal. Zooming in asks for the shorter period anew, in finer steps.

import { address } from "../lib/api.js";
import { board, redraw, remote, station } from "../lib/board.js";
import { h } from "../lib/dom.js";
import { day, dayAfter, unixTime } from "../lib/format.js";
import { field, pending, selector } from "../lib/widgets.js";
import { t } from "../lib/words.js";
import { drawTrend } from "./trend-plot.js";

const MAX_SERIES = 16;
const REFRESH_MS = 5000;
const SPANS = {
  600: t("10 min"),
  3600: t("1 h"),
  21600: t("6 h"),
  86400: t("24 h"),
  604800: t("7 days"),
  2592000: t("30 days"),
};
const STATION_FIELDS = {
  "station.lake_m": t("Lake"),
  "station.well_m": t("Well"),
  "station.river_m": t("River"),
  "station.lift_m": t("Level difference"),
  "station.flow_m3_s": t("Pumped flow"),
  "station.power_kw": t("Power"),
  "station.pumps_running": t("Pumps running"),
  "oil.pressure": t("Oil pressure"),
  "vacuum.pressure": t("Vacuum"),
};
const PUMP_FIELDS = {
  flow_m3_s: t("Flow"),
  head_m: t("Head"),
  power_kw: t("Power"),
  current: t("Current"),
  efficiency: t("Efficiency"),
  npsh_margin_m: t("NPSH margin"),
  "bearing.temperature": t("Bearing temperature"),
  vibration: t("Vibration"),
};

const FIRST_SHOWN = ["station.lake_m", "station.river_m", "station.flow_m3_s"];

const chosen = new Map(FIRST_SHOWN.map((name) => [name, STATION_FIELDS[name]]));
const columns = remote(10_000);
const samples = remote(6 * REFRESH_MS);
let pump = station.groups[0].pumps[0];
let spanS = "3600";
let fixed = null; // a period that was zoomed to or picked; otherwise the plot follows the present
let present = { wallS: 0, takenAt: -Infinity };

function show(period, span = spanS) {
  [fixed, spanS] = [period, span];
  redraw();
}

function period() {
  if (performance.now() - present.takenAt > REFRESH_MS)
    present = { wallS: board.state.wall_s, takenAt: performance.now() };
  const [fromS, toS] = fixed ?? [present.wallS - spanS, present.wallS];
  return { from_s: Math.max(0, Math.floor(fromS)), to_s: Math.ceil(toS) + 1 };
}

export function trends() {
  const units = columns("/api/columns");
  if (!units.data) return pending(units);
  const query = { names: [...chosen.keys()].join(","), ...period() };
  const answer = samples(address("/api/trend", query));
  if (answer.data)
    queueMicrotask(() => drawTrend(document.querySelector(".plot"), answer.data, chosen, units.data, show));
  const pickDay = ({ target: { value } }) =>
    show(value ? [unixTime(value), unixTime(dayAfter(value))] : null);
  const pickPump = (event) => {
    pump = event.target.value;
    redraw();
  };
  const pumps = Object.keys(board.state.pumps).map((name) => h("option", { value: name }, name));
  return [
    h(
      "div.toolbar",
      selector({
        label: t("Period"),
        choices: SPANS,
        current: fixed ? null : spanS,
        choose: (span) => show(null, span),
      }),
      field(t("Day"), h("input", { type: "date", value: fixed ? day(fixed[0]) : "", onchange: pickDay })),
      h("span.gap.quiet", t("Drag across the plot to zoom in.")),
      h("a.button", { href: address("/api/samples.csv", query), download: "" }, t("Export CSV")),
    ),
    h(
      "div.trend",
      h(
        "section.card",
        answer.error && pending(answer),
        h("div.plot", { role: "img", "aria-label": t("Trends") }),
      ),
      h(
        "section.card.choices",
        h("fieldset", h("legend", t("Whole station")), boxes(STATION_FIELDS, units.data)),
        h(
          "fieldset",
          h("legend", h("select", { "aria-label": t("Pump"), value: pump, onchange: pickPump }, pumps)),
          boxes(PUMP_FIELDS, units.data, pump),
        ),
      ),
    ),
  ];
}

function boxes(fields, units, owner) {
  return Object.entries(fields).map(([field, label]) => {
    const name = owner ? `${owner}.${field}` : field;
    const checked = chosen.has(name);
    const onchange = () => {
      if (!chosen.delete(name)) chosen.set(name, owner ? `${owner} ${label}` : label);
      redraw();
    };
    const disabled = chosen.size === (checked ? 1 : MAX_SERIES);
    return (
      name in units &&
      h("label", { key: name }, h("input", { type: "checkbox", checked, disabled, onchange }), label)
    );
  });
}
