// The audible signal, which repeats until every alarm and warning is acknowledged. A caution is silent.

import { byId, mark, write } from "./dom.js";

const WANTED = "vaarweg.sound";
const BEEPS = { alarm: 3, warning: 2 };
const REPEAT_MS = { alarm: 8000, warning: 30_000 };
const button = byId("tone");
let audio = null;
let sounding = null;
let repeater = null;

const isWanted = () => localStorage.getItem(WANTED) === "on";

function beep(times) {
  if (!audio || !isWanted()) return;
  for (let i = 0; i < times; i++) {
    const start = audio.currentTime + 0.25 * i;
    const [wave, volume] = [
      new OscillatorNode(audio, { frequency: 880 }),
      new GainNode(audio, { gain: 0.2 }),
    ];
    volume.gain.setTargetAtTime(0, start + 0.12, 0.01);
    wave.connect(volume).connect(audio.destination);
    wave.start(start);
    wave.stop(start + 0.2);
  }
}

export function soundFor(level) {
  if (level === sounding) return;
  sounding = level;
  clearInterval(repeater);
  if (!BEEPS[level]) return;
  beep(BEEPS[level]);
  repeater = setInterval(beep, REPEAT_MS[level], BEEPS[level]);
}

function show() {
  mark(button, "aria-pressed", isWanted() && audio !== null);
  write(button, isWanted() && !audio ? "Tap for sound" : "Sound");
}

// A browser lets a page make a sound only after it has been touched, so after a reload we have to ask.
function wake(event) {
  if (event.target === button || !isWanted()) return;
  audio ??= new AudioContext();
  show();
}

button.addEventListener("click", () => {
  localStorage.setItem(WANTED, isWanted() && audio ? "off" : "on");
  audio ??= new AudioContext();
  beep(1);
  show();
});
addEventListener("click", wake);
show();
