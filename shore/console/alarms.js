// The open alarms. They are always the live ones: a replay's alarms are listed separately.

import { post } from "./api.js";
import { add, byId, list, make, mark, write } from "./dom.js";
import { signature } from "./session.js";
import { hasServer, isOperator, select, state } from "./state.js";
import { soundFor } from "./tone.js";
import { andMore, capital, LEVELS, moment } from "./words.js";

const ROWS = 50;
const ANNOUNCED = 3;
let known = new Set();

const isNew = (alarm) => alarm.acknowledged_by === null;
const source = (alarm) => alarm.ship_name ?? "Station";

function inOrder(alarms) {
  const rank = (alarm) => 8 * isNew(alarm) + 2 * LEVELS.indexOf(alarm.level) + (alarm.cleared_s === null);
  return [...alarms.values()].sort((a, b) => rank(b) - rank(a) || b.raised_s - a.raised_s);
}

async function acknowledge(alarm) {
  const signed = await signature();
  if (!signed) return;
  try {
    await post(`alarms/${alarm.id}/acknowledge`, signed);
    write(byId("alarms-error"), "");
    byId("alarms-panel").focus({ preventScroll: true }); // its button is about to go
  } catch (failure) {
    write(byId("alarms-error"), `Not acknowledged. ${failure.message}`);
  }
}

function history(alarm) {
  const at = (time_s) => moment(time_s, state.live.now_s);
  return [
    `Raised ${at(alarm.raised_s)}`,
    alarm.cleared_s !== null && `cleared ${at(alarm.cleared_s)}`,
    !isNew(alarm) && `acknowledged by ${alarm.acknowledged_by} at ${at(alarm.acknowledged_s)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function row(live) {
  const element = make("li", "card");
  const top = add(element, "header");
  const [ship, level] = [add(top, "button", "headline"), add(top, "span")];
  const [text, times] = [add(element, "p", "text"), add(element, "p", "quiet")];
  const button = add(element, "button", "acknowledge", "Acknowledge");
  const show = (alarm) => {
    write(
      level,
      capital(alarm.level) + (alarm.cleared_s === null ? "" : ", cleared"),
      `badge level ${alarm.level}`,
    );
    write(ship, source(alarm));
    write(text, capital(alarm.text));
    write(times, history(alarm));
    mark(element, "data-level", alarm.level);
    mark(element, "data-new", live && isNew(alarm));
    mark(element, "data-cleared", alarm.cleared_s !== null);
    ship.disabled = alarm.mmsi === null;
    ship.onclick = () => select(alarm.mmsi);
    button.hidden = !(live && isNew(alarm) && isOperator());
    button.disabled = !hasServer();
    // By the second click of a double one, the next alarm may have moved under the pointer.
    button.onclick = ({ detail }) => {
      if (detail < 2) acknowledge(alarm);
    };
  };
  return { element, show };
}

function announce(waiting) {
  const fresh = waiting.filter((alarm) => !known.has(alarm.id));
  known = new Set(waiting.map((alarm) => alarm.id));
  if (!fresh.length) return;
  const told = fresh
    .slice(0, ANNOUNCED)
    .map((alarm) => `${capital(alarm.level)}, ${source(alarm)}: ${alarm.text}`);
  byId("announcer").textContent = [...told, andMore(fresh.length, ANNOUNCED)].join(" ");
}

export function showAlarms() {
  const alarms = inOrder(state.live.alarms);
  const waiting = alarms.filter(isNew);
  list(
    byId("alarms"),
    alarms.slice(0, ROWS),
    (alarm) => alarm.id,
    () => row(true),
  );
  const none = hasServer() ? "No open alarms." : "Alarms are unknown without the station.";
  write(byId("alarms-note"), alarms.length ? andMore(alarms.length, ROWS) : none);
  write(byId("alarms-title"), state.replay ? "Live alarms" : "Alarms");
  write(byId("alarms-count"), alarms.length ? `${alarms.length} open, ${waiting.length} to acknowledge` : "");

  const then = state.replay ? inOrder(state.replay.alarms) : [];
  byId("then").hidden = !state.replay;
  list(
    byId("alarms-then"),
    then.slice(0, ROWS),
    (alarm) => alarm.id,
    () => row(false),
  );
  write(byId("then-note"), then.length ? andMore(then.length, ROWS) : "No alarm was open then.");

  const lost = state.link === "lost" || (state.link === "logged_out" && state.live.now_s !== null);
  const title = `${lost ? "NO CONTACT · " : ""}${state.station?.name ?? "Vaarweg"}`;
  document.title = waiting.length ? `(${waiting.length}) ${title}` : title;
  announce(waiting);
  const level = waiting[0]?.level;
  soundFor(lost && level !== "alarm" ? "warning" : level);
}
