// The run in words and figures.
function writeFigures() {
  const faults = summary.faults.length;
  const figures = [
    ["Result", faults ? `${faults} fault${faults > 1 ? "s" : ""}` : "No faults", faults ? "bad" : "good"],
    ["Least clearance", summary.least_clearance_m === null ? "–" : metres(summary.least_clearance_m)],
    ["Mean delay", summary.mean_delay === null ? "–" : percent(summary.mean_delay)],
    ["Duration", clock(summary.duration_s)],
  ];
  const risks = summary.ships.flatMap((ship) => ship.risk ?? []);
  const [worst] = risks.sort((a, b) => b.most_spent / b.budget - a.most_spent / a.budget);
  if (worst) figures.push(["Most risk in a plan", `${chance(worst.most_spent)} of ${worst.budget}`, worst.cycles_over ? "bad" : "good"]);
  for (const [name, value, style = ""] of figures) {
    const figure = add(byId("figures"), "div");
    add(figure, "dt", {}, name);
    add(figure, "dd", { class: style }, value);
  }
  byId("description").textContent = run.description;
  for (const fault of summary.faults) add(byId("faults"), "li", { class: "bad" }, fault);
}

function writeFleet() {
  run.ships.forEach((ship, i) => {
    const result = summary.ships[i], planned = ship.control === "cooperative";
    const row = add(byId("ships"), "tr");
    add(row, "td", { style: ship.colour }, ship.name);
    const cells = [
      ship.control,
      `${Number(ship.length_m.toFixed(2))} × ${Number(ship.beam_m.toFixed(2))} m${ship.size_known ? "" : " (assumed: not received)"}`,
      result ? (result.arrived_s === null ? "no" : clock(result.arrived_s)) : "–",
      planned && result.delay !== null ? percent(result.delay) : "–",
      planned ? `${result.conflict_cycles} of ${result.cycles}` : "–",
      planned ? result.fallback_cycles : "–",
      (planned && sharesOf(secondsBy(result.steered))) || "–",
    ];
    for (const cell of cells) add(row, "td", {}, cell);
  });
  const log = summary.ais_log;
  const skipped = Object.entries(log?.skipped ?? {}).map(([reason, count]) => `${count} ${reason}`).join(", ");
  byId("method").textContent =
    `Rules: ${summary.rules}. Planner: ${summary.planner}. Seed: ${summary.seed}. ` +
    (summary.no_plans ? `No plan found: ${summary.no_plans} times. ` : "") +
    (summary.messages_sent ? `Messages lost: ${summary.messages_lost} of ${summary.messages_sent}. ` : "") +
    (log ? `AIS log: ${log.lines} lines; skipped: ${skipped || "none"}. ` : "") +
    "Vaarweg is software for supervised trials and not approved navigation equipment.";
}

function signalEvents({ name, signals = [] }) {
  return signals.flatMap(({ time_s, blue_sign, sound }, k) =>
    [
      blue_sign !== (signals[k - 1]?.blue_sign ?? false) && `${name} ${blue_sign ? "shows" : "stops showing"} the blue sign.`,
      sound && `${name} sounds ${blasts(sound)}.`,
    ].filter(Boolean).map((text) => ({ time_s, shown_s: time_s, text, detail: "Signal" })),
  );
}

function createStory(seek) {
  const APPROACHES = { head_on: "Head-on", crossing: "Crossing", overtaking: "Overtaking" };
  const TOPICS = { alarm: "Alarm", deadlock: "Deadlock", departure: "Departure from the rules", last_moment: "Last moment", mode: "Mode", waters: "Waters", waiting: "Waiting" };
  const closest = (each) => (each.closest_s === null ? "" : ` Closest: ${metres(each.clearance_m)} at ${clock(each.closest_s)}.`);
  const ofEncounter = (each) => ({
    ...each,
    shown_s: each.closest_s ?? each.time_s,
    detail: `${APPROACHES[each.approach]}. ${each.reason}${each.inferred ? " Inferred: the law does not cover this case." : ""}${closest(each)}`,
  });
  const ofObject = ({ name, ship, closest_s, clearance_m }) => ({
    time_s: closest_s,
    shown_s: closest_s,
    text: clearance_m ? `${ship} passes ${name} at ${metres(clearance_m)}.` : `${ship} hits ${name}.`,
    detail: "Uncharted object",
  });
  const ofManoeuvre = (each) => ({
    text: each.text,
    time_s: each.from_s,
    shown_s: each.from_s,
    detail: `${each.reason} Until ${clock(each.to_s)}. Steered by: ${sharesOf(each.steered_s)}.`,
  });
  const events = [
    ...summary.encounters.filter((each) => !each.conceded).map(ofEncounter),
    ...summary.notices.map((each) => ({ ...each, shown_s: each.time_s, detail: TOPICS[each.topic] })),
    ...summary.encounters.filter((each) => each.conceded).map(ofEncounter),
    ...run.ships.flatMap(signalEvents),
    ...summary.objects.map(ofObject),
    ...summary.manoeuvres.map(ofManoeuvre),
  ].sort((a, b) => a.time_s - b.time_s);

  if (!events.length) add(byId("events"), "li", {}, "No ship had to give way.");
  for (const event of events) {
    event.button = add(add(byId("events"), "li"), "button", { type: "button", title: `Show ${clock(event.shown_s)}` });
    add(event.button, "time", {}, clock(event.time_s));
    add(add(event.button, "span", { class: event.topic === "alarm" ? "bad" : "" }, event.text), "small", {}, event.detail);
    event.button.addEventListener("click", () => seek(event.shown_s));
  }
  return { draw: (time) => events.forEach((event) => event.button.classList.toggle("now", Math.abs(time - event.shown_s) < 10)) };
}
