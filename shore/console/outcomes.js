// What became of each command. Until the ship or the station says, that is unknown.

import { state } from "./state.js";
import { capital, speed } from "./words.js";

const COMMANDS_KEPT = 200;
// `sending`, `lost` and `not_sent` are this page's own, for a command that the station has not listed.
const STATES = {
  sending: ["Unknown", "attention", "It is on its way to the station."],
  lost: ["Unknown", "danger", "It may have been sent."],
  sent: ["Unknown", "attention", "Sent, waiting for the answer."],
  unanswered: ["Unknown", "danger", "The ship has not answered, but may have obeyed."],
  accepted: ["Accepted", "good"],
  refused: ["Refused", "danger"],
  not_sent: ["Not sent", "danger"],
};
const PROGRESS = ["sent", "unanswered", "accepted", "refused"];
let attempts = 0;

export const newestFirst = (commands) => [...commands].sort((a, b) => b.sent_s - a.sent_s);
export const isUnknown = (command) => STATES[command.state][0] === "Unknown";

// News of a command comes over the socket and in replies, in any order.
export const laterOf = (known, news) =>
  known && PROGRESS.indexOf(known.state) > PROGRESS.indexOf(news.state) ? known : news;

export function noteCommand(command) {
  const known = state.commands.get(command.id);
  const attempt = known
    ? null
    : newestFirst(state.commands.values()).find((each) => isRecordOf(each, command));
  if (attempt) {
    attempt.listedAs = command.id;
    state.commands.delete(attempt.id);
  }
  state.commands.set(command.id, laterOf(known, command));
  if (state.commands.size > COMMANDS_KEPT)
    state.commands.delete(newestFirst(state.commands.values()).at(-1).id);
}

const isRecordOf = (attempt, command) =>
  attempt.local &&
  command.sent_s >= attempt.picture_s &&
  ["mmsi", "command", "speed_mps", "by"].every((field) => attempt[field] === command[field]);

// Stands in for a command from the moment that it leaves this page, until the station lists it.
export function noteAttempt(fields) {
  const picture_s = state.live.now_s - 0.001; // which is rounded
  const sent_s = Math.max(picture_s, ...[...state.commands.values()].map((each) => each.sent_s)) + 0.001;
  const attempt = { ...fields, id: `local ${++attempts}`, local: true, picture_s, sent_s, state: "sending" };
  state.commands.set(attempt.id, attempt);
  return attempt;
}

// A snapshot does not know what never reached the station.
export function forgetListedCommands() {
  for (const { id, local } of state.commands.values()) if (!local) state.commands.delete(id);
}

export function commandInWords({ command, speed_mps }) {
  if (command !== "limit_speed") return capital(command.replace("_", " "));
  return speed_mps === null ? "Lift limit" : `Limit to ${speed(speed_mps)}`;
}

// Gives `word` and `tone` for a badge, the `detail` beside it, and both as a `sentence`.
export function outcome({ state: progress, answer, answered_s }) {
  const [word, tone, usual] = STATES[progress === "refused" && answered_s === null ? "not_sent" : progress];
  // An answer is also read alone, so it may begin with a verdict of its own.
  const detail = capital([answer?.replace(/^(Refused|Not sent): /, ""), usual].filter(Boolean).join(" "));
  const sentence = /^Not [a-z ]+: /.test(detail) ? detail : `${word}${detail ? `: ${detail}` : "."}`;
  return { word, tone, detail, sentence };
}
