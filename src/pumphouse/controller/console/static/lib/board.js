// What every page draws from.

import { Unreachable, get, getEventually } from "./api.js";
import { t } from "./words.js";

export const [station, me] = await Promise.all([getEventually("/api/station"), getEventually("/api/me")]);
export const board = { state: null, connected: true, draw: () => {} };

const tags = new Set(station.tags);
export const has = (tag) => tags.has(tag);

const groups = new Map(station.groups.map((group) => [group.name, group]));
export const groupOf = (pump) => groups.get(pump.group);

/** Undefined unless the signal is believed. */
export const signal = (tag) => board.state.signals[tag];

export const mayOperate = () => me.role !== "viewer" && board.state?.mark !== "replay";

export const redraw = () => board.draw();

export const explain = (error) =>
  error instanceof Unreachable ? t("No answer from the controller") : error.message;

/** A function for a page to call as it draws. It fetches when its address changes or its answer grows old. */
export function remote(freshMs = Infinity) {
  const slot = { path: null, data: null, error: null, loading: false, dueAt: 0 };
  async function load(path) {
    slot.loading = true;
    const outcome = await get(path).then(
      (data) => ({ data, error: null, dueAt: performance.now() + freshMs }),
      (error) => ({ data: null, error: explain(error), dueAt: performance.now() + 5000 }),
    );
    Object.assign(slot, outcome, { path, loading: false });
    redraw();
  }
  return (path) => {
    const isCurrent = path === slot.path;
    if (board.connected && !slot.loading && (!isCurrent || performance.now() > slot.dueAt)) load(path);
    return { ...slot, isCurrent };
  };
}
