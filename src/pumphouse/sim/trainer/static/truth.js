// The true state, beside what the instruments claim.

import { redraw } from "/static/lib/board.js";
import { h } from "/static/lib/dom.js";
import { isKnown, number } from "/static/lib/format.js";
import { card, table } from "/static/lib/widgets.js";
import { t } from "/static/lib/words.js";

// For each unit: as it is shown, its factor and digits, and a difference that is more than noise.
const UNITS = {
  m: ["m", 1, 2, 0.01],
  "m3/s": ["m³/min", 60, 1, 0.01],
  degC: ["°C", 1, 1, 1],
  "mm/s": ["mm/s", 1, 1, 0.3],
};
const NOISE_SHARE = 0.03;
let showsAll = false;

const unitOf = ({ unit }) => UNITS[unit] ?? [unit, 1, 1, 1];

function written(reading, value) {
  if (!isKnown(value)) return t("no signal");
  if (typeof value === "boolean") return value ? t("on") : t("off");
  const [unit, factor, digits] = unitOf(reading);
  return `${number(value * factor, digits)} ${unit}`;
}

function lies(reading) {
  if (!isKnown(reading.claimed) || typeof reading.true === "boolean") return reading.claimed !== reading.true;
  const share = reading.unit === "m" ? 0 : NOISE_SHARE * Math.abs(reading.true);
  return Math.abs(reading.claimed - reading.true) > unitOf(reading)[3] + share;
}

export function truth({ readings }) {
  const isMain = ({ unit }) => unit === "m" || unit === "m3/s";
  const shown = readings.filter((reading) => showsAll || isMain(reading) || lies(reading));
  const rows = [...shown.filter(lies), ...shown.filter((reading) => !lies(reading))].map((reading) => [
    reading.tag,
    written(reading, reading.true),
    h("span", { class: lies(reading) && "abnormal" }, written(reading, reading.claimed)),
  ]);
  const toggle = () => {
    showsAll = !showsAll;
    redraw();
  };
  return card(
    t("True state and instruments"),
    table([t("Signal"), t("True"), t("Instrument")], rows, "figures"),
    h("label.field", h("input", { type: "checkbox", checked: showsAll, onchange: toggle }), t("Show every signal")),
  );
}
