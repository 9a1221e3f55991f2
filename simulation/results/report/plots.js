// One quantity over time for each simulated ship. A click goes to that moment.
function createPlot({ key, title, unit, ceiling = Infinity, leastSpan }, seek) {
  const WIDTH = 440, HEIGHT = 190, LEFT = 38, RIGHT = WIDTH - 14, TOP = 8, BOTTOM = HEIGHT - 20;
  const figure = add(byId("plots"), "figure", { id: `plot-${key}` });
  add(add(figure, "h2", {}, `${title} `), "small", {}, unit);
  const svg = add(figure, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${title} over time` });

  const values = simulated.flatMap((ship) => ship[key]).filter((value) => value !== null);
  const least = values.reduce((a, b) => Math.min(a, b), 0);
  const most = Math.max(least + leastSpan, Math.min(ceiling, values.reduce((a, b) => Math.max(a, b), 0)));
  const step = roundNumber((most - least) / 6);
  const low = step * Math.floor(least / step + 0.02), high = step * Math.ceil(most / step - 0.02);
  const x = (time) => LEFT + ((RIGHT - LEFT) * time) / Math.max(summary.duration_s, 1);
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value - low)) / (high - low);

  for (let n = Math.round(low / step); n <= Math.round(high / step); n++) {
    add(svg, "path", { class: "grid", d: `M${LEFT},${y(n * step)}H${RIGHT}` });
    add(svg, "text", { x: LEFT - 6, y: y(n * step) + 4, "text-anchor": "end" }, Number((n * step).toPrecision(6)));
  }
  const tick = summary.duration_s > 150 ? 60 * Math.ceil(roundNumber(summary.duration_s / 480)) : 15;
  for (let time = 0; time <= summary.duration_s; time += tick) {
    add(svg, "text", { x: x(time), y: HEIGHT - 4, "text-anchor": "middle" }, clock(time));
  }

  const legend = add(figure, "p", { class: "legend" });
  for (const ship of simulated) {
    const shown = ship[key].map((value) => value !== null && value <= high + step / 20);
    const d = ship[key].map((value, k) => (shown[k] ? `${shown[k - 1] ? "L" : "M"}${x(k * run.every_s)},${y(value)}` : "")).join("");
    const line = { class: "series", style: ship.colour, "stroke-dasharray": ship.dashes };
    add(svg, "path", { ...line, d });
    const entry = add(legend, "span");
    add(add(entry, "svg"), "path", { ...line, d: "M0,4H24" });
    entry.append(ship.name);
  }

  const cursor = add(svg, "path", { class: "cursor" });
  svg.addEventListener("click", (event) => {
    const box = svg.getBoundingClientRect();
    seek((summary.duration_s * (((event.clientX - box.left) * WIDTH) / box.width - LEFT)) / (RIGHT - LEFT));
  });
  return { draw: (time) => set(cursor, { d: `M${x(time)},${TOP}V${BOTTOM}` }) };
}

function createPlots(seek) {
  const beam = Math.max(...simulated.map((ship) => ship.beam_m));
  const ceiling = Math.max(12 * beam, 2 * (summary.least_clearance_m ?? 0));
  return [
    { key: "clearance", title: "Clearance", unit: "m, to the nearest hull or object", ceiling, leastSpan: beam },
    { key: "speed", title: "Speed", unit: "m/s, through the water", leastSpan: 0.1 },
    { key: "offset", title: "Offset", unit: "m, to starboard of the route", leastSpan: beam },
  ].map((plot) => createPlot(plot, seek));
}
