// The time slider, which replays the station's history.

import { get } from "./api.js";
import { byId, mark, write } from "./dom.js";
import { changed, hasServer, keyed, state } from "./state.js";
import { moment } from "./words.js";

const FRAME_MS = 250;
const ASK_EXTENT_EVERY_MS = 5000;
const TROUBLE_SHOWN_MS = 8000;
const slider = byId("slider");
let first_s = null; // of what is kept
let askedExtentAt = -Infinity;
let wanted_s = null; // null is live
let start_s = null; // held still in a replay, so that the slider does not run from under the hand
let player = null;
let fetching = false;
let trouble = null; // of the last request that failed: its `text`, and `until` when it is shown

const reachBack = () =>
  Math.ceil(Math.max(first_s ?? state.live.now_s, state.live.now_s - Number(byId("span").value)));
export const sliderStart = () => start_s ?? reachBack();

// One request at a time, and always for the latest wish.
async function seek(time_s) {
  if (time_s >= Math.floor(state.live.now_s)) return goLive();
  start_s ??= reachBack();
  wanted_s = time_s;
  if (fetching) return;
  fetching = true;
  try {
    for (let got_s = null; wanted_s !== null && wanted_s !== got_s;) {
      got_s = wanted_s;
      const then = await get(`history?at=${got_s}`);
      if (wanted_s === null) break;
      state.replay = { now_s: then.at_s, ships: keyed(then.ships, "mmsi"), alarms: keyed(then.alarms, "id") };
      trouble = null;
      changed();
    }
  } catch (failure) {
    trouble = {
      text: `That time cannot be shown. ${failure.message}`,
      until: performance.now() + TROUBLE_SHOWN_MS,
    };
    wanted_s = state.replay?.now_s ?? null;
    if (wanted_s === null) start_s = null;
    pause();
  }
  fetching = false;
}

function pause() {
  clearInterval(player);
  player = null;
  changed();
}

function goLive() {
  if (document.activeElement === byId("live")) slider.focus();
  wanted_s = start_s = state.replay = null;
  trouble = null;
  pause();
}

function play() {
  player = setInterval(() => seek(wanted_s + (byId("pace").value * FRAME_MS) / 1000), FRAME_MS);
  seek(wanted_s ?? sliderStart());
  changed();
}

async function askExtent() {
  if (!hasServer() || performance.now() - askedExtentAt < ASK_EXTENT_EVERY_MS) return;
  askedExtentAt = performance.now();
  first_s = (await get("history").catch(() => ({ first_s }))).first_s;
}

export function showTimeline() {
  if (state.link === "logged_out" && wanted_s !== null) return goLive();
  askExtent();
  const { now_s } = state.live;
  slider.disabled = byId("play").disabled = byId("open-export").disabled = first_s === null || !hasServer();
  byId("live").hidden = !state.replay;
  write(byId("play"), player ? "Pause" : "Play");
  if (now_s === null) return;
  Object.assign(slider, { min: sliderStart(), max: Math.floor(now_s), value: wanted_s ?? now_s });
  const shown = state.replay ? `${moment(state.replay.now_s, now_s)} UTC` : hasServer() ? "Now" : "";
  mark(slider, "aria-valuetext", shown);
  write(byId("track-at"), shown);
  write(byId("track-error"), trouble?.until > performance.now() ? trouble.text : "");
  write(byId("track-start"), first_s === null ? "No history yet" : moment(sliderStart(), now_s));
}

slider.addEventListener("input", () => (slider.value === slider.max ? goLive() : seek(slider.valueAsNumber)));
byId("play").addEventListener("click", () => (player ? pause() : play()));
byId("live").addEventListener("click", goLive);
byId("span").addEventListener("change", () => {
  if (wanted_s !== null) start_s = Math.min(reachBack(), Math.floor(wanted_s));
  changed();
});
