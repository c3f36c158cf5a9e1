// What operators may tune, and who last changed it.

import { board, mayOperate, redraw, remote } from "../lib/board.js";
import { propose, proposed } from "../lib/commands.js";
import { h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { toast } from "../lib/toast.js";
import { card, pending, reading, selector, table } from "../lib/widgets.js";
import { t } from "../lib/words.js";
import { eventTable } from "./events.js";

const CHOICES = {
  auto: t("Automatic"),
  advise: t("Advise only"),
  act: t("Act"),
  protect: t("Lowest peak"),
  economy: t("Economy"),
};
const typed = new Map();
const commands = remote(2000);

export function settings() {
  const rows = Object.entries(board.state.settings).map(([name, setting]) =>
    setting.choices ? wordRow(name, setting) : numberRow(name, setting),
  );
  const log = commands("/api/events?kind=command&limit=500");
  const changes = log.data?.filter(({ event }) => event.code === "set").slice(0, 10);
  return h(
    "div.stack",
    card(t("Settings"), table([t("Setting"), t("Now"), t("Limits"), t("New value")], rows)),
    card(t("Recent changes"), changes ? eventTable(changes) : pending(log)),
  );
}

function change(target, label, value, from, to) {
  propose({
    question: t("{label}: change from {from} to {to}?", { label, from, to }),
    commands: [{ action: "set", target, value }],
    afterwards: () => {
      typed.delete(target);
      redraw();
    },
  });
}

function wordRow(name, { label, value, choices }) {
  const word = (choice) => CHOICES[choice] ?? choice;
  const control = selector({
    label,
    choices: Object.fromEntries(choices.map((choice) => [choice, word(choice)])),
    current: value,
    proposed: proposed("set", name),
    disabled: !mayOperate(),
    choose: (choice) => change(name, label, choice, word(value), word(choice)),
  });
  return [label, h("b", word(value)), "", control];
}

function numberRow(name, { label, value, limits }) {
  const range = t("{low} to {high} m", { low: number(limits[0], 2), high: number(limits[1], 2) });
  const onsubmit = (event) => {
    event.preventDefault();
    // A Japanese keyboard gives full-width digits, and much of Europe writes a decimal comma.
    const text = (typed.get(name) ?? "")
      .normalize("NFKC")
      .trim()
      .replace(/[,。]/, ".")
      .replace(/^[−ー]/, "-");
    const wanted = /^-?\d*\.?\d+$/.test(text) ? Number(text) : NaN;
    if (wanted >= limits[0] && wanted <= limits[1])
      change(name, label, wanted, `${number(value, 2)} m`, `${text} m`);
    else toast(t("{label}: give a number from {range}", { label, range }), false);
  };
  const oninput = (event) => {
    typed.set(name, event.target.value);
    redraw();
  };
  const disabled = !mayOperate();
  const input = h("input", {
    inputmode: "decimal",
    "aria-label": label,
    value: typed.get(name) ?? "",
    disabled,
    oninput,
  });
  return [
    label,
    reading(value, 2, "m"),
    range,
    h("form", { onsubmit }, input, h("button", { disabled }, t("Change"))),
  ];
}
