// The planner's outlook: what it asks for, why, and the lake it expects.

import { board, remote } from "../lib/board.js";
import { chart, legend, padded } from "../lib/chart.js";
import { h } from "../lib/dom.js";
import { number, stamp } from "../lib/format.js";
import { ARRANGEMENTS } from "../lib/names.js";
import { facts, pending } from "../lib/widgets.js";
import { t } from "../lib/words.js";

const OBJECTIVES = { protect: t("Lowest peak"), economy: t("Economy") };
const latest = remote();

export function outlook() {
  const { outlook_number } = board.state;
  if (outlook_number === null) return null;
  const answer = latest(`/api/outlook?number=${outlook_number}`);
  const plan = answer.data;
  return h(
    "section.card.outlook",
    h("div", h("h2", t("Look-ahead")), plan ? summary(plan) : pending(answer)),
    plan?.times_s.length > 1 && h("div", levelChart(plan), key()),
  );
}

function summary({ objective, acting, reason, asks, lake_m, level_control_m }) {
  const peak = (levels) => `${number(Math.max(...levels), 2)} m`;
  const request = asks
    ? t("Pumps: {count}, {arrangement}", { count: asks.pumps, arrangement: ARRANGEMENTS[asks.arrangement] })
    : t("Level control");
  return [
    h("p.reason", reason),
    facts([
      [t("Objective"), OBJECTIVES[objective]],
      [t("Authority"), acting ? t("Acting") : t("Advising only")],
      [t("Asks for now"), request],
      asks && [t("Not below"), `${number(asks.floor_m, 2)} m`],
      lake_m.length > 0 && [t("Peak with the plan"), peak(lake_m)],
      level_control_m.length > 0 && [t("Peak under level control"), peak(level_control_m)],
    ]),
  ];
}

const key = () =>
  legend(
    ["main", t("Lake with the plan")],
    ["second", t("Lake under level control")],
    ["bar", t("Pumps in parallel")],
    ["bar series", t("Pumps in series")],
  );

function levelChart({ times_s, lake_m, level_control_m, pumps, arrangement }) {
  const xRange = [times_s[0], times_s.at(-1)];
  const [low, high] = padded([...lake_m, ...level_control_m], 0.05);
  const stepS = 3600 * ([1, 3, 6, 12, 24].find((hours) => xRange[1] - xRange[0] < 9 * hours * 3600) ?? 48);
  const xTicks = [];
  for (let timeS = Math.ceil(xRange[0] / 3600) * 3600; timeS <= xRange[1]; timeS += stepS) {
    xTicks.push([timeS, stamp(timeS).slice(5, 16)]);
  }
  const most = Math.max(1, ...pumps);
  const changes = pumps.flatMap((count, i) =>
    count === pumps[i - 1] && arrangement[i] === arrangement[i - 1] ? [] : i,
  );
  const bar = ({ x, bottom }, index, next) => {
    const [left, right] = [x(times_s[index]), x(times_s[next] ?? xRange[1])];
    const height = 14 + (26 * pumps[index]) / most;
    return [
      h("rect.bar", { class: arrangement[index], x: left, y: bottom - height, width: right - left, height }),
      right - left > 12 && h("text.middle", { x: (left + right) / 2, y: bottom - 4 }, pumps[index]),
    ];
  };
  return chart({
    label: t("The predicted lake level"),
    width: 960,
    height: 220,
    xRange,
    yRange: [low - (high - low) * 0.35, high],
    xTicks,
    yTitle: t("Lake, m"),
    draw: (axes) => [
      changes.map((index, i) => pumps[index] > 0 && bar(axes, index, changes[i + 1])),
      level_control_m.length > 0 && h("path.second", { d: axes.path(times_s, level_control_m) }),
      h("path.main", { d: axes.path(times_s, lake_m) }),
    ],
  });
}
