// Select, then confirm. The question always appears in the same place, and never covers the emergency stop.

import { post } from "./api.js";
import { board, explain, redraw } from "./board.js";
import { h } from "./dom.js";
import { toast } from "./toast.js";
import { bullets } from "./widgets.js";
import { t } from "./words.js";

const LAPSE_MS = 30_000;
let proposal = null;
let lapse;

/** Sends commands in order, and stops at the first that is refused. */
export async function send(...commands) {
  try {
    for (const command of commands) {
      const { done, text } = await post("/api/commands", command);
      toast(done ? text : t("Refused: {reason}", { reason: text }), done);
      if (!done) return false;
    }
    return true;
  } catch (error) {
    toast(explain(error), false);
    return false;
  }
}

/** `objections` is a function, so that the list stays live while the operator reads it. */
export function propose({ question, detail, commands, objections = () => [], afterwards = () => {} }) {
  proposal = { question, detail, commands, objections, afterwards, note: "", opener: document.activeElement };
  renew();
  toast(null);
  document.querySelector(".confirm").focus();
}

export function withdraw() {
  if (!proposal) return;
  if (document.activeElement.closest(".confirm")) proposal.opener?.focus({ preventScroll: true });
  proposal = null;
  redraw();
}

/** The value that waits for confirmation, if it is for this action and target. */
export function proposed(action, target = "") {
  const command = proposal?.commands.at(-1);
  return command?.action === action && (command.target ?? "") === target ? command.value : undefined;
}

function renew() {
  clearTimeout(lapse);
  lapse = setTimeout(withdraw, LAPSE_MS);
}

async function confirm() {
  const { commands, note, afterwards } = proposal;
  withdraw();
  if (await send(...commands.map((command) => ({ ...command, note })))) afterwards();
}

export function confirmation() {
  if (!proposal || !board.connected) return null;
  const objections = proposal.objections();
  const oninput = (event) => {
    proposal.note = event.target.value;
    renew();
  };
  return h(
    "div.confirm",
    { role: "dialog", "aria-labelledby": "question", tabindex: -1, key: proposal },
    h(
      "div.question",
      h("h2", { id: "question" }, proposal.question),
      proposal.detail && h("p", proposal.detail),
      objections.length > 0 && h("div.objections", h("b", t("Not possible now:")), bullets(objections)),
    ),
    h(
      "div.answers",
      h("input", {
        "aria-label": t("Note for the log"),
        placeholder: t("Note for the log"),
        maxlength: 500,
        oninput,
      }),
      h("button", { onclick: withdraw }, t("Cancel")),
      h("button.primary", { disabled: objections.length > 0, onclick: confirm }, t("Confirm")),
    ),
  );
}

addEventListener("keydown", (event) => event.key === "Escape" && withdraw());
addEventListener("hashchange", withdraw);
