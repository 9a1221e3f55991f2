// Draws the picture on a canvas. The more ships are in view, the less is drawn of each.

import { boxAround, drawLabels, shortened } from "./labels.js";
import { drawEncounters } from "./meetings.js";
import { passageOf, projected, waters } from "./passages.js";
import { hasFix } from "./picture.js";
import { state } from "./state.js";
import { drawStructures } from "./structures.js";
import * as symbols from "./symbols.js";
import { blueSign, duration } from "./words.js";

const { colours } = symbols;
const EQUATOR_M = 40_075_017;
const DETAILED = 40; // ships with a route, a plan and a name
const MOST_TARGET_SYMBOLS = 300;
const MARGIN_PX = 300; // a ship just off the chart may have a plan on it
const MARK_STEPS_S = [10, 30, 60, 120, 300, 600];
const MARKS_APART_PX = 45;
const VECTOR_S = 60;

// What the chart says under a ship's name.
const NOTES = [
  (ship) => ship.stale && (ship.frozen ? "stale" : `stale ${duration(ship.age_s)}`),
  (ship) => ship.byAis && "seen by AIS",
  (ship) =>
    !ship.stale && ship.mode === "safe_stop" && (ship.has_throttle ? "safe stop" : "crew must stop it"),
  (ship) => !ship.stale && ship.blue_sign && blueSign(ship).toLowerCase(),
  (ship) => !ship.stale && ship.way?.waits && `waits ${shortened(ship.way.waits, 60)}`,
  (ship) => !ship.stale && ship.level?.toUpperCase(),
];

class View {
  constructor(map) {
    this.scale = 2 ** map.getZoom();
    this.size = map.getSize();
    this.corner = map.getPixelBounds().min;
    this.bounds = L.bounds(this.corner.divideBy(this.scale), this.corner.add(this.size).divideBy(this.scale));
  }

  pixel = ({ x, y }) => ({ x: x * this.scale - this.corner.x, y: y * this.scale - this.corner.y });
  place = (lat_deg, lon_deg) => this.pixel(projected(lat_deg, lon_deg));
  shows = ({ x, y }, margin = 0) =>
    x > -margin && y > -margin && x < this.size.x + margin && y < this.size.y + margin;

  hull({ lat_deg, lon_deg, heading_deg }, { length_m, beam_m }) {
    const perMetre = (256 * this.scale) / (EQUATOR_M * Math.cos((lat_deg * Math.PI) / 180));
    const heading = heading_deg === null ? null : (heading_deg * Math.PI) / 180;
    return {
      ...this.place(lat_deg, lon_deg),
      heading,
      perMetre,
      length: length_m * perMetre,
      beam: beam_m * perMetre,
    };
  }
}

// All banks first and then all water, so that no bank shows where two waters overlap.
function drawWater(pen, view) {
  const outlines = [...waters.values()]
    .flat()
    .filter(({ bounds }) => bounds.intersects(view.bounds))
    .map(({ rings }) => {
      const outline = new Path2D();
      for (const ring of rings) symbols.trace(outline, ring.map(view.pixel), true);
      return outline;
    });
  Object.assign(pen, {
    strokeStyle: colours.bank,
    fillStyle: colours.water,
    lineWidth: 2.5,
    lineJoin: "round",
  });
  pen.setLineDash([]);
  pen.globalAlpha = state.station?.tiles ? 0.5 : 1;
  for (const outline of outlines) pen.stroke(outline);
  for (const outline of outlines) pen.fill(outline, "evenodd");
  pen.globalAlpha = 1;
}

function timeMarks(after_s, points, step_s) {
  const marks = [];
  for (let time_s = step_s, i = 1; time_s <= after_s.at(-1) && marks.length < 60; time_s += step_s) {
    while (after_s[i] < time_s) i++;
    const [from, to, share] = [
      points[i - 1],
      points[i],
      (time_s - after_s[i - 1]) / (after_s[i] - after_s[i - 1]),
    ];
    if (share >= 0)
      marks.push({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y), time_s });
  }
  return marks;
}

// Gives the labels of its time marks. A stale plan no longer holds, so it is not drawn.
function drawPlan(pen, view, { ship, at, selected }, step_s) {
  const { plan } = ship;
  if (!plan || ship.stale) return [];
  const points = plan.lat_deg.map((lat_deg, i) => view.place(lat_deg, plan.lon_deg[i]));
  const marks = timeMarks(plan.after_s, points, step_s);
  const ahead = [at, ...points.filter((_, i) => plan.after_s[i] > 0)];
  for (const { at: place, heading_deg, along_m, across_m, own } of (selected && plan.risk?.ellipses) || []) {
    const twoSigmas = { length_m: 4 * along_m, beam_m: 4 * across_m };
    symbols.spread(pen, view.hull({ lat_deg: place[0], lon_deg: place[1], heading_deg }, twoSigmas), own);
  }
  symbols.plan(pen, ahead, marks, {
    advice: ship.mode === "advisory",
    fallback: plan.source === "fallback",
    selected,
  });
  const named = marks.filter(({ time_s }) => selected && time_s % 60 === 0);
  return named.map((mark) => ({ at: mark, lines: [duration(mark.time_s)], colour: colours.own }));
}

