// The legend, drawn by the code that draws the chart.

import { add, byId, write } from "./dom.js";
import { awaited, structure } from "./structure_symbols.js";
import * as symbols from "./symbols.js";
import { duration } from "./words.js";

const [WIDTH, HEIGHT] = [40, 20];
const at = { x: 20, y: 10, heading: Math.PI / 2, length: 32, beam: 9 };
const small = { ...at, length: 0 };
const line = [
  { x: 2, y: 10 },
  { x: 38, y: 10 },
];
const marks = [
  { x: 11, y: 10 },
  { x: 29, y: 10 },
];

const ENTRIES = {
  Engaged: (pen) => symbols.fleetShip(pen, at, { mode: "engaged" }),
  "Advisory: steered by hand": (pen) => symbols.fleetShip(pen, at, { mode: "advisory" }),
  "Safe stop": (pen) => symbols.fleetShip(pen, at, { mode: "safe_stop" }),
  "Stale: last known position": (pen) => symbols.fleetShip(pen, at, { stale: true }),
  "Too small to draw to scale": (pen) => symbols.fleetShip(pen, small, { mode: "engaged" }),
  "Blue sign": (pen) => symbols.blueSign(pen, { x: 8, y: 10, beam: 0 }, {}),
  "Blue sign, only advised": (pen) =>
    symbols.blueSign(pen, { x: 8, y: 10, beam: 0 }, { signals_relayed: false }),
  "AIS only": (pen) => symbols.target(pen, small, {}),
  "Radar echo": (pen) => symbols.target(pen, small, { radar: true }),
  "Obstacle seen by lidar": (pen) => symbols.obstacle(pen, { ...at, length: 20, beam: 11 }, {}),
  "Next minute of others": (pen) => symbols.vector(pen, line),
  "Plan that steers": (pen) => symbols.plan(pen, line, marks, {}),
  "Advice only": (pen) => symbols.plan(pen, line, marks, { advice: true }),
  Fallback: (pen) => symbols.plan(pen, line, marks, { fallback: true }),
  "Where the ship may be (2σ)": (pen) => symbols.spread(pen, { ...at, beam: 14 }, true),
  "Where others may be (2σ)": (pen) => symbols.spread(pen, { ...at, beam: 14 }, false),
  Route: (pen) => symbols.route(pen, line, true),
  "Closest point": (pen) => symbols.closestPoint(pen, at),
  "Contact predicted": (pen) => symbols.closestPoint(pen, at, [], symbols.colours.alarm),
  "Span of a bridge": (pen) => structure(pen, "span", [line]),
  "Pier or lock gate": (pen) => structure(pen, "gate", [line]),
  "Closed to a ship": (pen) => structure(pen, "gate", [line], at, "red"),
  "Green for a ship": (pen) => structure(pen, "gate", [line], at, "green"),
  "A ship waits for this": (pen) => awaited(pen, at, 8),
  "Overhead cable": (pen) => structure(pen, "cable", [line]),
  Berth: (pen) => structure(pen, "berth", [], at),
  "Notice mark": (pen) => structure(pen, "mark", [], at),
};

const entries = byId("legend").querySelector("ul");
const step = add(byId("legend"), "p", "quiet");

function draw() {
  entries.replaceChildren();
  for (const [text, paint] of Object.entries(ENTRIES)) {
    const entry = add(entries, "li");
    const pen = Object.assign(add(entry, "canvas"), { width: 2 * WIDTH, height: 2 * HEIGHT }).getContext(
      "2d",
    );
    pen.scale(2, 2);
    paint(pen);
    entry.append(text);
  }
}

draw();
addEventListener("themechange", draw);

export const showTimeStep = (step_s) => write(step, `Marks on a plan are ${duration(step_s)} apart.`);
