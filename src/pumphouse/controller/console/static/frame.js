// What surrounds every page: the banner, the navigation, the emergency stop and the foremost alarm.

import { board, mayOperate, me, station } from "./lib/board.js";
import { propose, send, withdraw } from "./lib/commands.js";
import { h } from "./lib/dom.js";
import { clock, day, recent, stamp, wallTime } from "./lib/format.js";
import { isAudible, toggleSound } from "./lib/sound.js";
import { chooseLanguage, language, t } from "./lib/words.js";
import { priorityBadge } from "./pages/alarms.js";

const SESSION_WARNING_S = 1800;
const MARKS = {
  demo: t("DEMO: the plant is simulated"),
  "watch-only": t("WATCH ONLY: no output reaches the plant"),
  training: t("TRAINING: this is not the real station"),
  replay: t("REPLAY: this is a recording of the past"),
};

export function header(pages, current, isLive) {
  const { state } = board;
  const link = ([name, { title }]) =>
    h("a", { href: `#/${name}`, "aria-current": name === current && "page" }, title);
  return [
    state?.mark && h("p.mark", MARKS[state.mark], state.paused && h("b", t("Paused"))),
    h(
      "div.top-bar",
      h("h1", station.name),
      h("nav", { "aria-label": t("Pages") }, Object.entries(pages).map(link)),
      h("div.tools", state && time(state.wall_s), languageButton(), account()),
      h("button.emergency", { disabled: !mayOperate(), onclick: emergencyStop }, t("EMERGENCY STOP")),
    ),
    state && isLive && alarmStrip(state),
    state?.emergency_stop && isLive && emergencyNotice(),
    sessionNotice(),
  ];
}

export function cover() {
  const { state, connected } = board;
  return h(
    "div.cover",
    { role: "alert" },
    h(
      "div",
      h("h2", connected ? t("The controller is not scanning") : t("Connection lost")),
      h("p", t("Nothing on this page is live. In an emergency, use the stop button on the local panel.")),
      state && !connected && h("p", t("Last heard at {time}. Reconnecting…", { time: stamp(state.wall_s) })),
    ),
  );
}

function emergencyStop() {
  send({ action: "emergency_stop" });
  withdraw();
}

const time = (nowS) => h("time", { title: station.timezone }, h("span", day(nowS)), " ", h("b", clock(nowS)));

function languageButton() {
  const [other, name] = language === "ja" ? ["en", "English"] : ["ja", "日本語"];
  return h("button.plain", { lang: other, onclick: () => chooseLanguage(other) }, name);
}

function account() {
  if (me.expires_s === null) return null;
  const role = { viewer: t("viewer"), operator: t("operator"), engineer: t("engineer") }[me.role];
  return h(
    "form",
    { method: "post", action: "/sign-out" },
    h("span.who", h("b", me.name), h("span", role)),
    h("button.plain", t("Sign out")),
  );
}

function alarmStrip(state) {
  const shown = state.alarms.filter((alarm) => alarm.shelved_until_s === null);
  const fresh = shown.filter((alarm) => !alarm.acknowledged);
  const foremost = fresh[0] ?? shown[0];
  const acknowledge = () => send({ action: "acknowledge", target: foremost.id });
  const shelved = state.alarms.length - shown.length;
  return h(
    "div.alarm-strip",
    { class: [foremost?.priority, fresh.length > 0 && "fresh"] },
    h(
      "div.foremost",
      { role: "alert" },
      foremost
        ? [priorityBadge(foremost), h("a", { href: "#/alarms" }, foremost.text)]
        : h("span.quiet", t("No alarms")),
    ),
    foremost && h("time", recent(wallTime(foremost.raised_at_s))),
    shown.length > 1 && h("a", { href: "#/alarms" }, t("{count} more", { count: shown.length - 1 })),
    shelved > 0 && h("a", { href: "#/alarms" }, t("{count} shelved", { count: shelved })),
    fresh.length > 0 &&
      h(
        "button.primary",
        { key: foremost.id, disabled: !mayOperate(), onclick: acknowledge },
        t("Acknowledge"),
      ),
    h(
      "button.sound",
      { class: !isAudible() && "off", onclick: toggleSound },
      isAudible() ? t("Sound is on") : t("Sound is off"),
    ),
  );
}

function emergencyNotice() {
  const question = t("Reset the emergency stop and every trip?");
  const detail = t("Check first that people are clear of the machines.");
  const reset = () => propose({ question, detail, commands: [{ action: "reset" }] });
  return h(
    "div.notice.urgent",
    h("b", t("Emergency stop: no pump can start until it is reset.")),
    h("button", { disabled: !mayOperate(), onclick: reset }, t("Reset")),
  );
}

function sessionNotice() {
  if (me.expires_s === null || me.expires_s - Date.now() / 1000 > SESSION_WARNING_S) return null;
  return h(
    "div.notice",
    t("Your session ends at {time}.", { time: clock(me.expires_s) }),
    h("a", { href: "/sign-in" }, t("Sign in again")),
  );
}
