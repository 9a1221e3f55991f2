// Encounters on the chart: each closest point, and a ring around the one whose card was clicked.

import { involves, isOther } from "./picture.js";
import { state } from "./state.js";
import * as symbols from "./symbols.js";
import { metres, roughly } from "./words.js";

const { colours } = symbols;
const SOON_S = 120; // a closest point further off than this gets no figures on the chart
const RING_PX = 15;

function inWords({ contact, awaits_room, clearance_m, closest_in_s, stale }) {
  const gap = contact ? "contact" : awaits_room ? "no room yet" : metres(clearance_m);
  if (stale) return `${gap}, stale`;
  return `${gap} ${closest_in_s < 1 ? "now" : `in ${roughly(closest_in_s)}`}`;
}

function drawMark(pen, at, pair, colour) {
  pen.beginPath();
  for (const ship of pair) symbols.trace(pen, [ship, at]);
  symbols.stroke(pen, colour, 2, [6, 4]);
  symbols.circle(pen, at, RING_PX);
  symbols.stroke(pen, colour, 3);
}

// Gives their labels, the most important first.
export function drawEncounters(pen, view, encounters, ships, others, crowded) {
  const places = new Map(ships.map(({ ship, at }) => [ship.mmsi, at]));
  const pairOf = (encounter) =>
    [
      places.get(encounter.ship.mmsi),
      places.get(encounter.other) ?? others.find(({ target }) => isOther(encounter, target))?.at,
    ].filter(Boolean);
  const labels = encounters.flatMap((encounter) => {
    const [at, selected] = [view.place(...encounter.closest_at), involves(encounter, state.selected)];
    const { stale, contact } = encounter;
    const marked = encounter.key === state.marked;
    if (!marked && (stale || !view.shows(at) || (crowded && !selected && !contact))) return [];
    const soon = encounter.closest_in_s <= SOON_S;
    const colour = stale ? colours.quiet : contact ? colours.alarm : colours.meeting;
    if (marked) drawMark(pen, at, pairOf(encounter), colour);
    symbols.closestPoint(pen, at, selected && soon && !marked ? pairOf(encounter) : [], colour);
    if (!(soon || marked || contact)) return [];
    const clear = marked ? RING_PX + 2 : undefined;
    return [{ at: { ...at, clear }, lines: [inWords(encounter)], colour, bold: marked || contact }];
  });
  return labels.sort((a, b) => b.bold - a.bold);
}