function drawTarget(pen, { target, at }, detailed) {
  const run = target.speed_mps * VECTOR_S * at.perMetre;
  const end = { x: at.x + run * Math.sin(at.heading), y: at.y - run * Math.cos(at.heading) };
  if (detailed && !target.stale) symbols.vector(pen, [at, end]);
  symbols.target(pen, at, target);
  if (target.blue_sign && !target.stale) symbols.blueSign(pen, at, target);
}

// Two ships that see the same obstacle both draw it, since each steers by its own view.
function drawObstacles(pen, view, { obstacles = [], stale }) {
  for (const obstacle of obstacles) {
    const at = view.hull(obstacle, obstacle);
    if (!view.shows(at, at.length + at.beam)) continue;
    const [run, course] = [
      obstacle.speed_mps * VECTOR_S * at.perMetre,
      (obstacle.course_deg * Math.PI) / 180,
    ];
    const end = { x: at.x + run * Math.sin(course), y: at.y - run * Math.cos(course) };
    if (run && !stale) symbols.vector(pen, [at, end], colours.obstacle);
    symbols.obstacle(pen, at, { stale });
  }
}

const bracketsReach = (at) => Math.max(17, at.length / 2 + 4);

function nameOf({ ship, at, selected }) {
  const notes = NOTES.map((tell) => tell(ship))
    .filter(Boolean)
    .join(" · ");
  const colour = ship.stale ? colours.quiet : (colours[ship.level] ?? colours.ink);
  const clear = selected ? bracketsReach(at) + 3 : undefined;
  return {
    at: { ...at, clear },
    lines: [shortened(ship.name), ...(notes ? [notes] : [])],
    colour,
    bold: true,
  };
}

// Gives the ships drawn, each with its place in pixels, and the time between the marks on their plans.
export function drawScene(pen, map, { fleet, targets, encounters }, covered) {
  const view = new View(map);
  const importance = ({ ship, at, selected }) =>
    4 * selected + 2 * view.shows(at) + Boolean(ship.level || ship.stale);
  const ships = [...fleet.values()]
    .filter((ship) => hasFix(ship.byAis ?? ship))
    .map((ship) => ({
      ship,
      at: view.hull(ship.byAis ?? ship, ship),
      selected: ship.mmsi === state.selected,
    }))
    .filter(({ at, selected }) => selected || fleet.size <= DETAILED || view.shows(at, MARGIN_PX + at.length))
    .sort((a, b) => importance(b) - importance(a));
  const others = targets
    .map((target) => ({ target, at: view.hull(target, target), selected: target.mmsi === state.selected }))
    .filter(({ at }) => view.shows(at, at.length))
    .sort((a, b) => b.selected - a.selected);
  const crowded = ships.filter(({ at }) => view.shows(at)).length > DETAILED;
  const foremost = ships.slice(0, DETAILED);
  const detailed = crowded ? foremost.filter(({ selected }) => selected) : foremost;
  const pace = Math.max(0, ...detailed.map(({ ship, at }) => ship.cruising_speed_mps * at.perMetre));
  const step_s = MARK_STEPS_S.find((step) => step * pace >= MARKS_APART_PX) ?? MARK_STEPS_S.at(-1);

  foremost.forEach(({ ship }) => passageOf(ship));
  drawWater(pen, view);
  for (const { ship, selected } of detailed)
    symbols.route(pen, passageOf(ship)?.route.map(view.pixel) ?? [], selected);
  const structures = drawStructures(pen, view, foremost);
  for (const { ship } of detailed) drawObstacles(pen, view, ship);
  const times = detailed.toReversed().flatMap((each) => drawPlan(pen, view, each, step_s));
  const meetings = drawEncounters(pen, view, encounters, ships, others, crowded);
  for (const other of others) {
    if (others.length > MOST_TARGET_SYMBOLS) symbols.speck(pen, other.at, other.target);
    else drawTarget(pen, other, !crowded);
    if (other.selected) symbols.brackets(pen, other.at, bracketsReach(other.at));
  }
  for (const { ship, at, selected } of ships.toReversed()) {
    symbols.fleetShip(pen, at, ship);
    if (ship.blue_sign && !ship.stale) symbols.blueSign(pen, at, ship);
    if (selected) symbols.brackets(pen, at, bracketsReach(at));
  }

  const otherNames = others
    .filter(({ selected }, i) => selected || (!crowded && i < DETAILED))
    .map(({ target, at, selected }) => ({
      at: selected ? { ...at, clear: bracketsReach(at) + 3 } : at,
      bold: selected,
      lines: [shortened(target.name), ...(target.blue_sign && !target.stale ? ["blue sign"] : [])],
      colour: target.stale ? colours.quiet : colours.target,
    }));
  const names = foremost.filter(({ at }) => view.shows(at)).map(nameOf);
  const obstacles = [...foremost, ...otherNames, ...meetings].map(({ at }) => boxAround(at));
  const labels = [...names, ...otherNames, ...meetings.slice(0, DETAILED), ...structures, ...times];
  drawLabels(pen, labels, obstacles, view.size, covered);
  return { ships, step_s };
}
