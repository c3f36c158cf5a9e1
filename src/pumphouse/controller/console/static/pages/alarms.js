// The alarm list, in the order the logic gives it: first-out on top.

import { board, mayOperate } from "../lib/board.js";
import { propose, send } from "../lib/commands.js";
import { h } from "../lib/dom.js";
import { duration, recent, wallTime } from "../lib/format.js";
import { PRIORITIES } from "../lib/names.js";
import { bullets, facts } from "../lib/widgets.js";
import { t } from "../lib/words.js";

const SHAPES = { urgent: "■", high: "▲", low: "◆" };
const SHELF_HOURS = [1, 8];

export const priorityBadge = ({ priority }) =>
  h(
    "span.priority",
    { class: priority },
    h("span", { "aria-hidden": true }, SHAPES[priority]),
    PRIORITIES[priority],
  );

const button = (text, onclick, kind) => h("button", { class: kind, disabled: !mayOperate(), onclick }, text);

export function alarms() {
  const all = board.state.alarms;
  const shown = all.filter((alarm) => alarm.shelved_until_s === null);
  const shelved = all.filter((alarm) => alarm.shelved_until_s !== null);
  const reset = () =>
    propose({
      question: t("Reset the emergency stop and every trip?"),
      detail: t("Mend the cause first. In automatic, it may then start by itself."),
      commands: [{ action: "reset" }],
    });
  return [
    h(
      "div.toolbar",
      h("h2", t("Alarms")),
      button(t("Acknowledge all"), () => send({ action: "acknowledge" })),
      button(t("Reset all"), reset),
    ),
    h("div.stack", shown.length ? shown.map(alarmCard) : h("p.card.quiet", t("No alarms"))),
    shelved.length > 0 && h("div.stack", h("h2", t("Shelved")), shelved.map(alarmCard)),
  ];
}

function alarmCard(alarm) {
  const isShelved = alarm.shelved_until_s !== null;
  const condition = [
    alarm.active ? t("Active") : t("Back to normal"),
    alarm.acknowledged ? t("Acknowledged") : t("Not acknowledged"),
    isShelved && t("Returns in {time}", { time: duration(alarm.shelved_until_s - board.state.now_s) }),
  ];
  return h(
    "article.card.alarm",
    { key: alarm.id, class: [!isShelved && alarm.priority, !alarm.acknowledged && !isShelved && "fresh"] },
    h(
      "div",
      h(
        "div.title",
        priorityBadge(alarm),
        alarm.first_out && h("span.chip.running", t("First out")),
        h("h3", alarm.text),
      ),
      h("p.quiet", [recent(wallTime(alarm.raised_at_s)), ...condition.filter(Boolean)].join(" · ")),
      facts([
        [t("What to do"), h("b", alarm.action)],
        [t("Likely cause"), alarm.cause],
        alarm.consequences.length > 0 && [t("Followed by"), bullets(alarm.consequences)],
      ]),
    ),
    h("div.actions", actions(alarm, isShelved)),
  );
}

function actions({ id: target, text, acknowledged, can_shelve }, isShelved) {
  if (isShelved) return button(t("Unshelve"), () => send({ action: "unshelve", target }));
  const shelve = (hours) => () =>
    propose({
      question: t("Shelve this alarm for {hours} h?", { hours }),
      detail: text,
      commands: [{ action: "shelve", target, value: hours * 3600 }],
    });
  return [
    !acknowledged && button(t("Acknowledge"), () => send({ action: "acknowledge", target }), "primary"),
    can_shelve && SHELF_HOURS.map((hours) => button(t("Shelve {hours} h", { hours }), shelve(hours))),
  ];
}
