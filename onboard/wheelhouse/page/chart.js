// The head-up chart. The ship stays low in the middle, so that most of the picture is what lies ahead.

import { byId } from "./dom.js";
import { boxAround, drawLabels, shortened } from "./labels.js";
import { structure } from "./structure_symbols.js";
import * as symbols from "./symbols.js";
import { distance } from "./words.js";

const { colours } = symbols;
const canvas = byId("canvas");
const RANGES = [0.125, 0.25, 0.5, 1, 1.5]; // ahead, in how far the plan reaches
const OWN_AT = 0.8; // of the height
let range = 2;

export function zoom(steps) {
  range = Math.min(Math.max(range + steps, 0), RANGES.length - 1);
}

function projection({ own, reach_m }, size) {
  const [sin, cos] = [Math.sin(own.heading), Math.cos(own.heading)];
  const ahead_m = RANGES[range] * reach_m;
  const perMetre = (OWN_AT * size.y) / ahead_m;
  const pixel = ([east_m, north_m]) => {
    const [east, north] = [(east_m - own.at[0]) * perMetre, (north_m - own.at[1]) * perMetre];
    return { x: size.x / 2 + east * cos - north * sin, y: OWN_AT * size.y - east * sin - north * cos };
  };
  const hull = ({ at, heading }, { length_m, beam_m }) => ({
    ...pixel(at),
    heading: heading - own.heading,
    length: length_m * perMetre,
    beam: beam_m * perMetre,
  });
  return { pixel, hull, perMetre, ahead_m };
}

// Gives the labels.
function drawSheet(pen, { pixel }, sheet, { green, red }) {
  pen.beginPath();
  for (const ring of sheet.water) symbols.trace(pen, ring.map(pixel), true);
  pen.fillStyle = colours.water;
  pen.fill("evenodd");
  symbols.stroke(pen, colours.bank, 1.5);
  for (const line of sheet.route) symbols.route(pen, line.map(pixel), true);
  return sheet.structures.flatMap(({ kind, rings, at, light, label }) => {
    const shown = green.includes(light) ? "green" : red.includes(light) ? "red" : null;
    const outlines = rings.map((ring) => ring.map(pixel));
    structure(pen, kind, outlines, pixel(at), shown);
    return label ? [{ at: pixel(at), lines: [shortened(label)], colour: colours.quiet }] : [];
  });
}

function drawRings(pen, { perMetre, ahead_m }, own) {
  const decade = 10 ** Math.floor(Math.log10(ahead_m / 2.1));
  const step_m = decade * [5, 2, 1].find((each) => each * decade <= ahead_m / 2.1);
  pen.globalAlpha = 0.5;
  pen.beginPath();
  symbols.trace(pen, [own, { x: own.x, y: 0 }]);
  symbols.stroke(pen, colours.quiet, 0.7);
  const labels = [step_m, 2 * step_m].map((metres) => {
    const radius = metres * perMetre;
    symbols.circle(pen, own, radius);
    symbols.stroke(pen, colours.quiet, 0.7);
    const at = { x: own.x + 0.7 * radius, y: own.y - 0.7 * radius, clear: 0 };
    return { at, lines: [distance(metres)], colour: colours.quiet };
  });
  pen.globalAlpha = 1;
  return labels;
}

function drawShip(pen, { pixel, hull }, ship) {
  const at = hull(ship, ship);
  if (!ship.stale) symbols.vector(pen, ship.track.map(pixel));
  if (ship.name === null) {
    symbols.obstacle(pen, at, ship);
    return [];
  }
  symbols.target(pen, at, ship);
  if (ship.blue_sign) symbols.blueSign(pen, at, { signals_relayed: true });
  return [{ at, lines: [shortened(ship.name)], colour: ship.stale ? colours.quiet : colours.target, bold: true }];
}

export function drawChart(view, sheet) {
  // Symbols and names grow with the page's text.
  const grown = parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;
  const size = { x: canvas.clientWidth / grown, y: canvas.clientHeight / grown };
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((px) => Math.round(px * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.setTransform(grown * devicePixelRatio, 0, 0, grown * devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, size.x + 1, size.y + 1);
  if (!view?.own || !height) return;

  const chart = projection(view, size);
  const own = chart.hull(view.own, view);
  const places = sheet && !view.no_chart ? drawSheet(pen, chart, sheet, view) : [];
  const rings = drawRings(pen, chart, own);
  const plan = view.plan.map(chart.pixel);
  pen.globalAlpha = 0.25;
  pen.beginPath();
  symbols.trace(pen, plan);
  symbols.stroke(pen, view.plan_is_fallback ? colours.warning : colours.own, Math.max(own.beam, 5));
  pen.globalAlpha = 1;
  symbols.plan(pen, plan, [], { advice: view.mode === "advisory", fallback: view.plan_is_fallback, selected: true });
  const names = (view.ships ?? []).flatMap((ship) => drawShip(pen, chart, ship));
  symbols.fleetShip(pen, own, view);
  if (view.blue_sign) symbols.blueSign(pen, own, view);
  const hulls = [own, ...names.map(({ at }) => at)].map(boxAround);
  drawLabels(pen, [...names, ...places, ...rings], hulls, size);
}
