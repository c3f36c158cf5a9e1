// One pair or lone pump: its mimic, its handle and mode, and its pumps' progress.

import { board, mayOperate } from "../lib/board.js";
import { propose, proposed } from "../lib/commands.js";
import { h } from "../lib/dom.js";
import { ARRANGEMENTS, MODES, groupTitle } from "../lib/names.js";
import { selector } from "../lib/widgets.js";
import { t } from "../lib/words.js";
import { mimic } from "./mimic.js";
import { pumpStatus } from "./sequence.js";

const SHORT_NAME = 5;
const MODE_DETAILS = {
  auto: t("Level control will start and stop it."),
  manual: t("It will follow the handle alone. Level control will not start it."),
  local: t("The local panel will have it."),
  out_of_service: t("It will stop, and nothing will start it."),
};

export function groupCard(group) {
  const view = board.state.groups[group.name];
  const isTripped = group.pumps.some((name) => board.state.pumps[name].latched);
  return h(
    "section.card.group",
    { class: isTripped && "tripped", "aria-label": groupTitle(group) },
    h("div.heading", h("h2", groupTitle(group)), h("span.doing", { title: view.doing }, view.doing)),
    mimic(group),
    h("div.controls", h("span", t("Handle")), handle(group, view), h("span", t("Mode")), mode(group, view)),
    group.pumps.map(pumpStatus),
  );
}

function handle(group, view) {
  const [first, second] = group.pumps;
  const name = groupTitle(group);
  const namesFit = group.pumps.every((pump) => pump.length <= SHORT_NAME);
  const singles = namesFit ? { first, second } : { first: t("First"), second: t("Second") };
  const choices = second
    ? { stop: t("Stop"), ...singles, ...ARRANGEMENTS }
    : { stop: t("Stop"), first: t("Run") };
  const questions = {
    stop: t("{name}: stop?", { name }),
    first: second ? t("{name}: run {pump} alone?", { name, pump: first }) : t("{name}: start?", { name }),
    second: t("{name}: run {pump} alone?", { name, pump: second }),
    parallel: t("{name}: run both pumps in parallel?", { name }),
    series: t("{name}: run both pumps in series?", { name }),
  };
  function choose(value) {
    const isAutomatic = view.mode === "auto";
    const takeOver =
      isAutomatic && value !== "stop" ? [{ action: "mode", target: group.name, value: "manual" }] : [];
    propose({
      question: questions[value],
      detail: isAutomatic && t("This also takes it from automatic to manual, until you hand it back."),
      commands: [...takeOver, { action: "handle", target: group.name, value }],
      objections: () => board.state.groups[group.name].refusals[value] ?? [],
    });
  }
  return selector({
    label: t("Handle"),
    choices,
    current: view.handle,
    proposed: proposed("handle", group.name),
    disabled: !mayOperate(),
    choose,
  });
}

function mode(group, view) {
  return selector({
    label: t("Mode"),
    choices: MODES,
    current: view.mode,
    proposed: proposed("mode", group.name),
    disabled: !mayOperate(),
    choose: (value) =>
      propose({
        question: t("{name}: change the mode to {mode}?", { name: groupTitle(group), mode: MODES[value] }),
        detail: MODE_DETAILS[value],
        commands: [{ action: "mode", target: group.name, value }],
      }),
  });
}
