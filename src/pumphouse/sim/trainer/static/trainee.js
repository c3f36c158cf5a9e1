// The trainee's panel, above every page of the console: briefing, hints, field work and the result.

import { post } from "/static/lib/api.js";
import { explain } from "/static/lib/board.js";
import { h, render } from "/static/lib/dom.js";
import { duration } from "/static/lib/format.js";
import { toast } from "/static/lib/toast.js";
import { t } from "/static/lib/words.js";
import { elapsed, lesson, progress, spoken, verdict } from "./lesson.js";

let showsBriefing = false;
let job = "";
let place = "";
let draw = () => {};

async function order(action, target = "") {
  try {
    const { done, text } = await post("/api/training", { action, target });
    toast(text, done);
  } catch (error) {
    toast(explain(error), false);
  }
}

const redrawing = (change) => (event) => {
  change(event.target.value);
  draw();
};

const briefing = () =>
  h(
    "div.briefing",
    h(
      "div.stack",
      lesson.briefing.split(/\n\s*\n/).map((paragraph) => h("p", paragraph)),
    ),
    h(
      "div",
      h("h3", t("Objectives")),
      h(
        "ul.bullets",
        lesson.objectives.map(({ text, limit }) => h("li", text, h("div.quiet", limit))),
      ),
    ),
  );

function fieldWork(state) {
  if (state.job) {
    return h("b.job", t("{job}, {time} left", { job: state.job, time: duration(state.job_left_s) }));
  }
  const option = (value, text) => h("option", { value }, text);
  const places = Object.entries(lesson.jobs[job]?.targets ?? {});
  const isReady = state.phase === "running" && job && (place || places.length === 0);
  const send = () => order(job, place).then(() => ([job, place] = ["", ""]));
  return [
    h(
      "select",
      { "aria-label": t("Field work"), value: job, onchange: redrawing((value) => ([job, place] = [value, ""])) },
      option("", t("Field work…")),
      Object.entries(lesson.jobs).map(([name, { label, minutes }]) =>
        option(name, t("{job} ({minutes} min)", { job: label, minutes })),
      ),
    ),
    places.length > 0 &&
      h(
        "select",
        { key: job, "aria-label": t("Where"), value: place, onchange: redrawing((value) => (place = value)) },
        option("", t("Where…")),
        places.map(([value, text]) => option(value, text)),
      ),
    h("button", { disabled: !isReady, onclick: send }, t("Begin the job")),
  ];
}

function tools(state) {
  if (state.phase === "briefing") {
    return [
      h("span.gap.quiet", t("{trainee}, the clock waits until you begin.", lesson)),
      h("button.primary", { onclick: () => order("begin") }, t("Begin the lesson")),
    ];
  }
  if (state.result) {
    return [h("span.gap"), verdict(state.result), h("button", { onclick: () => order("again") }, t("Try again"))];
  }
  const toggle = redrawing(() => (showsBriefing = !showsBriefing));
  const status = { marking: t("Marking…"), rewinding: t("Rewinding…"), paused: t("Paused") }[state.phase];
  return [
    progress(state.time_s),
    h("span.gap.quiet", status ?? t("{speed}× real time", state)),
    h("div.toolbar", fieldWork(state)),
    lesson.has_hints &&
      h("button", { disabled: state.phase !== "running", onclick: () => order("hint") }, t("Hint (costs points)")),
    h("button", { "aria-pressed": showsBriefing, onclick: toggle }, t("Briefing")),
  ];
}

function panelView(state) {
  const isOpen = state.phase === "briefing" || (showsBriefing && !state.result);
  const hints = isOpen ? state.hints : state.hints.slice(-1);
  const reports = isOpen ? state.reports : state.reports.slice(-1).filter(() => !state.job);
  return h(
    "div.card.lesson",
    h("div.toolbar", h("h2", lesson.title), tools(state)),
    isOpen && briefing(),
    h(
      "div.messages",
      { role: "status" },
      !state.result && hints.map((hint) => h("p", h("b", t("Hint")), spoken(hint))),
      !state.result && reports.map((report) => h("p", h("b", elapsed(report.time_s)), report.text)),
    ),
  );
}

export function start({ panel, onState }) {
  document.head.append(
    Object.assign(document.createElement("link"), { rel: "stylesheet", href: "/static/extension/trainer.css" }),
  );
  onState(({ extension }) => {
    draw = () => render(panel, panelView(extension));
    draw();
  });
}
