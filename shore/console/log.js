// The audit log of commands.

import { get } from "./api.js";
import { add, byId, list, make, write } from "./dom.js";
import { commandsNewestFirst, noteCommand } from "./live.js";
import { changed } from "./state.js";
import { capital, dateAndClock, speed } from "./words.js";

const ASKED_FOR = 200;

export const STATES = {
  sent: ["Sent, waiting for the answer", "outline"],
  accepted: ["Accepted", "good"],
  refused: ["Refused", "danger"],
  unanswered: ["Unanswered", "danger"],
};

export function commandInWords({ command, speed_mps }) {
  if (command !== "limit_speed") return capital(command.replace("_", " "));
  return speed_mps === null ? "Lift limit" : `Limit to ${speed(speed_mps)}`;
}

function row() {
  const element = make("tr");
  const [sent, ship, what, by, outcome, answer] = Array.from({ length: 6 }, () => add(element, "td"));
  const badge = add(outcome, "span");
  const show = (command) => {
    const [word, tone] = STATES[command.state];
    write(sent, dateAndClock(command.sent_s));
    write(ship, command.ship_name);
    write(what, commandInWords(command));
    write(by, command.by);
    write(badge, word, `badge ${tone}`);
    write(answer, command.answer ?? "");
  };
  return { element, show };
}

let trouble = "";

export function showLog() {
  if (!byId("log").open) return;
  const commands = commandsNewestFirst();
  list(byId("log-rows"), commands, (command) => command.id, row);
  const extent = commands.length >= ASKED_FOR ? `These are the latest ${ASKED_FOR}.` : "";
  write(byId("log-note"), trouble || (commands.length ? extent : "No command has been given."));
}

byId("open-log").addEventListener("click", async () => {
  trouble = "";
  byId("log").showModal();
  changed();
  try {
    (await get(`commands?limit=${ASKED_FOR}`)).forEach(noteCommand);
  } catch (failure) {
    trouble = `${failure.message} The log may be incomplete.`;
  }
  changed();
});
