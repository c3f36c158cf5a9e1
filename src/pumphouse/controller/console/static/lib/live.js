// The stream of states. Silence counts as a lost connection, since a pulled cable closes nothing.

import { get } from "./api.js";
import { board, me, redraw, station } from "./board.js";

const SILENCE_MS = 2200;
const RETRY_MS = 1000;
const CHECK_MS = 200;

export function watch(onState) {
  let socket = null;
  let heardAt = performance.now();
  let checkedAt = heardAt;

  function connect() {
    heardAt = performance.now();
    socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/live`);
    socket.onclose = lose;
    socket.onmessage = (message) => {
      heardAt = performance.now();
      board.connected = true;
      onState(JSON.parse(message.data));
    };
  }

  function lose() {
    socket.onclose = socket.onmessage = null;
    socket.close();
    socket = null;
    board.connected = false;
    redraw();
    setTimeout(reconnect, RETRY_MS / 4);
  }

  async function reconnect() {
    try {
      const [layout, who] = await Promise.all([get("/api/station", 3000), get("/api/me", 3000)]);
      if (JSON.stringify(layout) !== JSON.stringify(station)) location.reload();
      Object.assign(me, who);
      connect();
    } catch {
      setTimeout(reconnect, RETRY_MS);
    }
  }

  let excused = false;
  setInterval(() => {
    // If this page was itself held up, messages may be waiting their turn: look once more before judging.
    const now = performance.now();
    excused = !excused && now - checkedAt > 3 * CHECK_MS;
    checkedAt = now;
    if (socket && !excused && now - heardAt > SILENCE_MS) lose();
  }, CHECK_MS);
  connect();
}
