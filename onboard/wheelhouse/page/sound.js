// The alarm's sound. It is a loop that the audio thread plays, so a busy or hidden page does not pause it.

// The pitch, the number of beeps, the time from one to the next, and the length of the loop.
const PATTERNS = { urgent: [950, 3, 0.25, 1.5], warning: [700, 2, 0.4, 5] };
const BEEP_S = 0.17;
const audio = new AudioContext();
let playing = { kind: "silent" };

function loopOf([pitch, beeps, apart_s, length_s]) {
  const buffer = audio.createBuffer(1, length_s * audio.sampleRate, audio.sampleRate);
  const samples = buffer.getChannelData(0);
  for (let i = 0; i < beeps * apart_s * audio.sampleRate; i++) {
    const time_s = i / audio.sampleRate;
    const into_s = time_s % apart_s;
    const volume = Math.max(0, Math.min(1, 100 * into_s, 100 * (BEEP_S - into_s)));
    samples[i] = 0.8 * volume * Math.sin(2 * Math.PI * pitch * time_s);
  }
  return buffer;
}

export function sound(kind) {
  if (kind === playing.kind) return;
  playing.source?.stop();
  playing = { kind };
  if (!PATTERNS[kind]) return;
  playing.source = new AudioBufferSourceNode(audio, { buffer: loopOf(PATTERNS[kind]), loop: true });
  playing.source.connect(audio.destination);
  playing.source.start();
}

// A browser lets a page make a sound only after it has been touched.
export const isBlocked = () => audio.state !== "running";

// One beep, by which the skipper can set the volume.
export function tryOut() {
  const source = new AudioBufferSourceNode(audio, { buffer: loopOf([700, 1, 0.25, 0.25]) });
  source.connect(audio.destination);
  source.start();
}

for (const touch of ["click", "keydown"]) addEventListener(touch, () => isBlocked() && audio.resume());
