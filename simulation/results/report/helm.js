// Who steered each ship, as a bar over time. A click goes to that moment.
const HELMSMEN = {
  route: "Route: no planner was needed",
  planner: "Planner",
  fallback: "Fallback, or a safe stop",
  person: "Person: Vaarweg only advised",
};

function secondsBy(spells) {
  const seconds = {};
  for (const { by, from_s, to_s } of spells) seconds[by] = (seconds[by] ?? 0) + to_s - from_s;
  return seconds;
}

function sharesOf(seconds) {
  const parts = Object.entries(seconds).sort((a, b) => b[1] - a[1]);
  return parts.map(([by, time]) => (parts.length > 1 ? `${by} ${clock(time)}` : by)).join(", ");
}

function createHelm(seek) {
  const share = (time) => `${(100 * time) / Math.max(summary.duration_s, 1)}%`;
  const cursors = summary.ships.flatMap(({ name, steered }, i) => {
    if (!steered.length) return [];
    add(byId("spells"), "b", { style: run.ships[i].colour }, name);
    const bar = add(byId("spells"), "div", { class: "spells", role: "img", "aria-label": sharesOf(secondsBy(steered)) });
    for (const { by, from_s, to_s } of steered) {
      const title = `${clock(from_s)} to ${clock(to_s)}. ${HELMSMEN[by]}`;
      add(bar, "span", { class: `by-${by}`, title, style: `left: ${share(from_s)}; width: ${share(to_s - from_s)}` });
    }
    bar.addEventListener("click", (event) => {
      const box = bar.getBoundingClientRect();
      seek((summary.duration_s * (event.clientX - box.left)) / box.width);
    });
    return [add(bar, "span", { class: "moment" })];
  });
  byId("helm").hidden = !cursors.length;
  for (const [by, text] of Object.entries(HELMSMEN)) {
    const entry = add(byId("helm-key"), "span");
    add(entry, "i", { class: `by-${by}` });
    entry.append(text);
  }
  return { draw: (time) => cursors.forEach((cursor) => (cursor.style.left = share(time))) };
}
