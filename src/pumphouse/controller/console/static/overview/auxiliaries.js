// The sluice, and the small machines that the main pumps depend on.

import { board, has, mayOperate, signal, station } from "../lib/board.js";
import { propose, proposed } from "../lib/commands.js";
import { h } from "../lib/dom.js";
import { POSITIONS } from "../lib/names.js";
import { contact, doubtOf, facts, selector, signalReading, valvePosition } from "../lib/widgets.js";
import { t } from "../lib/words.js";

export function auxiliaries() {
  return h(
    "section.card.auxiliaries",
    has("sluice.open") ? sluice() : h("h2", t("Auxiliaries")),
    facts([
      [t("Mains"), contact("power.ok", t("Present"), t("Failed"), true)],
      has("oil.pressure") && [t("Oil pressure"), oilPressure(), machines(station.oil_pumps)],
      has("oil.cushion.ok") && [
        t("Air cushion"),
        contact("oil.cushion.ok", t("Normal"), t("Too low"), true),
        machines(["compressor"], t("Compressor")),
      ],
      has("vacuum.pressure") && [
        t("Vacuum"),
        signalReading("vacuum.pressure", 0, "kPa abs"),
        machines(station.vacuum_pumps),
      ],
      has("supply.pressure.ok") && [
        t("Water supply"),
        contact("supply.pressure.ok", t("At pressure"), t("No pressure"), signal("supply.run") ? true : null),
        machines(["supply"], t("Pump")),
      ],
      has("bilge.high") && [
        t("Bilge"),
        contact("bilge.high", t("Too high"), t("Normal"), false),
        machines(["bilge"], t("Pump")),
      ],
    ]),
  );
}

function oilPressure() {
  const isLow = !doubtOf("oil.pressure.ok") && !signal("oil.pressure.ok");
  return h("span", { class: isLow && "abnormal" }, signalReading("oil.pressure", 0, "kPa"));
}

function machines(names, label) {
  const chip = (name) => {
    const tag = `${name}.running`;
    const state = doubtOf(tag) ? "unknown" : signal(tag) ? "running" : "stopped";
    const word = { unknown: "?", running: t("on"), stopped: t("off") }[state];
    return h("span.chip", { class: state }, `${label ?? name} ${word}`);
  };
  return h("span.chips", names.map(chip));
}

function sluice() {
  const position = valvePosition("sluice");
  const questions = {
    auto: t("Let the levels work the sluice?"),
    open: t("Open the sluice?"),
    shut: t("Shut the sluice, and keep it shut?"),
  };
  return h(
    "div.heading",
    h("div.tile", h("h2", t("Sluice")), h("b.position", { class: position }, POSITIONS[position])),
    selector({
      label: t("Sluice"),
      choices: { auto: t("Automatic"), open: t("Open"), shut: t("Shut") },
      current: board.state.sluice_mode,
      proposed: proposed("sluice"),
      disabled: !mayOperate(),
      choose: (value) =>
        propose({
          question: questions[value],
          detail: value === "open" && t("Pumps run only while it is shut."),
          commands: [{ action: "sluice", value }],
        }),
    }),
  );
}
