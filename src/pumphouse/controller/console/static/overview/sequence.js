// One pump's state, its nine lamps, and why it is waiting or cannot start.

import { board, groupOf, mayOperate } from "../lib/board.js";
import { propose } from "../lib/commands.js";
import { h } from "../lib/dom.js";
import { duration, fittingDigits, isKnown, perMinute } from "../lib/format.js";
import { PUMP_STATES } from "../lib/names.js";
import { bullets, reading } from "../lib/widgets.js";
import { t } from "../lib/words.js";

export const pumpLink = (name) => `#/pumps/${encodeURIComponent(name)}`;

export const stateBadge = ({ state }) => h("span.state", { class: state }, PUMP_STATES[state]);

export function pumpStatus(name) {
  const pump = board.state.pumps[name];
  const flow = perMinute(pump.duty?.flow_m3_s);
  return h(
    "div.pump-status",
    { role: "group", "aria-label": name },
    h(
      "div.summary",
      h("a", { href: pumpLink(name) }, name),
      stateBadge(pump),
      lamps(pump),
      h("span.flow", isKnown(flow) && reading(flow, fittingDigits(flow), "m³/min")),
    ),
    why(name),
  );
}

export function lamps(pump, named = false) {
  const lamp = ([number, name]) => {
    const isCurrent = number === pump.lamp;
    return h(
      "li",
      { class: number < pump.lamp && "lit", "aria-current": isCurrent && "step", title: name },
      h("span.lamp", number),
      h("span", { class: !named && "unseen" }, name),
    );
  };
  return h(
    "ol.lamps",
    { class: named && "named", "aria-label": t("Start sequence") },
    groupOf(pump).lamps.map(lamp),
  );
}

export function why(name) {
  const pump = board.state.pumps[name];
  const isBusy = pump.state === "starting" || pump.state === "stopping";
  const isAtRest = pump.state === "stopped" || pump.state === "tripped";
  const isResting = isAtRest && pump.rest_left_s > 0 && !pump.missing.length;
  const reset = () =>
    propose({
      question: t("Reset {name}?", { name }),
      detail: t("Mend the cause first. In automatic, it may then start by itself."),
      commands: [{ action: "reset", target: name }],
    });
  const timeLeft =
    isKnown(pump.time_left_s) && t("{time} left at most", { time: duration(pump.time_left_s) });
  return h(
    "div.why",
    pump.latched &&
      h(
        "div.latched",
        h("b", pump.latched),
        h("button", { disabled: !mayOperate(), onclick: reset }, t("Reset")),
      ),
    isBusy && h("p.heading", h("b", pump.doing), h("span.time-left", timeLeft)),
    isBusy && reasons(t("Waiting for"), pump.waiting_for),
    isAtRest && reasons(t("Cannot start"), pump.missing),
    isResting && h("p.quiet", t("The motor rests for {time} more", { time: duration(pump.rest_left_s) })),
  );
}

const reasons = (title, items) =>
  items.length > 0 && h("div.reasons", h("span.quiet", title), bullets(items));
