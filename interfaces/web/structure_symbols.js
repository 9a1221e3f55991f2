// The symbols of bridges, cables, locks, berths and notice marks, in pixels.

import { circle, colours, fill, stroke, trace } from "./symbols.js";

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
