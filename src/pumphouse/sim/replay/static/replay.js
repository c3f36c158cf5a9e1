// The transport controls, above every page of the console.

import { getEventually, post } from "/static/lib/api.js";
import { explain } from "/static/lib/board.js";
import { h, render } from "/static/lib/dom.js";
import { stamp } from "/static/lib/format.js";
import { toast } from "/static/lib/toast.js";
import { selector } from "/static/lib/widgets.js";
import { t } from "/static/lib/words.js";

const SPEEDS = { 1: "1×", 10: "10×", 60: "60×", 600: "600×" };
const period = await getEventually("/api/replay");
const { events } = period;
const options = events.map((event, index) => h("option", { value: index }, `${stamp(event.wall_s)}  ${event.text}`));
let wallS = period.from_s;
let draggedS = null;
let shown = null; // the event stepped to, which tells apart several at one moment
let orders = Promise.resolve();

/** One at a time, so that quick presses each start from where the last one ended. */
function order(makeOrder) {
  orders = orders
    .then(() => post("/api/replay", makeOrder()))
    .then(
      (answer) => (wallS = answer.wall_s),
      (error) => toast(explain(error), false),
    );
  return orders;
}

function seek(target) {
  shown = null;
  return order(() => ({ action: "seek", value: Math.min(period.to_s, Math.max(period.from_s, target())) }));
}

function show(index) {
  if (!events[index]) return;
  shown = index;
  order(() => ({ action: "show", value: events[index].wall_s }));
}

const latestEvent = () => shown ?? events.findLastIndex((event) => event.wall_s <= wallS);

function controls({ paused, extension }) {
  const [small, large] = [period.spacing_s, period.spacing_s < 60 ? 60 : 10 * period.spacing_s];
  const length = (s) => (s % 60 ? t("{s} s", { s }) : t("{minutes} min", { minutes: s / 60 }));
  const step = (byS) =>
    h("button", { onclick: () => seek(() => wallS + byS) }, byS < 0 ? "−" : "+", length(Math.abs(byS)));
  const playOrPause = () => {
    shown = null;
    order(() => ({ action: paused ? "play" : "pause" }));
  };
  const slider = h("input", {
    type: "range",
    "aria-label": t("Time"),
    min: Math.floor(period.from_s),
    max: Math.ceil(period.to_s),
    value: Math.round(draggedS ?? wallS),
    oninput: ({ target }) => (draggedS = Number(target.value)),
    onchange: ({ target: { value } }) => seek(() => Number(value)).then(() => (draggedS = null)),
  });
  const choose = (speed) => order(() => ({ action: "speed", value: Number(speed) }));
  const latest = latestEvent();
  return h(
    "div.card.replay",
    h(
      "div.toolbar",
      h("button.primary.play", { onclick: playOrPause }, paused ? t("Play") : t("Pause")),
      [-large, -small, small, large].map(step),
      selector({ label: t("Speed"), choices: SPEEDS, current: String(extension.speed), choose }),
      slider,
      h("b", stamp(draggedS ?? wallS)),
    ),
    h(
      "div.toolbar",
      h("button", { disabled: latest < 1, onclick: () => show(latestEvent() - 1) }, t("Previous event")),
      h("button", { disabled: latest === events.length - 1, onclick: () => show(latestEvent() + 1) }, t("Next event")),
      h(
        "select",
        { "aria-label": t("Events"), value: latest, onchange: ({ target }) => show(Number(target.value)) },
        h("option", { value: -1, disabled: true }, t("{count} events in this period", { count: events.length })),
        options,
      ),
      period.is_cut_short && h("span.quiet", t("Later events are not listed; open a shorter period.")),
    ),
    extension.silent_since_s &&
      h(
        "p.abnormal",
        t("Nothing was recorded at this time. The picture is from {time}.", { time: stamp(extension.silent_since_s) }),
      ),
  );
}

export function start({ panel, onState }) {
  document.head.append(
    Object.assign(document.createElement("link"), { rel: "stylesheet", href: "/static/extension/replay.css" }),
  );
  onState((state) => {
    wallS = state.wall_s;
    render(panel, controls(state));
  });
}
