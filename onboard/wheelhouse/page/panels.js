// Everything that is read: the instruction, the readings, the next bridge or lock, the signals and the alarms.

import { add, byId, list, make, mark, write } from "./dom.js";
import { shortened } from "./labels.js";
import { bearing, capital, chosen, distance, inUnit, number, say, speed, title, word } from "./words.js";

const CALM = ["keep", "wait", "no_advice"];
const BLASTS = { L: "▬▬", S: "■", V: "▪" };
const NONE = "–";

function showIf(id, text, className) {
  byId(id).hidden = !text;
  write(byId(id), text || "", className);
}

function headline(what, text, reason, note, tone) {
  mark(byId("instruction"), "data-do", what);
  mark(byId("instruction"), "class", tone);
  write(byId("do"), text);
  write(byId("reason"), reason);
  write(byId("note"), note ?? "");
}

export function showNoNews(lost) {
  write(byId("mode"), "");
  if (lost) headline("no_advice", word("lost"), word("lost_why"), "", "danger");
  else headline("no_advice", word("starting"), "", "", "");
}

export function showInstruction({ do: what, reason, by_hand, heading_deg, speed_mps }) {
  const numbers = { heading: bearing(heading_deg ?? 0), speed: speed(speed_mps ?? 0) };
  const names = { ship: shortened(reason.ship ?? ""), place: reason.place && shortened(title(reason.place), 50) };
  const sentence = say("why", reason.why, names);
  const unsafe = reason.why.startsWith("unsafe");
  headline(
    what,
    unsafe && !by_hand ? word("disengage") : say(by_hand ? "do" : "doing", what, numbers),
    sentence.startsWith(names.ship || "\0") ? sentence : capital(sentence),
    reason.note,
    unsafe ? "danger" : by_hand && !CALM.includes(what) ? "act" : "",
  );
}

export function showReadings({ name, mode, has_throttle, own, instruction }) {
  const { heading_deg, speed_mps } = instruction;
  const turn = Math.round(own?.turn_deg_per_min ?? 0);
  document.title = `${name} · Vaarweg`;
  write(byId("name"), name);
  write(byId("mode"), word(mode === "engaged" && !has_throttle ? "engaged_no_throttle" : mode), mode);
  write(byId("advised"), word(mode === "advisory" ? "advised" : "planned"));
  write(byId("speed-unit"), word(chosen.unit));
  write(byId("heading"), own ? bearing(own.heading_deg) : NONE);
  write(byId("speed"), own ? inUnit(own.speed_mps) : NONE);
  write(byId("turn"), !own ? NONE : turn < 0 ? `◀ ${-turn}` : turn > 0 ? `${turn} ▶` : "0");
  write(byId("advised-heading"), heading_deg === null ? NONE : bearing(heading_deg));
  write(byId("advised-speed"), speed_mps === null ? NONE : inUnit(speed_mps));
}

export function showNext(next) {
  byId("next").hidden = !next;
  if (!next) return;
  const headroom = next.headroom_m !== null && word("headroom", { metres: number(next.headroom_m, 0, 2) });
  const facts = [distance(next.distance_m), next.state !== "free" && word(next.state), headroom];
  mark(byId("next"), "class", next.state);
  write(byId("next-name"), capital(title(next.place)));
  write(byId("next-facts"), facts.filter(Boolean).join(" · "));
}

function soundInWords({ sound, sounded }) {
  const blasts = sound.match(/L+|S+|V+/g).map((run) => `${run.length}× ${word(`blast_${run[0]}`)}`);
  const signs = [...sound].map((blast) => BLASTS[blast]).join(" ");
  return `${word(sounded ? "sound_given" : "give_sound", { blasts: blasts.join(", ") })}\n${signs}`;
}

export function showNotices({ blue_sign, signals_relayed, sound, ships, ships_left_out, no_chart }) {
  showIf("no-chart", no_chart && word("no_chart"));
  showIf("blue-sign", blue_sign && word(signals_relayed ? "sign_shown" : "show_sign"));
  showIf("sound", sound && soundInWords(sound));
  byId("chart").classList.toggle("uncharted", no_chart);
  showIf("no-traffic", ships ? ships_left_out && word("left_out", { count: ships_left_out }) : word("no_traffic"));
}

function alarmRow() {
  const element = make("li");
  const [symbol, advice, detail] = ["span", "strong", "small"].map((tag) => add(element, tag));
  detail.lang = "en";
  const show = (alarm) => {
    mark(element, "data-level", alarm.level);
    mark(element, "class", `${alarm.sound === "silent" ? "" : "sounding"} ${alarm.active ? "" : "over"}`);
    write(symbol, "", `level ${alarm.level}`);
    const text = say("alarms", alarm.code) ?? alarm.advice;
    write(advice, alarm.active ? text : word("over", { alarm: text }));
    write(detail, alarm.detail);
  };
  return { element, show };
}

// What sounds comes first, so that nobody acknowledges what has scrolled out of sight.
export function showAlarms(alarms) {
  const sorted = [...alarms].sort((a, b) => (a.sound === "silent") - (b.sound === "silent"));
  list(byId("alarms"), sorted, (alarm) => alarm.code, alarmRow);
}
