// What automatic mode is doing and will do next, and the level difference against the changeover band.

import { board, mayOperate, station } from "../lib/board.js";
import { scale } from "../lib/chart.js";
import { propose, proposed } from "../lib/commands.js";
import { h } from "../lib/dom.js";
import { isKnown, number } from "../lib/format.js";
import { ARRANGEMENTS } from "../lib/names.js";
import { bullets, reading, selector } from "../lib/widgets.js";
import { t } from "../lib/words.js";

export function automatic() {
  const { state } = board;
  const running = Object.values(state.pumps).filter((pump) => pump.state === "running").length;
  const isIdle = Object.values(state.groups).every((group) => group.mode !== "auto");
  return h(
    "section.card.automatic",
    station.groups.some((group) => group.pumps.length === 2) && changeover(state),
    h(
      "div.heading",
      h("h2", t("Automatic control")),
      h("span", t("{wanted} wanted, {running} running", { wanted: state.pumps_wanted, running })),
    ),
    isIdle && h("p.abnormal", t("No pump is in automatic, so none will start by itself.")),
    bullets(state.next_actions),
  );
}

function changeover(state) {
  const questions = {
    parallel: t("Change the automatic pairs over to parallel?"),
    series: t("Change the automatic pairs over to series?"),
  };
  const detail = t("Running pairs stop, realign and restart, one at a time.");
  const isAutomatic = state.settings.changeover?.value === "auto" || state.plan !== null;
  const isGuess = state.estimated.includes("lake") || state.estimated.includes("river");
  return h(
    "div.changeover",
    h(
      "div.heading",
      h(
        "div.tile",
        h("h2", t("Level difference")),
        reading(state.lift_m, 2, "m", isKnown(state.lift_m) ? isGuess && "estimated" : "stale"),
      ),
      h(
        "div.tile.arrangement",
        h("h2", isAutomatic ? t("Changeover: automatic") : t("Changeover: by you")),
        selector({
          label: t("Arrangement of the automatic pairs"),
          choices: ARRANGEMENTS,
          current: state.arrangement,
          proposed: proposed("changeover"),
          disabled: !mayOperate() || isAutomatic,
          choose: (value) =>
            propose({ question: questions[value], detail, commands: [{ action: "changeover", value }] }),
        }),
      ),
    ),
    band(state),
    state.advised !== state.arrangement &&
      h("p.abnormal", t("The levels call for: {arrangement}", { arrangement: ARRANGEMENTS[state.advised] })),
  );
}

function band({ settings, lift_m }) {
  const [low, high] = [settings.parallel_below_m?.value, settings.series_above_m?.value];
  if (!isKnown(low) || !isKnown(high)) return null;
  const x = scale([Math.min(0, low), 2 * high], [8, 412]);
  return h(
    "svg.drawing.band",
    {
      viewBox: "0 0 420 54",
      role: "img",
      "aria-label": t("The level difference against the changeover band"),
    },
    h("rect.track", { x: 8, y: 14, width: 404, height: 20, rx: 3 }),
    h("rect.dead-band", { x: x(low), y: 14, width: x(high) - x(low), height: 20 }),
    h("text", { x: 16, y: 28 }, ARRANGEMENTS.parallel),
    h("text.end", { x: 404, y: 28 }, ARRANGEMENTS.series),
    h("text.end", { x: x(low), y: 49 }, number(low, 2)),
    h("text", { x: x(high), y: 49 }, `${number(high, 2)} m`),
    isKnown(lift_m) && h("path.pointer", { d: `M${x(lift_m)},14l-7,-12h14l-7,12v20` }),
  );
}
