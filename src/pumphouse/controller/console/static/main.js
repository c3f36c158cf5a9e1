import { cover, header } from "./frame.js";
import { board, station } from "./lib/board.js";
import { confirmation } from "./lib/commands.js";
import { h, render } from "./lib/dom.js";
import { watch } from "./lib/live.js";
import { sound } from "./lib/sound.js";
import { toastView } from "./lib/toast.js";
import { t } from "./lib/words.js";
import { overview } from "./overview/overview.js";
import { alarms } from "./pages/alarms.js";
import { events } from "./pages/events.js";
import { pump } from "./pages/pump.js";
import { report } from "./pages/report.js";
import { settings } from "./pages/settings.js";
import { trends } from "./pages/trends.js";

const PAGES = {
  overview: { title: t("Overview"), view: overview },
  pumps: { title: t("Pumps"), view: pump },
  alarms: { title: t("Alarms"), view: alarms },
  trends: { title: t("Trends"), view: trends },
  events: { title: t("Events"), view: events },
  report: { title: t("Daily report"), view: report },
  settings: { title: t("Settings"), view: settings },
};

const part = (id) => document.getElementById(id);
const listeners = [];

function whereAmI() {
  const [name, argument] = location.hash.slice(2).split("/");
  return Object.hasOwn(PAGES, name) ? [name, argument] : ["overview"];
}

// The frame is drawn first, so that no fault in a page can take away the alarms or the emergency stop.
board.draw = () => {
  const { state } = board;
  const [name, argument] = whereAmI();
  const isLive = board.connected && state?.scanning !== false;
  document.title = `${PAGES[name].title} · ${station.name}`;
  document.body.dataset.mark = state?.mark ?? "";
  render(part("header"), header(PAGES, name, isLive));
  render(part("cover"), !isLive && cover());
  part("page").inert = !isLive;
  sound(isLive && state ? (state.bell && "bell") || (state.buzzer && "buzzer") || null : null);
  render(part("dock"), toastView(), confirmation());
  if (state) render(part("page"), h("div", { key: name, class: `${name}-page` }, PAGES[name].view(argument)));
};

addEventListener("hashchange", () => {
  board.draw();
  scrollTo(0, 0);
});
board.draw();
watch((state) => {
  board.state = state;
  board.draw();
  listeners.forEach((listener) => listener(state));
});

if (station.script) {
  const extension = await import(station.script);
  extension.start({ panel: part("extension"), onState: (listener) => listeners.push(listener) });
}
