// A pair's pipework as an H, or a lone pump's as one line. Pipes that carry water are drawn full.

import { board, has, signal } from "../lib/board.js";
import { h } from "../lib/dom.js";
import { POSITIONS, PUMP_STATES, groupTitle } from "../lib/names.js";
import { valvePosition } from "../lib/widgets.js";
import { t } from "../lib/words.js";

const [WELL, TEE, RIVER] = [30, 226, 490];
const [UPPER, LOWER] = [34, 126];

export function mimic(group) {
  const isPair = group.pumps.length === 2;
  const height = isPair ? 168 : 78;
  const label = t("Pipework of {name}", { name: groupTitle(group) });
  return h(
    "svg.drawing.mimic",
    { class: !isPair && "lone", viewBox: `0 0 520 ${height}`, role: "img", "aria-label": label },
    isPair ? pair(group) : lone(group),
    bank(0, height, t("Well")),
    bank(RIVER, height, t("To river")),
  );
}

const delivers = (name) => board.state.pumps[name].state === "running";

function pair({ name, pumps: [first, second] }) {
  const inSeries = board.state.groups[name].arrangement === "series";
  const [firstRuns, secondRuns] = [delivers(first), delivers(second)];
  const pipes = [
    [`M${WELL},${UPPER}H${TEE}`, firstRuns, [78, UPPER]],
    [`M${TEE},${UPPER}H${RIVER}`, firstRuns && !inSeries, [462, UPPER]],
    [`M${WELL},${LOWER}H${TEE}`, secondRuns && !inSeries, [190, LOWER]],
    [`M${TEE},${LOWER}H${RIVER}`, secondRuns, [462, LOWER]],
    [`M${TEE},${UPPER}V${LOWER}`, firstRuns && inSeries],
  ];
  return [
    pipes.toSorted((a, b) => a[1] - b[1]).map((row) => pipe(...row)),
    valve(TEE, (UPPER + LOWER) / 2, t("Crossover"), valvePosition(`${name}.crossover`), true),
    valve(116, LOWER, t("Suction"), valvePosition(`${name}.suction`)),
    discharge(first, UPPER),
    discharge(second, LOWER),
    pump(first, 140, UPPER),
    pump(second, 300, LOWER),
  ];
}

function lone({ pumps: [name] }) {
  return [
    pipe(`M${WELL},${UPPER}H${RIVER}`, delivers(name), [462, UPPER]),
    discharge(name, UPPER),
    pump(name, 180, UPPER),
  ];
}

function pipe(d, isLive, arrow) {
  const chevron =
    isLive &&
    arrow &&
    h("path.arrow", { d: `M${arrow[0]},${arrow[1] - 3.5}l5,3.5l-5,3.5m7,-7l5,3.5l-5,3.5` });
  return h("g", h("path.pipe", { class: isLive && "live", d }), chevron);
}

function bank(x, height, name) {
  return [
    h("rect.water", { x, y: 2, width: 30, height: height - 4, rx: 4 }),
    h("text.middle.upright", { x: x + 15, y: height / 2 }, name),
  ];
}

/** A flap valve has no switches, so it is drawn as following its pump. */
function discharge(name, y) {
  if (has(`${name}.discharge.closed`))
    return valve(404, y, t("Discharge"), valvePosition(`${name}.discharge`));
  return valve(404, y, t("Flap valve"), delivers(name) ? "open" : "shut", false, "");
}

function valve(x, y, name, position, isUpright = false, word = POSITIONS[position]) {
  const place = isUpright ? { x: x + 18, y: y + 4 } : { x, y: y + 29, class: "middle" };
  return h(
    "g.valve",
    { class: position },
    h(
      "g",
      { transform: `translate(${x} ${y}) rotate(${isUpright ? 90 : 0})` },
      h("rect", { x: -14, y: -8, width: 28, height: 16 }),
      h("path", { d: "M-14,-11V11L14,-11V11z" }),
      position === "between" && h("path.half", { d: "M-14,-11V11L0,0z" }),
    ),
    h("text", place, `${name} `, h("tspan", word)),
  );
}

function pump(name, x, y) {
  const { state } = board.state.pumps[name];
  const sign = { tripped: "M-9,-9L9,9M9,-9L-9,9", unknown: "M-6,-6a6,6 0 1 1 6,6v4m0,5v2" }[state];
  return h(
    "g.pump",
    { class: [state, signal(`${name}.primed`) && "primed"], transform: `translate(${x} ${y})` },
    h("title", `${name}: ${PUMP_STATES[state]}`),
    h("circle", { r: 21 }),
    sign ? h("path.sign", { d: sign }) : h("path", { d: "M-8,-11L13,0L-8,11z" }),
    h("text.middle.name", { y: 39 }, name.length > 7 ? `…${name.slice(-5)}` : name),
  );
}
