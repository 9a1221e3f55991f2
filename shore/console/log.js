// The audit log of commands. While it is open it drops no row, and it says when there are older ones.

import { get } from "./api.js";
import { add, byId, list, make, write } from "./dom.js";
import { commandInWords, laterOf, newestFirst, outcome } from "./outcomes.js";
import { changed, hasServer, state } from "./state.js";
import { dateAndClock } from "./words.js";

const PAGE = 200;
const MOST = 9800; // the station gives 10,000 at once
const listed = new Map();
let extent = { text: "", hasOlder: false };
let askedAt = null; // the snapshot after which the log was last fetched
let asking = 0;

function row() {
  const element = make("tr");
  const [sent, ship, what, by, verdict, answer] = Array.from({ length: 6 }, () => add(element, "td"));
  const badge = add(verdict, "span");
  const show = (command) => {
    const { word, tone, detail } = outcome(command);
    write(sent, dateAndClock(command.sent_s));
    write(ship, command.ship_name);
    write(what, commandInWords(command));
    write(by, command.by);
    write(badge, word, `badge ${tone}`);
    write(answer, detail);
  };
  return { element, show };
}

const keep = (command) => listed.set(command.id, laterOf(listed.get(command.id), command));

async function fetchLatest(count) {
  const turn = ++asking;
  [askedAt, extent] = [state.live.snapshots, { text: "Fetching the log…" }];
  const told = await get(`commands?limit=${count + 1}`).catch((failure) => failure);
  if (turn !== asking) return;
  if (told instanceof Error) extent = { text: `${told.message} The log may be incomplete.` };
  else {
    // After a long outage, the rows from before it would lie beyond a gap.
    const oldest_s = told.length > count ? told[count - 1].sent_s : -Infinity;
    for (const { id, sent_s } of listed.values()) if (sent_s < oldest_s) listed.delete(id);
    told.slice(0, count).forEach(keep);
    extent = { hasOlder: told.length > count, oldest_s };
  }
  changed();
}

function note(count) {
  if (extent.text) return extent.text;
  if (!hasServer()) return "No contact with the station. The log may be incomplete.";
  if (!extent.hasOlder) return count ? `All commands are shown: ${count}.` : "No command has been given.";
  return `These are the latest ${count}. Older commands are ${count < MOST ? "not shown" : "only in the API"}.`;
}

export function showLog() {
  if (!byId("log").open) return;
  if (askedAt !== state.live.snapshots) fetchLatest(Math.min(MOST, Math.max(PAGE, listed.size)));
  const known = [...state.commands.values()];
  known.filter(({ local, sent_s }) => !local && !(sent_s < extent.oldest_s)).forEach(keep);
  const commands = newestFirst([...listed.values(), ...known.filter(({ local }) => local)]);
  list(byId("log-rows"), commands, (command) => command.id, row);
  write(byId("log-note"), note(commands.length));
  byId("log-older").hidden = !extent.hasOlder || commands.length >= MOST;
}

byId("open-log").addEventListener("click", () => {
  listed.clear();
  askedAt = null;
  byId("log").showModal();
  changed();
});

byId("log-older").addEventListener("click", () => {
  fetchLatest(Math.min(MOST, listed.size + PAGE));
  changed();
});
