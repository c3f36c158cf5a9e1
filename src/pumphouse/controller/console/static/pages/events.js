// The event log, newest first.

import { address } from "../lib/api.js";
import { redraw, remote } from "../lib/board.js";
import { h } from "../lib/dom.js";
import { dayAfter, stamp, unixTime } from "../lib/format.js";
import { field, pending, table } from "../lib/widgets.js";
import { t } from "../lib/words.js";

const PAGE_LENGTH = 100;
const KINDS = {
  alarm: t("Alarm"),
  trip: t("Trip"),
  command: t("Command"),
  start: t("Motor start"),
  step: t("Step"),
  group: t("Pair"),
  changeover: t("Changeover"),
  sluice: t("Sluice"),
  system: t("System"),
};
const ALARM_CHANGES = {
  raised: t("Raised"),
  cleared: t("Cleared"),
  acknowledged: t("Acknowledged"),
  shelved: t("Shelved"),
  unshelved: t("Unshelved"),
  suppressed: t("Suppressed"),
};
const filter = { search: "", kind: "", first: "", last: "" };
let pagesBefore = [];
const log = remote(3000);

export function events() {
  const query = {
    search: filter.search,
    kind: filter.kind,
    from_s: filter.first && Math.max(0, unixTime(filter.first)),
    to_s: filter.last && Math.max(1, unixTime(dayAfter(filter.last))),
  };
  const answer = log(
    address("/api/events", { ...query, before: pagesBefore.at(-1) ?? null, limit: PAGE_LENGTH }),
  );
  const turn = (text, possible, pages) => {
    const onclick = () => {
      pagesBefore = pages();
      scrollTo(0, 0);
      redraw();
    };
    return h("button", { disabled: !possible || !answer.isCurrent, onclick }, text);
  };
  const kinds = Object.entries({ "": t("Everything"), ...KINDS }).map(([value, name]) =>
    h("option", { value }, name),
  );
  return [
    h(
      "div.toolbar",
      field(t("Search"), h("input", { type: "search", maxlength: 100, ...bound("search", "oninput") })),
      field(t("Kind"), h("select", bound("kind"), kinds)),
      field(t("From"), h("input", { type: "date", ...bound("first") })),
      field(t("To"), h("input", { type: "date", ...bound("last") })),
      h("span.gap"),
      h("a.button", { href: address("/api/events.csv", query), download: "" }, t("Export CSV")),
    ),
    h("section.card", answer.data ? eventTable(answer.data) : pending(answer)),
    h(
      "div.toolbar",
      turn(t("Newer"), pagesBefore.length > 0, () => pagesBefore.slice(0, -1)),
      turn(t("Older"), answer.data?.length === PAGE_LENGTH, () => [...pagesBefore, answer.data.at(-1).id]),
    ),
  ];
}

function bound(name, when = "onchange") {
  const update = (event) => {
    filter[name] = event.target.value;
    pagesBefore = [];
    redraw();
  };
  return { value: filter[name], [when]: update };
}

export function eventTable(entries) {
  if (!entries.length) return h("p.quiet", t("Nothing was recorded."));
  const row = ({ wall_s, event: { kind, subject, code, text, data } }) => [
    stamp(wall_s),
    kind === "alarm" ? `${KINDS.alarm} · ${ALARM_CHANGES[code]}` : KINDS[kind],
    subject === "station" ? "" : subject,
    [h("span", { class: data.done === false && "abnormal" }, text), data.note && h("q", data.note)],
    [data.user, data.source !== "console" && data.source].filter(Boolean).join(" · "),
  ];
  return table([t("Time"), t("Kind"), t("Subject"), t("What happened"), t("Who")], entries.map(row), "log");
}
