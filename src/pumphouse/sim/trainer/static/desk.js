// The instructor's link to the lesson: its latest state, and orders.

import { get, post } from "/static/lib/api.js";
import { explain, redraw } from "/static/lib/board.js";
import { toast } from "/static/lib/toast.js";

const POLL_MS = 500;
const address = `/api${location.pathname}`;
export const desk = { state: null, error: null };

async function refresh() {
  try {
    Object.assign(desk, { state: await get(address, 10_000), error: null });
  } catch (error) {
    desk.error = explain(error);
  }
  redraw();
}

export async function poll() {
  await refresh();
  setTimeout(poll, POLL_MS);
}

export async function order(action, { target, value, quietly } = {}) {
  try {
    const { done, text } = await post(address, { action, target, value });
    if (!done || !quietly) toast(text, done);
  } catch (error) {
    await refresh();
    if (desk.state?.phase !== "rewinding") toast(explain(error), false); // a long rewind outlasts its request
  }
  await refresh();
}

/** For a form's onsubmit: `send` gets the fields by name. */
export const submitting = (send) => (event) => {
  event.preventDefault();
  send(Object.fromEntries(new FormData(event.target)));
};
