// Commands to the selected ship. None is sent unconfirmed, or while the picture cannot be trusted.

import { post } from "./api.js";
import { byId, list, make, onSubmit, write } from "./dom.js";
import { commandInWords, isUnknown, newestFirst, noteAttempt, noteCommand, outcome } from "./outcomes.js";
import { signature } from "./session.js";
import { changed, isOperator, state } from "./state.js";
import { kmh, MODES, moment } from "./words.js";

const notSteering = (ship) => ship.mode === "advisory" && "Vaarweg is not steering this ship.";

// `barred` says why the ship would refuse it now.
const COMMANDS = [
  {
    command: "stop",
    label: "Stop",
    tone: "danger",
    offered: (ship) => ship.has_throttle,
    ask: (name) => `Stop ${name}?`,
    consequence: "The ship stops in the fairway, and waits until someone engages Vaarweg or takes the helm.",
    barred: notSteering,
  },
  {
    command: "stop",
    label: "Alert crew",
    tone: "danger",
    offered: (ship) => !ship.has_throttle,
    ask: (name) => `Ask the crew to stop ${name}?`,
    consequence:
      "Call the crew as well. Vaarweg has no throttle on this ship, and cannot stop it. An alarm aboard asks the crew to slow down by hand.",
    barred: notSteering,
  },
  {
    command: "hand_back",
    label: "Hand back",
    tone: "danger",
    ask: (name) => `Hand back the helm of ${name}?`,
    consequence:
      "Have someone aboard ready to take the helm. Vaarweg stops steering and avoiding other ships. The ship does not stop.",
    barred: notSteering,
  },
  {
    command: "limit_speed",
    label: "Limit speed",
    asksSpeed: true,
    ask: (name) => `Limit the speed of ${name}?`,
    consequence: "While Vaarweg steers, it plans to sail no faster than this, until the limit is lifted.",
  },
  {
    command: "engage",
    label: "Engage",
    ask: (name) => `Engage ${name}?`,
    consequence: "Warn the crew first. Vaarweg takes the helm and sails the ship along its route.",
    barred: (ship) => {
      if (ship.mode === "engaged") return "The ship is already engaged.";
      return ship.cannot_engage.length > 0 && `Cannot engage: ${ship.cannot_engage.join("; ")}.`;
    },
  },
  {
    command: "proceed",
    label: "Proceed",
    offered: (ship) => Boolean(ship.opening),
    ask: (name, ship) => `Let ${name} proceed ${ship.opening.text}?`,
    consequence:
      "Make sure first that the way is open and that any light shows green. The ship cannot see that, and sails on at your word.",
    barred: (ship, opens = ship.opening?.id) =>
      opens !== ship.opening?.id && "The ship no longer waits for this green. Cancel, and look again.",
  },
  {
    command: "limit_speed",
    label: "Lift limit",
    offered: (ship) => ship.speed_limit_mps !== null,
    ask: (name) => `Lift the speed limit of ${name}?`,
    consequence: "While Vaarweg steers, the ship may return to its cruising speed.",
  },
];

const REPORTED_WITHIN_S = 2;
const MODE_AFTER = { stop: "safe_stop", hand_back: "advisory", engage: "engaged" };

const dialog = byId("confirm");
const speedField = dialog.querySelector("input");
let asked = null; // the ship and command in the dialog, which stay the same whatever is selected meanwhile

function allBarred(ship) {
  if (!isOperator()) return "A viewer cannot give commands.";
  if (state.replay) return "Commands are off in a replay.";
  if (state.link !== "live") return "Commands are off until the link is back.";
  if (!ship || ship.stale) return "No command can reach a ship that is not heard.";
  if (ship.wrong_key) return "Correct public_key aboard: the ship takes no command from this station.";
  return ship.takes.length ? "" : "The ship's configuration allows no commands from shore.";
}

const whyNot = (ship, kind, opens) => allBarred(ship) || kind.barred?.(ship, opens) || "";

const takes = (ship, command) => (command === "proceed" ? ship.takes_proceed : ship.takes.includes(command));

function button() {
  const element = make("button");
  const show = ([ship, kind]) => {
    write(element, kind.label, kind.command === "stop" ? "stop" : "");
    element.title = whyNot(ship, kind);
    element.disabled = Boolean(element.title);
    element.onclick = () => confirm(ship, kind);
  };
  return { element, show };
}

