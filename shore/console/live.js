// Follows the station, and reconnects when it goes silent.

import { get } from "./api.js";
import { forgetListedCommands, noteCommand } from "./outcomes.js";
import { logIn } from "./session.js";
import { changed, changedSoon, state } from "./state.js";

const SILENT_AFTER_MS = 4000; // it sends at least once a second
const CATCH_UP_MS = 500;
const CLOCK_DRIFT = 0.001; // more than between any two computers
const RETRY_AFTER_MS = 1500;

export async function follow() {
  for (;;) {
    try {
      // Asked again each time: a restarted station has a new token, and a session may have ended.
      state.session = await get("session");
      state.station = await get("station");
      state.refusal = null;
      await listen();
    } catch (failure) {
      state.refusal = failure.status && failure.status !== 401 ? failure.message : null;
      if (failure.status === 401) {
        await logIn();
        continue;
      }
    }
    state.link = "lost";
    changed();
    await new Promise((resume) => setTimeout(resume, RETRY_AFTER_MS));
  }
}

// How much longer each message took than the quickest. A slow link still delivers, but ever later.
function latenessGauge() {
  let quickest = Infinity;
  return ({ tick_s }) => {
    const took = performance.now() * (1 - CLOCK_DRIFT) - 1000 * tick_s;
    quickest = Math.min(quickest, took);
    return took - quickest;
  };
}

// Ends when the socket closes, goes quiet or falls behind. A half-open one never says that it has closed.
function listen() {
  return new Promise((ended) => {
    const socket = new WebSocket(new URL("api/live", location.href).href.replace(/^http/, "ws"));
    const end = () => {
      clearTimeout(watchdog);
      socket.onmessage = socket.onclose = null;
      socket.close();
      ended();
    };
    // If it was this page that stalled, messages are waiting, and they must get their turn first.
    const suspect = () => (watchdog = setTimeout(end, CATCH_UP_MS));
    let watchdog = setTimeout(suspect, 2 * SILENT_AFTER_MS);
    socket.onclose = end;
    const lateness = latenessGauge();
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      const freshForMs = SILENT_AFTER_MS - lateness(message);
      take(message);
      if (freshForMs <= 0) return;
      clearTimeout(watchdog);
      watchdog = setTimeout(suspect, freshForMs);
    };
  });
}

function take(message) {
  const { ships, alarms } = state.live;
  if (message.type === "snapshot") {
    [ships, alarms].forEach((known) => known.clear());
    forgetListedCommands();
    state.live.snapshots++;
  }
  for (const mmsi of message.gone) ships.delete(mmsi);
  for (const ship of message.ships) ships.set(ship.mmsi, ship);
  for (const alarm of message.alarms) alarm.open ? alarms.set(alarm.id, alarm) : alarms.delete(alarm.id);
  message.commands.forEach(noteCommand);
  Object.assign(state.live, { now_s: message.now_s, tick_s: message.tick_s });
  state.link = message.broker_connected ? "live" : "no_broker";
  changedSoon();
}
