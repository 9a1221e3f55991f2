import { drawChart, zoom } from "./chart.js";
import { showControls } from "./controls.js";
import { byId, mark, write } from "./dom.js";
import { follow, pair, state } from "./link.js";
import * as panels from "./panels.js";
import { isBlocked, sound, tryOut } from "./sound.js";
import { choose, chosen, word } from "./words.js";

function dueSound({ link, view, lossHeard }) {
  if (link === "lost") return lossHeard ? "silent" : "urgent";
  const sounds = link === "live" ? view.alarms.map((alarm) => alarm.sound) : [];
  return ["urgent", "warning"].find((each) => sounds.includes(each)) ?? "silent";
}

function paint() {
  const { link, view, sheet } = state;
  mark(document.body, "data-link", link);
  mark(document.documentElement, "lang", chosen.language);
  for (const element of document.querySelectorAll("[data-word]")) write(element, word(element.dataset.word));
  for (const id of ["language", "closer", "further", "canvas"]) mark(byId(id), "aria-label", word(id));
  write(byId("unit"), word(chosen.unit));
  byId("muted").hidden = !isBlocked();
  byId("pairing").hidden = link !== "unpaired";
  if (view) {
    panels.showReadings(view);
    panels.showNext(view.next_place);
    panels.showNotices(view);
    panels.showAlarms(view.alarms);
  }
  if (link === "live") panels.showInstruction(view.instruction);
  else panels.showNoNews(link === "lost");
  showControls();
  drawChart(view, sheet);
}

// The sound comes first, so that nothing that goes wrong in painting can keep it back.
function show() {
  if (state.link === "live") state.lossHeard = false;
  sound(dueSound(state));
  paint();
}

const on = (id, event, act) => byId(id).addEventListener(event, act);
byId("language").value = chosen.language;
on("language", "input", ({ target }) => (choose("language", target.value), show()));
on("unit", "click", () => choose("unit", chosen.unit === "kmh" ? "knots" : "kmh"));
on("closer", "click", () => zoom(-1));
on("further", "click", () => zoom(1));
on("muted", "click", tryOut);
on("pairing", "submit", async (event) => {
  event.preventDefault();
  const { code, screen } = event.target.elements;
  const error = await pair(code.value, screen.value).then(
    (paired) => (paired ? "" : word("pair_wrong")),
    () => word("lost_why"),
  );
  code.value = "";
  write(byId("pairing-error"), error);
});
for (const event of ["click", "resize", "themechange"]) addEventListener(event, show);
setInterval(() => state.link === "live" || show(), 500);

// Where the browser allows it, the screen stays on.
const stayAwake = () => document.hidden || navigator.wakeLock?.request("screen").catch(() => {});
addEventListener("visibilitychange", stayAwake);
stayAwake();
show();
follow(show);
