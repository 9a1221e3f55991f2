// Bridges, cables, locks, berths and notice marks, and what a ship waits for.

import { shortened } from "./labels.js";
import { passageOf } from "./passages.js";
import { awaited, structure } from "./structure_symbols.js";
import { colours } from "./symbols.js";

const MOST_LABELS = 40;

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
