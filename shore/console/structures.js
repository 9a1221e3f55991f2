// Bridges, cables, locks, berths and notice marks, and what a ship waits for.

import { shortened } from "./labels.js";
import { passageOf } from "./passages.js";
import { circle, colours, fill, stroke, trace } from "./symbols.js";

const MOST_LABELS = 40;
const AWAITED_PX = 14;
// A colour, a width, dashes and how solid the inside is.
const STYLES = {
  piers: ["ink", 4, [], 1],
  gate: ["ink", 4, [], 1],
  span: ["quiet", 2.5, [], 0.25],
  cable: ["quiet", 1.5, [8, 3, 2, 3], 0],
  chamber: ["quiet", 1, [], 0.15],
  berth: ["ink", 1.5, [], 0],
  mark: ["obstacle", 1.5, [], 0],
  red: ["alarm", 4, [], 1],
  green: ["good", 3, [3, 4], 0],
};

export function structure(pen, kind, rings, at, light) {
  const [colour, width, dashes, solid] = STYLES[light ?? (Object.hasOwn(STYLES, kind) ? kind : "chamber")];
  pen.beginPath();
  for (const ring of rings) trace(pen, ring);
  if (kind === "berth") circle(pen, at, 4);
  if (kind === "mark") pen.rect(at.x - 4, at.y - 4, 8, 8);
  pen.globalAlpha = solid;
  fill(pen, colours[colour]);
  pen.globalAlpha = 1;
  stroke(pen, colours[colour], width, dashes);
}

export function awaited(pen, at, radius = AWAITED_PX) {
  circle(pen, at, radius);
  stroke(pen, colours.own, 2);
}

function lightFor({ way, stale }, { light }) {
  if (!way || stale) return null;
  if (way.green.includes(light)) return "green";
  return way.red.includes(light) ? "red" : null;
}

// Each is drawn once, with its light as the foremost ship that knows one has it. Gives their labels.
export function drawStructures(pen, view, ships) {
  const shown = new Map();
  for (const { ship } of ships) {
    for (const each of passageOf(ship)?.structures ?? []) {
      if (each.bounds.intersects(view.bounds) && !shown.get(each.key)?.light)
        shown.set(each.key, { each, light: lightFor(ship, each) });
    }
  }
  const labels = [];
  for (const { each, light } of shown.values()) {
    const [at, rings] = [view.pixel(each.at), each.rings.map((ring) => ring.map(view.pixel))];
    structure(pen, each.kind, rings, at, light);
    if (each.label) labels.push({ at, lines: [shortened(each.label, 40)], colour: colours.quiet });
  }
  for (const { ship } of ships)
    if (ship.way?.waits_before && !ship.stale) awaited(pen, view.place(...ship.way.waits_before));
  return labels.slice(0, MOST_LABELS);
}
