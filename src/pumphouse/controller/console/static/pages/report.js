// One day on paper: volume, energy, hours, levels and alarms.

import { board, redraw, remote, station } from "../lib/board.js";
import { h } from "../lib/dom.js";
import { clock, day, dayAfter, isKnown, number, stamp } from "../lib/format.js";
import { PRIORITIES } from "../lib/names.js";
import { field, pending, table } from "../lib/widgets.js";
import { t } from "../lib/words.js";

const reports = remote(15_000);
let chosen = null;

function choose(date) {
  chosen = date || null;
  redraw();
}

export function report() {
  const today = day(board.state.wall_s);
  const date = chosen ?? today;
  const answer = reports(`/api/report?day=${date}`);
  return [
    h(
      "div.toolbar",
      field(
        t("Day"),
        h("input", { type: "date", value: date, onchange: (event) => choose(event.target.value) }),
      ),
      h("button", { onclick: () => choose(dayAfter(date, -1)) }, t("Day before")),
      h("button", { disabled: date >= today, onclick: () => choose(dayAfter(date)) }, t("Day after")),
      h("span.gap"),
      h("button.primary", { disabled: !answer.data, onclick: () => print() }, t("Print")),
    ),
    h("article.card.sheet", answer.data ? sheet(answer.data, today) : pending(answer)),
  ];
}

function sheet(data, today) {
  const { statistics, alarms } = data;
  const totals = (name, each) => [
    name,
    number(each.volume_m3),
    number(each.energy_kwh),
    number(each.run_hours, 1),
    ...[each.starts, each.trips, each.alarms].map((count) => number(count)),
  ];
  const alarm = ({ wall_s, event }) => [clock(wall_s), PRIORITIES[event.data.priority], event.text];
  const summary = t("{raised} raised; at most {peak} in ten minutes.", {
    raised: statistics.raised,
    peak: statistics.peak_in_10_min,
  });
  return [
    h("h2", `${station.name} · ${t("Daily report")} · ${data.day}`),
    h(
      "p.quiet",
      t("Times are in {zone}.", { zone: station.timezone }),
      data.day === today &&
        ` ${t("The day is not over: this is as of {time}.", { time: stamp(board.state.wall_s).slice(11, 16) })}`,
    ),
    h("h3", t("Pumps")),
    table(
      [
        t("Pump"),
        t("Volume, m³"),
        t("Energy, kWh"),
        t("Running hours"),
        t("Starts"),
        t("Trips"),
        t("Alarms"),
      ],
      [
        ...Object.entries(data.pumps).map((entry) => totals(...entry)),
        totals(t("Whole station"), data.station),
      ],
      "figures totalled",
    ),
    h("h3", t("Levels")),
    levels(data.levels),
    h("h3", t("Alarms")),
    h("p", summary, statistics.raised > alarms.length && ` ${t("The event log has those not listed here.")}`),
    alarms.length > 0 && table([t("Time"), t("Priority"), t("Alarm")], alarms.map(alarm), "log"),
  ];
}

function levels({ series }) {
  const row = (name, { min, mean, max }) => {
    const summarise = (values, summary) => {
      const known = values.filter(isKnown);
      return number(known.length ? summary(...known) : null, 2);
    };
    const average = (...values) => values.reduce((sum, value) => sum + value) / values.length;
    return [name, summarise(min, Math.min), summarise(mean, average), summarise(max, Math.max)];
  };
  return table(
    [t("Level, m"), t("Lowest"), t("Mean"), t("Highest")],
    [row(t("Lake"), series["station.lake_m"]), row(t("River"), series["station.river_m"])],
    "figures",
  );
}
