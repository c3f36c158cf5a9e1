// Numbers, and times in the station's zone, wherever the browser may be.

import { board, station } from "./board.js";
import { t } from "./words.js";

export const NO_VALUE = "–";
export const isKnown = (value) => value !== null && value !== undefined;
export const perMinute = (flowPerSecond) => (isKnown(flowPerSecond) ? flowPerSecond * 60 : null);

const formats = [0, 1, 2, 3].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

export function number(value, digits = 0) {
  return isKnown(value)
    ? formats[digits]
        .format(value)
        .replace(/^-(?=[0.]+$)/, "")
        .replace("-", "−")
    : NO_VALUE;
}

/** Small stations need a decimal that would be noise at a large one. */
export const fittingDigits = (value) => (value && Math.abs(value) < 100 ? 1 : 0);

export function duration(seconds) {
  const whole = Math.max(0, Math.ceil(seconds));
  if (whole < 60) return t("{s} s", { s: whole });
  if (whole < 3600) return t("{m} min {s} s", { m: Math.floor(whole / 60), s: whole % 60 });
  return t("{h} h {m} min", { h: Math.floor(whole / 3600), m: Math.floor((whole % 3600) / 60) });
}

const local = new Intl.DateTimeFormat("sv-SE", {
  timeZone: station.timezone,
  dateStyle: "short",
  timeStyle: "medium",
});

/** Such as "2026-10-12 21:05:09". */
export const stamp = (unixS) => local.format(unixS * 1000);
export const day = (unixS) => stamp(unixS).slice(0, 10);
export const clock = (unixS) => stamp(unixS).slice(11);

/** The time alone, if it is today's. */
export const recent = (unixS) => (day(unixS) === day(board.state.wall_s) ? clock(unixS) : stamp(unixS));

/** The Unix time of a moment on the logic's clock. */
export const wallTime = (logicS) => board.state.wall_s + logicS - board.state.now_s;

/** The inverse of stamp(); the time of day may be cut short or left out. */
export function unixTime(text) {
  const asUtc = (written) => {
    const [year, month, ...rest] = written.split(/[-T :]/).map(Number);
    return Date.UTC(year, month - 1, ...rest) / 1000;
  };
  const offsetS = (unixS) => asUtc(stamp(unixS)) - unixS;
  const wanted = asUtc(text);
  return wanted - offsetS(wanted - offsetS(wanted));
}

export function dayAfter(date, days = 1) {
  return new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);
}
