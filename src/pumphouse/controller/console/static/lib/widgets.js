// Parts that several pages use.

import { board, signal } from "./board.js";
import { h } from "./dom.js";
import { isKnown, number } from "./format.js";
import { t } from "./words.js";

const DOUBTS = { bad: t("bad signal"), stale: t("stale"), estimated: t("estimated") };

export const card = (title, ...content) => h("section.card", h("h2", title), content);

/** A number and its unit. A doubtful one is marked by pattern and word, as well as colour. */
export function reading(value, digits, unit, doubt = null) {
  return h(
    "span.reading",
    { class: doubt },
    h("b", doubt === "estimated" && "≈", number(value, digits)),
    h("span.unit", ` ${unit}`),
    doubt && h("span.doubt", DOUBTS[doubt]),
  );
}

export const doubtOf = (tag) => (isKnown(signal(tag)) ? null : (board.state.quality[tag] ?? "stale"));

export const signalReading = (tag, digits, unit) => reading(signal(tag), digits, unit, doubtOf(tag));

/** The words for a contact's two states; `normal` is the one that needs no attention, if either does. */
export function contact(tag, whenOn, whenOff, normal = null) {
  if (doubtOf(tag)) return h("span.reading", { class: doubtOf(tag) }, h("span.doubt", DOUBTS[doubtOf(tag)]));
  const isOn = Boolean(signal(tag));
  return h("span", { class: normal !== null && isOn !== normal && "abnormal" }, isOn ? whenOn : whenOff);
}

export function valvePosition(name) {
  const [opened, closed] = [signal(`${name}.opened`), signal(`${name}.closed`)];
  if (!isKnown(opened) || !isKnown(closed)) return "unknown";
  if (opened) return closed ? "contradictory" : "open";
  return closed ? "shut" : "between";
}

/** A row of buttons, of which one is in force and another may be waiting for confirmation. */
export function selector({ label, choices, current, proposed, disabled, choose }) {
  const buttons = Object.entries(choices).map(([value, text]) =>
    h(
      "button",
      {
        type: "button",
        class: value === proposed && "proposed",
        "aria-pressed": value === current,
        disabled,
        onclick: () => choose(value),
      },
      text,
    ),
  );
  return h("div.selector", { role: "group", "aria-label": label }, buttons);
}

/** Rows of [name, value]; a row that is false is left out. */
export const facts = (rows) =>
  h(
    "dl.facts",
    rows.filter(Boolean).map(([name, ...value]) => h("div", h("dt", name), h("dd", ...value))),
  );

export const bullets = (items) =>
  items.length > 0 &&
  h(
    "ul.bullets",
    items.map((item) => h("li", item)),
  );

export const field = (label, control) => h("label.field", h("span", label), control);

export function table(headings, rows, kind = "") {
  const head = h(
    "tr",
    headings.map((heading) => h("th", { scope: "col" }, heading)),
  );
  const body = rows.map((cells) =>
    h(
      "tr",
      cells.map((cell) => h("td", [cell])),
    ),
  );
  return h("table", { class: kind }, h("thead", head), h("tbody", body));
}

/** What to show while a remote() has no answer. */
export const pending = ({ error }) => h("p", { class: error ? "abnormal" : "quiet" }, error ?? t("Loading…"));
