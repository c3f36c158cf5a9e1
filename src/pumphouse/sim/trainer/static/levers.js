// The instructor's levers: faults, weather and snapshots.

import { redraw } from "/static/lib/board.js";
import { h } from "/static/lib/dom.js";
import { number } from "/static/lib/format.js";
import { card, facts, field } from "/static/lib/widgets.js";
import { t } from "/static/lib/words.js";
import { order, submitting } from "./desk.js";
import { elapsed } from "./lesson.js";

const WEATHER = {
  river_m: t("River level, m"),
  rain_mm_h: t("Rain, mm/h"),
  inflow_m3_s: t("Inflow besides rain, m³/s"),
};
let chosenFault = "power-loss";

const numberInput = (name, attributes) => h("input", { name, type: "number", step: "any", ...attributes });

export function faults({ active, planned, catalogue }) {
  const { description, targets, severe, worst } = catalogue[chosenFault];
  const clear = (target, label) => h("button", { onclick: () => order("clear", { target }) }, label);
  const due = ({ at_s, when }) => [at_s > 0 || !when ? elapsed(at_s) : "", when].filter(Boolean).join(", ");
  const inject = ({ target, severity, minutes }) => {
    const parts = [
      chosenFault,
      target && `:${target}`,
      severity && `=${severity}`,
      "@0",
      minutes && `+${60 * minutes}`,
    ];
    order("inject", { target: parts.filter(Boolean).join("") });
  };
  const choose = (event) => {
    chosenFault = event.target.value;
    redraw();
  };
  const options = (names) => names.map((name) => h("option", { value: name }, name));
  return card(
    t("Faults"),
    facts([
      ...[...new Set(active)].map((fault) => [h("span.abnormal", fault), clear(fault, t("Clear"))]),
      ...planned.map((each) => [each.fault, h("span.quiet", due(each)), clear(each.fault, t("Cancel"))]),
    ]),
    active.length + planned.length === 0 && h("p.quiet", t("None is active or planned.")),
    h(
      "form.toolbar",
      { onsubmit: submitting(inject) },
      h("select", { "aria-label": t("Fault"), value: chosenFault, onchange: choose }, options(Object.keys(catalogue))),
      targets[0] !== "" &&
        h("select", { key: chosenFault, name: "target", "aria-label": t("Where") }, options(targets)),
      severe !== null &&
        field(t("Severity"), numberInput("severity", { key: chosenFault, min: 0, max: worst, placeholder: severe })),
      field(t("Minutes"), numberInput("minutes", { min: 0, placeholder: "∞" })),
      h("button.primary", t("Inject")),
    ),
    h("p.quiet", { lang: "en" }, description),
  );
}

export function weather(state) {
  const row = ([key, label]) => [
    label,
    h(
      "form.toolbar",
      { onsubmit: submitting(({ value }) => order(key, { value: Number(value) })) },
      h("b", number(state.weather[key], 2)),
      numberInput("value", { required: true, "aria-label": label }),
      h("button", t("Set")),
    ),
  ];
  return card(
    t("Weather"),
    facts([...Object.entries(WEATHER).map(row), [t("Whole inflow, m³/s"), h("b", number(state.whole_inflow_m3_s, 2))]]),
    h(
      "p.quiet",
      t("A new value is reached in five minutes, and then holds. Rain takes the catchment's lag to arrive."),
    ),
  );
}

export function snapshots(state) {
  const rewind = (value) => order("rewind", { value });
  const restore = (value) => h("button", { onclick: () => order("restore", { value }) }, t("Go back to this"));
  return card(
    t("Snapshots and rewinding"),
    h(
      "form.toolbar",
      { onsubmit: submitting(({ minute }) => rewind(Math.min(60 * minute, state.time_s))) },
      h("button.primary", { type: "button", onclick: () => order("save") }, t("Save a snapshot")),
      field(t("Minute"), numberInput("minute", { required: true, min: 0, max: Math.ceil(state.time_s / 60) })),
      h("button", t("Rewind")),
      h("button", { type: "button", onclick: () => rewind(0) }, t("Back to the briefing")),
    ),
    h("p.quiet", t("Going back first saves the moment that you leave.")),
    facts(state.snapshots.map(({ file, time_s }, index) => [h("b", { title: file }, elapsed(time_s)), restore(index)])),
  );
}
