// The open alarms. They are always the live ones: a replay's alarms are listed separately.

import { post } from "./api.js";
import { add, byId, list, make, mark, write } from "./dom.js";
import { isOver, worst } from "./picture.js";
import { signature } from "./session.js";
import { changed, hasServer, isOperator, select, state } from "./state.js";
import { soundFor } from "./tone.js";
import { andMore, capital, LEVELS, moment } from "./words.js";

const ROWS = 50;
const ANNOUNCED = 3;
let known = new Set();
let failed = null; // the last acknowledgement that did not go through: its alarm's `id`, and a `text`

const isNew = (alarm) => alarm.acknowledged_by === null;
const kind = (alarm) => capital(alarm.level) + (isOver(alarm) ? ", cleared" : "");
const source = (alarm) => alarm.ship_name ?? "Station";

function inOrder(alarms) {
  const rank = (alarm) => 8 * !isOver(alarm) + 4 * isNew(alarm) + LEVELS.indexOf(alarm.level);
  return [...alarms.values()].sort((a, b) => rank(b) - rank(a) || b.raised_s - a.raised_s);
}

// Those that have cleared have rows of their own, because they sound until someone can acknowledge them.
function shownOf(alarms) {
  return [false, true].flatMap((over) => alarms.filter((alarm) => isOver(alarm) === over).slice(0, ROWS));
}

async function acknowledge(alarm) {
  const signed = await signature();
  if (!signed) return;
  try {
    await post(`alarms/${alarm.id}/acknowledge`, signed);
    failed = null;
    byId("alarms-panel").focus({ preventScroll: true }); // its button is about to go
  } catch (failure) {
    const verdict = failure.status ? "Not acknowledged." : "It may not be acknowledged.";
    failed = { id: alarm.id, text: `${verdict} ${failure.message}` };
  }
  changed();
}

function history(alarm) {
  const at = (time_s) => moment(time_s, state.live.now_s);
  return [
    `Raised ${at(alarm.raised_s)}`,
    isOver(alarm) && `cleared ${at(alarm.cleared_s)}`,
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
    write(level, kind(alarm), `badge level ${alarm.level}`);
    write(ship, source(alarm));
    write(text, capital(alarm.text));
    write(times, history(alarm));
    mark(element, "data-level", alarm.level);
    mark(element, "data-new", live && isNew(alarm));
    mark(element, "data-cleared", isOver(alarm));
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
  const told = fresh.slice(0, ANNOUNCED).map((alarm) => `${kind(alarm)}, ${source(alarm)}: ${alarm.text}`);
  byId("announcer").textContent = [...told, andMore(fresh.length, ANNOUNCED)].join(" ");
}

export function showAlarms() {
  const alarms = inOrder(state.live.alarms);
  const [waiting, shown] = [alarms.filter(isNew), shownOf(alarms)];
  if (!waiting.some((alarm) => alarm.id === failed?.id)) failed = null;
  write(byId("alarms-error"), failed?.text ?? "");
  list(
    byId("alarms"),
    shown,
    (alarm) => alarm.id,
    () => row(true),
  );
  const none = hasServer() ? "No open alarms." : "Alarms are unknown without the station.";
  write(byId("alarms-note"), alarms.length ? andMore(alarms.length, shown.length) : none);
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
  const level = worst(waiting);
  soundFor(lost && level !== "alarm" ? "warning" : level);
}