async function confirm(ship, kind) {
  const signed = await signature();
  if (!signed) return;
  asked = { mmsi: ship.mmsi, ship_name: ship.name, kind, opens: ship.opening?.id, signed, attempt: null };
  write(byId("confirm-title"), kind.ask(ship.name, ship));
  write(byId("confirm-ship"), `MMSI ${ship.mmsi}`);
  write(byId("consequence"), kind.consequence);
  write(byId("send"), kind.label, `primary ${kind.tone ?? ""}`);
  byId("limit").hidden = speedField.disabled = !kind.asksSpeed;
  speedField.value = (ship.speed_limit_mps ?? ship.cruising_speed_mps).toFixed(1);
  dialog.showModal();
  changed();
}

speedField.addEventListener("input", changed);

onSubmit(dialog, async () => {
  const sent = asked;
  const body = { command: sent.kind.command, tick_s: state.live.tick_s, ...sent.signed };
  if (body.command === "limit_speed") body.speed_mps = sent.kind.asksSpeed ? speedField.valueAsNumber : null;
  if (body.command === "proceed") body.opens = sent.opens;
  const { mmsi, ship_name } = sent;
  const by = sent.signed.name ?? state.session.name;
  const attempt = noteAttempt({
    mmsi,
    ship_name,
    command: body.command,
    speed_mps: body.speed_mps ?? null,
    by,
  });
  sent.attempt = attempt;
  changed();
  try {
    const listed = await post(`ships/${mmsi}/commands`, body);
    state.commands.delete(attempt.id);
    noteCommand(listed);
    if (asked === sent) dialog.close();
  } catch (failure) {
    Object.assign(attempt, { state: failure.status ? "not_sent" : "lost", answer: failure.message });
  }
  changed();
});

// Once a command has left, the dialog must not offer to cancel it.
function showDialog(ship) {
  const { attempt, kind, opens } = asked;
  const reason = whyNot(ship, kind, opens);
  asked.mayHaveGone ||= attempt?.state === "lost";
  const gone = asked.mayHaveGone || attempt?.state === "sending";
  const latest = state.commands.get(attempt?.listedAs) ?? attempt;
  const told = [latest && outcome(latest).sentence, gone && "Closing this does not take the command back."];
  write(byId("confirm-barred"), reason);
  write(byId("confirm-error"), told.filter(Boolean).join(" "));
  write(byId("confirm-close"), gone ? "Close" : "Cancel");
  write(byId("limit-kmh"), speedField.value ? `That is ${kmh(speedField.valueAsNumber)}.` : "");
  byId("send").disabled = Boolean(reason) || attempt?.state === "sending";
}

function note(ship) {
  if (allBarred(ship) || ship.mode === "engaged") return allBarred(ship);
  if (!ship.takes.includes("engage")) return "This ship can be engaged only on board.";
  const engage = COMMANDS.find((kind) => kind.command === "engage");
  return whyNot(ship, engage);
}

// A restart, or someone aboard, can undo a command that the ship accepted.
function isUndone({ command, speed_mps, state: progress, answered_s }, ship) {
  if (progress !== "accepted" || ship.heard_s < answered_s + REPORTED_WITHIN_S) return false;
  if (command === "proceed") return false; // it is used up, and not undone
  if (command !== "limit_speed") return ship.mode !== MODE_AFTER[command];
  return speed_mps !== null && ship.speed_limit_mps === null;
}

// What the ship's own reports add to its answer, or to the lack of one.
function remark(last, ship) {
  if (last.command === "stop" && last.state === "accepted" && !ship.has_throttle)
    return " Only the crew can stop this ship.";
  const reportedSince = !ship.stale && ship.heard_s > last.sent_s + REPORTED_WITHIN_S;
  if (!(isUnknown(last) && reportedSince && last.command in MODE_AFTER)) return "";
  return ` The ship now reports: ${MODES[ship.mode][0].toLowerCase()}.`;
}

function showLastCommand(ship) {
  const last = !state.replay && newestFirst(state.commands.values()).find(({ mmsi }) => mmsi === ship.mmsi);
  if (!last) return write(byId("last-command"), "");
  const { sentence, tone } = outcome(last);
  const given = `${commandInWords(last)}, ${moment(last.sent_s, state.live.now_s)} by ${last.by}`;
  if (isUndone(last, ship)) return write(byId("last-command"), `${given}. No longer in force.`, "outline");
  write(byId("last-command"), `${given}. ${sentence}${remark(last, ship)}`, tone);
}

export function showCommands({ fleet }) {
  if (dialog.open) showDialog(fleet.get(asked.mmsi));
  const ship = fleet.get(state.selected);
  if (!ship) return;
  const kinds = COMMANDS.filter(
    (kind) => isOperator() && takes(ship, kind.command) && (kind.offered?.(ship) ?? true),
  );
  list(
    byId("commands"),
    kinds.map((kind) => [ship, kind]),
    ([, kind]) => kind.label,
    button,
  );
  write(byId("commands-note"), note(ship));
  showLastCommand(ship);
}
