// The instructor's page.

import { board } from "/static/lib/board.js";
import { h, render } from "/static/lib/dom.js";
import { PUMP_STATES } from "/static/lib/names.js";
import { toastView } from "/static/lib/toast.js";
import { card, facts, selector, table } from "/static/lib/widgets.js";
import { chooseLanguage, language, t } from "/static/lib/words.js";
import { desk, order, poll } from "./desk.js";
import { elapsed, lesson, progress, spoken, verdict } from "./lesson.js";
import { faults, snapshots, weather } from "./levers.js";
import { truth } from "./truth.js";

const SPEEDS = [1, 2, 5, 10, 20, 60, 120, 300, 600];
const PHASES = {
  briefing: t("At the briefing"),
  running: t("Under way"),
  paused: t("Paused"),
  rewinding: t("Rewinding…"),
  marking: t("Marking…"),
  finished: t("The lesson is over"),
};

function header() {
  const [other, name] = language === "ja" ? ["en", "English"] : ["ja", "日本語"];
  return [
    h("p.mark", t("TRAINING: the instructor's page. Keep it from the trainee.")),
    h(
      "div.top-bar.instructor",
      h("h1", lesson.title),
      h("span.gap", lesson.trainee),
      h("a", { href: "/", target: "_blank", rel: "noreferrer" }, t("The trainee's console")),
      h("button.plain", { lang: other, onclick: () => chooseLanguage(other) }, name),
    ),
    desk.error && h("p.notice.urgent", { role: "alert" }, desk.error),
  ];
}

function time(state) {
  const isRunning = state.phase === "running";
  const quietly = (action, value) => order(action, { value, quietly: true });
  const choices = Object.fromEntries([...SPEEDS, state.speed].map((speed) => [speed, `${speed}×`]));
  const slows = {
    type: "checkbox",
    checked: state.slows_for_alarms,
    onchange: ({ target }) => quietly("slow-for-alarms", Number(target.checked)),
  };
  return h(
    "section.card.toolbar",
    h(
      "button.primary.run",
      { disabled: Boolean(state.result), onclick: () => quietly(isRunning ? "pause" : "resume") },
      isRunning ? t("Pause") : t("Run the clock"),
    ),
    selector({
      label: t("Speed"),
      choices,
      current: String(state.speed),
      choose: (speed) => quietly("speed", Number(speed)),
    }),
    h("label.field", h("input", slows), t("1× while a new alarm waits")),
    h("span.gap"),
    state.result
      ? verdict(state.result)
      : h("b", isRunning && state.slowed ? t("Slowed for an alarm") : PHASES[state.phase]),
    progress(state.time_s),
  );
}

function objectives(state) {
  const row = ({ value, met }, index) => {
    const { text, limit } = lesson.objectives[index];
    return [
      [text, h("div", limit)],
      h("b", value),
      h("span.chip", { class: met && "running" }, met ? t("met so far") : t("not met")),
    ];
  };
  return card(t("Objectives"), state.teaches && h("p", spoken(state.teaches)), facts(state.objectives.map(row)));
}

function timeline(state) {
  const rows = state.timeline
    .toReversed()
    .map(({ time_s, text, who }) => [elapsed(time_s), who === "instructor" ? h("b", text) : text]);
  const pumps = Object.entries(state.pumps).map(([name, is]) =>
    h("span.state", { class: is }, `${name} ${PUMP_STATES[is]}`),
  );
  return card(t("Timeline"), h("p.toolbar", pumps), table([t("Time"), t("What happened")], rows, "timeline"));
}

board.draw = () => {
  const { state } = desk;
  render(document.getElementById("header"), header());
  render(document.getElementById("dock"), toastView());
  if (!state) return;
  const columns = [[faults, weather, snapshots], [truth, objectives], [timeline]];
  render(
    document.getElementById("page"),
    h(
      "div.desk",
      time(state),
      h(
        "div.columns",
        columns.map((cards) =>
          h(
            "div.stack",
            cards.map((view) => view(state)),
          ),
        ),
      ),
    ),
  );
};

document.title = `${t("Instructor")} · ${lesson.title}`;
poll();
