import { station } from "../lib/board.js";
import { h } from "../lib/dom.js";
import { automatic } from "./automatic.js";
import { auxiliaries } from "./auxiliaries.js";
import { groupCard } from "./group.js";
import { levels } from "./levels.js";
import { outlook } from "./outlook.js";

export const overview = () => [
  h("div.site", levels(), automatic(), auxiliaries()),
  h("div.groups", station.groups.map(groupCard)),
  outlook(),
];
