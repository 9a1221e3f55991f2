// The five buttons. Engage and proceed ask again, somewhere else on the screen, so a double tap is not enough.

import { byId, mark, write } from "./dom.js";
import { command, state } from "./link.js";
import { title, word } from "./words.js";

const ASKS_MS = 10_000;
const TELLS_MS = 8000;
let asking = null; // the action, and what it was about when it was asked
let told = null;

function tell(text) {
  told = text && { text, until: performance.now() + TELLS_MS };
  showControls();
}

async function send(action, opens) {
  asking = null;
  tell(null);
  try {
    const { accepted, text } = await command(action, opens);
    if (!accepted) tell(`${word("refused")}\n${text}`);
  } catch {
    tell(word("no_answer"));
  }
}

const subject = ({ mode, proceed, cannot_engage }, action) =>
  action === "proceed" ? proceed?.id : `${mode} ${Object.keys(cannot_engage)}`;

function ask(action) {
  const faults = action === "engage" ? Object.entries(state.view.cannot_engage) : [];
  asking = faults.length ? null : { action, about: subject(state.view, action), until: performance.now() + ASKS_MS };
  tell(faults.length ? [word("cannot_engage"), ...faults.map(([, why]) => why)].join("\n") : null);
}

function question({ has_throttle, proceed }) {
  if (asking.action === "engage") return word(has_throttle ? "ask_engage" : "ask_engage_no_throttle");
  return proceed.place ? word("ask_green", { place: title(proceed.place) }) : word("ask_go_on");
}

export function showControls() {
  const { view, link } = state;
  const [live, lost, now] = [link === "live", link === "lost", performance.now()];
  if (asking && !(live && now < asking.until && asking.about === subject(view, asking.action))) asking = null;
  if (told && now > told.until) told = null;
  const steering = live && view.mode !== "advisory";
  const sounding = live ? view.alarms.filter((alarm) => alarm.sound !== "silent").length : 0;
  const enabled = {
    engage: live && view.mode !== "engaged",
    proceed: live && view.proceed,
    acknowledge: sounding || (lost && !state.lossHeard),
    // With no news they may still get through.
    stop: (lost || (live && view.mode === "engaged")) && view?.has_throttle,
    disengage: lost || steering || (live && view.alarms.some((x) => x.active && x.code === "handed_back")),
  };
  for (const [id, can] of Object.entries(enabled)) byId(id).disabled = !can;
  byId("engage").classList.toggle("unready", live && Object.keys(view.cannot_engage).length > 0);
  mark(byId("acknowledge"), "data-count", sounding); // a small screen may not show them all
  byId("answer").hidden = !told;
  write(byId("answer"), told?.text ?? "");
  byId("confirm").hidden = !asking;
  if (!asking) return;
  write(byId("question"), question(view));
  write(byId("yes"), word(`yes_${asking.action}`));
}

const CLICKS = {
  engage: () => ask("engage"),
  proceed: () => ask("proceed"),
  yes: () => asking && send(asking.action, asking.action === "proceed" ? asking.about : ""),
  no: () => ((asking = null), tell(null)),
  answer: () => tell(null),
  stop: () => send("stop"),
  disengage: () => send("disengage"),
  acknowledge: () => (state.link === "live" ? send("acknowledge") : (state.lossHeard = true)),
};
for (const [id, act] of Object.entries(CLICKS)) byId(id).addEventListener("click", act);
