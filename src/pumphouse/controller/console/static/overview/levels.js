// A section through lake, well and river, on one scale of height.

import { board, has, station } from "../lib/board.js";
import { padded, scale, ticks } from "../lib/chart.js";
import { h } from "../lib/dom.js";
import { fittingDigits, isKnown, number, perMinute } from "../lib/format.js";
import { doubtOf, reading } from "../lib/widgets.js";
import { t } from "../lib/words.js";

const [TOP, FLOOR] = [8, 222];
const BASINS = { lake: [34, 220], well: [220, 390], river: [470, 636] };

export function levels() {
  const { state } = board;
  const flow = perMinute(state.flow_m3_s);
  const tile = (name, value, abnormal) =>
    h("div.tile", h("h2", name, abnormal && h("span.abnormal", abnormal)), value);
  const isWellLow = isKnown(state.well_m) && state.well_m <= station.well_alarm_m;
  return h(
    "section.card.levels",
    h(
      "div.tiles",
      tile(t("Lake"), level("lake"), isKnown(state.lake_m) && state.lake_m >= highLake() && t("high")),
      has("well.level") && tile(t("Well"), level("well"), isWellLow && t("low")),
      tile(t("River"), level("river")),
      tile(t("Pumped flow"), reading(flow, fittingDigits(flow), "m³/min", isKnown(flow) ? null : "stale")),
    ),
    section(state),
  );
}

const highLake = () => board.state.settings.high_lake_m?.value ?? station.high_lake_m;

function doubt(name) {
  if (!isKnown(board.state[`${name}_m`])) return doubtOf(`${name}.level`) ?? "bad";
  return board.state.estimated.includes(name) || !has(`${name}.level`) ? "estimated" : null;
}

function level(name) {
  const value = board.state[`${name}_m`];
  if (!has(`${name}.level`))
    return [h("b", "≈"), reading(value, 2, "m"), h("span.quiet", ` ${t("no gauge")}`)];
  return reading(value, 2, "m", doubt(name));
}

function section(state) {
  const centres = station.groups.map((group) => group.centre_m);
  const range = padded([...station.level_range_m, ...centres, state.lake_m, state.river_m], 0.4);
  const y = scale(range, [FLOOR, TOP]);
  const isPumping = state.flow_m3_s > 0;
  const sky = Math.max(TOP + 32, y(station.flood_maximum_m) - 8);
  const crest = y(station.level_range_m[1]);
  return h(
    "svg.drawing",
    { viewBox: "0 0 640 230", role: "img", "aria-label": t("The water levels, to scale") },
    ticks(range).map(([value, text]) => [
      h("path.grid", { d: `M30,${y(value)}H636` }),
      h("text.end", { x: 26, y: y(value) + 4 }, text),
    ]),
    Object.keys(BASINS).map((name) => h("g", water(name, y))),
    h("path.ground", { d: `M34,${FLOOR}H390V${crest + 14}l14,-14h52l14,14V${FLOOR}H636v6H34z` }),
    h("path.screen", { d: `M220,${FLOOR}V${sky + 8}` }),
    limit(38, BASINS.lake[1], t("Flood maximum"), station.flood_maximum_m, y, sky - 22),
    limit(48, BASINS.lake[1], t("High alarm"), highLake(), y, sky),
    limit(232, BASINS.well[1], t("Low alarm"), station.well_alarm_m, y, sky),
    h("path.pipe", { class: isPumping && "live", d: `M376,${FLOOR - 5}V${y(centres[0])}H492V${FLOOR - 5}` }),
    h(
      "g.pump",
      { class: isPumping ? "running" : "stopped", transform: `translate(430 ${y(centres[0])}) scale(.62)` },
      h("circle", { r: 21 }),
      h("path", { d: "M-8,-11L13,0L-8,11z" }),
    ),
  );
}

function water(name, y) {
  const [left, right] = BASINS[name];
  const value = board.state[`${name}_m`];
  if (!isKnown(value)) {
    return h("text.middle.doubtful", { x: (left + right) / 2, y: TOP + 60 }, `? ${t("no signal")}`);
  }
  const isGuess = doubt(name) === "estimated";
  return [
    h("rect.water", {
      class: isGuess && "guess",
      x: left,
      y: y(value),
      width: right - left,
      height: FLOOR - y(value),
    }),
    h("path.surface", { class: isGuess && "guess", d: `M${left},${y(value)}H${right}` }),
  ];
}

/** The name stands clear of the water, on a staff that rises from the line. */
function limit(left, right, name, levelM, y, nameY) {
  return [
    h("path.limit", { d: `M${left},${nameY - 10}V${y(levelM)}H${right}` }),
    h("text.small", { x: left + 4, y: nameY }, `${name} ${number(levelM, 2)}`),
  ];
}
