// What the trainee's and the instructor's pages share.

import { getEventually } from "/static/lib/api.js";
import { h } from "/static/lib/dom.js";
import { language, t } from "/static/lib/words.js";

export const lesson = await getEventually("/api/training");

export const spoken = (wording) => wording[language] || wording.en;

/** Such as "1:05:09". */
export function elapsed(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (value) => String(value).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}:${two(whole % 60)}`;
}

export const progress = (timeS) =>
  h("span.progress", t("{time} of {duration}", { time: elapsed(timeS), duration: elapsed(lesson.duration_s) }));

export function verdict({ score, passed }) {
  return [
    h(
      "b.verdict",
      passed ? t("Passed, with {score} out of 100", { score }) : t("Not passed: {score} out of 100", { score }),
    ),
    h("a.button", { href: "/debrief", target: "_blank", rel: "noreferrer" }, t("Open the debrief")),
    h("a.button", { href: "/debrief", download: "debrief.html" }, t("Save the debrief")),
  ];
}
