// The fleet list. Ships that need attention come first. The filter also finds those that are only on AIS.

import { add, badges, byId, list, make, mark, write } from "./dom.js";
import { hasFix } from "./picture.js";
import { changed, select, state } from "./state.js";
import { andMore, blasts, blueSign, capital, duration, LEVELS, MODES, speed } from "./words.js";

const ROWS = 100;
const SOUND_LISTED_S = 30;
const byName = new Intl.Collator("en", { numeric: true }).compare;
const urgency = (ship) => Math.max(2 * (LEVELS.indexOf(ship.level) + 1), ship.stale || !hasFix(ship) ? 3 : 0);

// Each gives [text, tone], or nothing for no badge.
const BADGES = [
  (ship) => ship.stale && [ship.online ? "Stale" : "Stale, offline", "stale"],
  (ship) => ship.level && [capital(ship.level), `level ${ship.level}`],
  (ship) => !hasFix(ship) && ["No position", "attention"],
  (ship) =>
    !ship.stale && ship.mode === "safe_stop" && !ship.has_throttle && ["Crew must stop it", "attention"],
  (ship) => ship.wrong_key && ["Wrong key", "attention"],
  (ship) => ship.speed_limit_mps !== null && [`Limit ${speed(ship.speed_limit_mps)}`, "outline"],
  (ship) => !ship.stale && ship.waits && ["Waiting", "outline"],
  (ship) => !ship.stale && ship.blue_sign && [blueSign(ship), ship.signals_relayed ? "sign" : "sign advised"],
  ({ stale, last_sound: last, age_s }) =>
    !stale &&
    last?.age_s + age_s < SOUND_LISTED_S && [
      `${last.sounded ? "Sounded" : "Sound advised:"} ${blasts(last.sound)}`,
      "outline",
    ],
];

function summary(ship) {
  if (ship.frozen) return `${ship.rule_set.toUpperCase()} · link unknown`;
  if (ship.stale) return `${ship.rule_set.toUpperCase()} · last heard ${duration(ship.age_s)} ago`;
  const motion = ship.speed_mps === null ? [] : [speed(ship.speed_mps)];
  const health = urgency(ship) ? [] : ["OK"];
  return [...motion, ship.rule_set.toUpperCase(), `link ${duration(ship.age_s)}`, ...health].join(" · ");
}

// Each gives a row's `status` and `flags` as badges, and its `line`.
function ofFleet(ship) {
  const [word, tone] = MODES[ship.mode];
  const status = ship.stale ? [`Was: ${word.toLowerCase()}`, "stale"] : [word, tone];
  return { status, line: summary(ship), flags: BADGES.map((tell) => tell(ship)) };
}

function onAisOnly({ mmsi, speed_mps, age_s, stale, blue_sign }) {
  const line = `${mmsi} · ${speed(speed_mps)} · seen ${duration(age_s)} ago`;
  return {
    status: ["AIS only", "outline"],
    line,
    flags: [stale ? ["Stale", "stale"] : blue_sign && ["Blue sign", "sign"]],
  };
}

function row() {
  const element = make("li");
  const button = add(element, "button", "row");
  const [name, mode] = [add(button, "b", "name"), add(button, "span")];
  const [line, flags] = [add(button, "span", "quiet line"), add(button, "span", "badges")];
  const show = (ship) => {
    const told = ship.mode ? ofFleet(ship) : onAisOnly(ship);
    write(name, ship.name);
    write(mode, told.status[0], `badge ${told.status[1]}`);
    write(line, told.line);
    badges(flags, told.flags);
    mark(button, "aria-current", ship.mmsi === state.selected);
    mark(element, "data-stale", ship.stale);
    button.onclick = () => select(ship.mmsi);
  };
  return { element, show };
}

export function showFleet({ fleet, targets }) {
  const wanted = byId("filter").value.trim().toLowerCase();
  const words = (ship) =>
    `${ship.name} ${ship.mmsi} ${MODES[ship.mode][0]} ${ship.rule_set} ${ship.stale ? "stale" : ""}`;
  const ships = [...fleet.values()]
    .filter((ship) => !wanted || words(ship).toLowerCase().includes(wanted))
    .sort((a, b) => urgency(b) - urgency(a) || byName(a.name, b.name) || a.mmsi - b.mmsi);
  const isFound = ({ name, mmsi }) => wanted && `${name} ${mmsi} ais only`.toLowerCase().includes(wanted);
  const others = targets
    .filter((target) => !target.radar && (isFound(target) || target.mmsi === state.selected))
    .sort((a, b) => byName(a.name, b.name) || a.mmsi - b.mmsi);
  const rows = [...ships, ...others];
  list(byId("fleet"), rows.slice(0, ROWS), (ship) => ship.mmsi, row);
  write(byId("fleet-count"), wanted ? `${ships.length} of ${fleet.size}` : String(fleet.size));
  const more = rows.length > ROWS ? `${andMore(rows.length, ROWS)} Filter to find a ship.` : "";
  write(byId("fleet-note"), rows.length ? more : fleet.size ? "No ship matches." : "No ships.");
  keepOneTabStop();
}

// Tab passes the list in one step, however long it is. The arrow keys move within it.
function keepOneTabStop() {
  const buttons = [...byId("fleet").querySelectorAll("button")];
  const stop =
    buttons.find((button) => button === document.activeElement) ??
    buttons.find((button) => button.ariaCurrent === "true") ??
    buttons[0];
  for (const button of buttons) mark(button, "tabindex", button === stop ? 0 : -1);
}

byId("filter").addEventListener("input", changed);
byId("fleet").addEventListener("focusin", keepOneTabStop);
byId("fleet").addEventListener("keydown", (event) => {
  const [all, here] = [event.currentTarget, event.target.closest("li")];
  const moves = {
    ArrowDown: here.nextElementSibling,
    ArrowUp: here.previousElementSibling,
    Home: all.firstElementChild,
    End: all.lastElementChild,
  };
  if (!(event.key in moves)) return;
  event.preventDefault();
  moves[event.key]?.firstElementChild.focus();
});
