// The answer to the operator's last action. A refusal stays until it has been read.

import { redraw } from "./board.js";
import { h } from "./dom.js";
import { t } from "./words.js";

const GOOD_NEWS_MS = 4000;
let shown = null;
let timer;

export function toast(text, done = true) {
  clearTimeout(timer);
  shown = text === null ? null : { text, done };
  if (shown && done) timer = setTimeout(() => toast(null), GOOD_NEWS_MS);
  redraw();
}

export function toastView() {
  const dismiss = h("button", { onclick: () => toast(null) }, t("Close"));
  const message =
    shown && h("div.toast", { class: !shown.done && "refused" }, h("p", shown.text), !shown.done && dismiss);
  return h("div", { role: "status" }, message);
}
