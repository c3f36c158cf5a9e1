// One pump: its point on the curves, its margins, its sequence and its life so far.

import { board, groupOf, has, remote, station } from "../lib/board.js";
import { h } from "../lib/dom.js";
import { duration, fittingDigits, isKnown, number, perMinute } from "../lib/format.js";
import { REGIONS } from "../lib/names.js";
import { card, facts, pending, reading, signalReading } from "../lib/widgets.js";
import { t } from "../lib/words.js";
import { lamps, pumpLink, stateBadge, why } from "../overview/sequence.js";
import { headChart, npshChart, wearChart } from "./pump-charts.js";

const FLOW_SOURCES = {
  meter: t("by the meter"),
  head: t("from the head"),
  power: t("from the power"),
  levels: t("from the levels"),
};
const INSTRUMENTS = [
  ["speed", t("Speed"), 0, "rpm"],
  ["current", t("Current"), 1, "A"],
  ["power", t("Power"), 0, "kW"],
  ["suction.pressure", t("Suction pressure"), 1, "kPa"],
  ["discharge.pressure", t("Discharge pressure"), 1, "kPa"],
  ["bearing.temperature", t("Bearing temperature"), 1, "°C"],
  ["vibration", t("Vibration"), 1, "mm/s"],
];
const curvesOf = remote();
const wearOf = remote(600_000);

export function pump(argument) {
  const names = Object.keys(board.state.pumps);
  const name = names.find((each) => encodeURIComponent(each) === argument) ?? names[0];
  const view = board.state.pumps[name];
  const curves = curvesOf(`/api/pumps/${encodeURIComponent(name)}/curves`);
  const wear = wearOf(`/api/pumps/${encodeURIComponent(name)}/wear`);
  const tab = (each) =>
    h(
      "a",
      { href: pumpLink(each), "aria-current": each === name && "page" },
      each,
      stateBadge(board.state.pumps[each]),
    );
  return [
    h("nav.tabs", { "aria-label": t("Pumps") }, names.map(tab)),
    h(
      "div.columns",
      card(
        t("{name} on its curves", { name }),
        curves.isCurrent && curves.data
          ? [headChart(curves.data, view), npshChart(curves.data, view)]
          : pending(curves),
      ),
      h(
        "div.panels",
        card(t("Operating point"), duty(view)),
        card(t("Instruments"), instruments(name)),
        card(t("Start sequence"), lamps(view, true), why(name)),
        card(t("Hours and starts"), life(view)),
        wear.isCurrent && wear.data && card(t("Wear"), h("p", wear.data.verdict), wearChart(wear.data)),
      ),
    ),
  ];
}

function duty({ duty: point }) {
  if (!point) return h("p.quiet", t("The pump is not delivering."));
  const flow = perMinute(point.flow_m3_s);
  const isTight = isKnown(point.npsh_margin_m) && point.npsh_margin_m < station.npsh_warn_m;
  const isOutside = point.region === "low" || point.region === "high";
  return facts([
    [
      t("Flow"),
      h("span.quiet", FLOW_SOURCES[point.flow_source]),
      reading(flow, fittingDigits(flow), "m³/min"),
    ],
    [t("Head"), reading(point.head_m, 2, "m")],
    [t("Region"), h("b", { class: isOutside && "abnormal" }, REGIONS[point.region])],
    [t("Shaft power"), reading(point.shaft_kw, fittingDigits(point.shaft_kw), "kW")],
    [t("Efficiency"), reading(100 * point.efficiency, 0, "%")],
    [t("NPSH available"), reading(point.npsh_available_m, 2, "m")],
    [t("NPSH required"), reading(point.npsh_required_m, 2, "m")],
    [t("NPSH margin"), h("span", { class: isTight && "abnormal" }, reading(point.npsh_margin_m, 2, "m"))],
  ]);
}

function instruments(name) {
  const fitted = INSTRUMENTS.filter(([tag]) => has(`${name}.${tag}`));
  if (!fitted.length) return h("p.quiet", t("This pump has no instruments."));
  return facts(
    fitted.map(([tag, label, digits, unit]) => [label, signalReading(`${name}.${tag}`, digits, unit)]),
  );
}

function life(view) {
  const { starts_per_hour } = groupOf(view);
  const hours = (value) => reading(value, 1, "h");
  return facts([
    [t("Starts left this hour"), h("b", `${view.starts_left}/${starts_per_hour}`)],
    [t("Rest still needed"), h("b", duration(view.rest_left_s))],
    [t("Running hours"), hours(view.run_hours)],
    [t("Starts"), h("b", number(view.starts))],
    [t("Energy"), reading(view.energy_kwh, 0, "kWh")],
    [t("Volume"), reading(view.volume_m3, 0, "m³")],
    [t("Outside the preferred region"), hours(view.hours_outside.preferred)],
    [t("Outside the allowed region"), hours(view.hours_outside.allowed)],
    [t("Short of NPSH"), hours(view.hours_outside.npsh)],
  ]);
}
