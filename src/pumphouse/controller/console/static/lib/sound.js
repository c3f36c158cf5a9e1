// The bell is struck fast and high, and rings on; the buzzer is a low, flat, slow rasp.

import { redraw } from "./board.js";

const BAR_S = 2;
let context = null; // browsers allow sound only once the page has been touched
let muted = false;
let playing = { name: null, source: null };

const WAVES = {
  bell(timeS) {
    const sinceStrikeS = timeS % 0.25;
    const partial = (hertz) => Math.sin(2 * Math.PI * hertz * sinceStrikeS);
    return 0.3 * Math.exp(-14 * sinceStrikeS) * (partial(1320) + 0.6 * partial(2090) + 0.3 * partial(3560));
  },
  buzzer: (timeS) => (timeS < 0.8 ? 0.4 * (((timeS * 190) % 1) - 0.5) : 0),
};

export const isAudible = () => context !== null && !muted;

export function toggleSound() {
  muted = isAudible();
  wake();
}

/** "bell", "buzzer" or null. */
export function sound(wanted) {
  const name = isAudible() ? wanted : null;
  if (name === playing.name) return;
  playing.source?.stop();
  playing = { name, source: name && loop(WAVES[name]) };
}

function loop(wave) {
  const { sampleRate } = context;
  const buffer = new AudioBuffer({ length: BAR_S * sampleRate, sampleRate });
  buffer.copyToChannel(
    Float32Array.from({ length: buffer.length }, (_, index) => wave(index / sampleRate)),
    0,
  );
  const source = new AudioBufferSourceNode(context, { buffer, loop: true });
  source.connect(context.destination);
  source.start();
  return source;
}

function wake() {
  context ??= new AudioContext();
  context.resume();
  redraw();
}

addEventListener("click", wake);
