// The chart's symbols, in pixels. Each kind differs in shape or line as well as in colour.

const COLOURS = [
  "land",
  "water",
  "bank",
  "ink",
  "quiet",
  "panel",
  "own",
  "plan",
  "target",
  "obstacle",
  "sign",
  "meeting",
  "alarm",
  "warning",
  "caution",
  "good",
];
const LEAST_HULL_PX = 16; // below this a marker stands in for the hull
const LEAST_OBSTACLE_PX = 8;
export const colours = {};

function readColours() {
  const style = getComputedStyle(document.documentElement);
  for (const name of COLOURS) colours[name] = style.getPropertyValue(`--${name}`);
}
readColours();
addEventListener("themechange", readColours);

export function trace(pen, points, closed = false) {
  points.forEach(({ x, y }, i) => (i ? pen.lineTo(x, y) : pen.moveTo(x, y)));
  if (closed) pen.closePath();
}

export function stroke(pen, colour, width, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.setLineDash(dashes);
  pen.stroke();
}

export function fill(pen, colour) {
  pen.fillStyle = colour;
  pen.fill();
}

// Begins a path from [to starboard, ahead] pairs.
function shape(pen, { x, y, heading = 0 }, corners) {
  const [sin, cos] = [Math.sin(heading), Math.cos(heading)];
  pen.beginPath();
  trace(
    pen,
    corners.map(([u, v]) => ({ x: x + u * cos + v * sin, y: y + u * sin - v * cos })),
    true,
  );
}

export function circle(pen, { x, y }, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

function hull(pen, at) {
  const [bow, side] = [at.length / 2, Math.max(at.beam / 2, 2)];
  const taper = Math.min(2.6 * side, 0.7 * bow);
  const starboard = [
    [0.65 * side, bow - 0.4 * taper],
    [side, bow - taper],
    [side, -bow],
  ];
  shape(pen, at, [[0, bow], ...starboard, ...starboard.map(([u, v]) => [-u, v]).reverse()]);
}

function strikeOut(pen, { x, y }) {
  pen.beginPath();
  for (const side of [-7, 7])
    trace(pen, [
      { x: x - 7, y: y + side },
      { x: x + 7, y: y - side },
    ]);
  stroke(pen, colours.ink, 1.3);
}

// `at` has x, y, heading (null if unknown), length and beam.
export function fleetShip(pen, at, { mode, stale }) {
  const colour = stale ? colours.quiet : mode === "safe_stop" ? colours.alarm : colours.own;
  if (at.heading === null) circle(pen, at, Math.max(6, at.length / 2));
  else if (at.length < LEAST_HULL_PX)
    shape(pen, at, [
      [0, 8],
      [5.5, -7],
      [0, -3.5],
      [-5.5, -7],
    ]);
  else hull(pen, at);
  if (at.length >= LEAST_HULL_PX) stroke(pen, colours.water, 5); // sets the hull off from the tracks beneath
  fill(pen, stale || mode === "advisory" ? colours.panel : colour);
  stroke(pen, colour, 1.5, stale ? [3, 2] : []);
  if (stale) return strikeOut(pen, at);
  if (mode !== "safe_stop") return;
  shape(pen, { x: at.x, y: at.y }, [
    [-4, -4],
    [-4, 4],
    [4, 4],
    [4, -4],
  ]);
  fill(pen, colours.panel);
  stroke(pen, colour, 1.5);
}

// The board, on the starboard side as on a real ship. It is hollow while it is only advice.
export function blueSign(pen, at, { mode, signals_relayed }) {
  const near = Math.max(at.beam / 2, 5) + 2;
  shape(pen, at, [
    [near, -4.5],
    [near, 4.5],
    [near + 9, 4.5],
    [near + 9, -4.5],
  ]);
  stroke(pen, colours.panel, 4);
  fill(pen, mode === "advisory" || signals_relayed === false ? colours.panel : colours.sign);
  stroke(pen, colours.sign, 1.5);
}

export function target(pen, at, { radar, stale }) {
  const colour = stale ? colours.quiet : colours.target;
  if (at.length >= LEAST_HULL_PX) {
    hull(pen, at);
    stroke(pen, colour, 1, radar ? [2, 2] : []);
  }
  if (radar) circle(pen, at, 5.5);
  else
    shape(pen, at, [
      [0, 8],
      [5, -6],
      [-5, -6],
    ]);
  fill(pen, colours.panel);
  stroke(pen, colour, 1.8);
  if (radar) {
    circle(pen, at, 1.8);
    fill(pen, colour);
  }
  if (stale) strikeOut(pen, at);
}

// A box around what a lidar sees, crossed from corner to corner.
export function obstacle(pen, at, { stale }) {
  const [u, v] = [at.beam, at.length].map((size) => Math.max(size, LEAST_OBSTACLE_PX) / 2);
  const colour = stale ? colours.quiet : colours.obstacle;
  shape(pen, at, [
    [-u, -v],
    [-u, v],
    [u, v],
    [u, -v],
  ]);
  fill(pen, colours.panel);
  stroke(pen, colour, 1.6, stale ? [3, 2] : []);
  shape(pen, at, [
    [-u, -v],
    [u, v],
    [u, -v],
    [-u, v],
  ]);
  if (!stale) stroke(pen, colour, 0.8);
}

// Stands in for a ship that sends no plan, where there are too many to tell apart.
export function speck(pen, { x, y }, { stale }) {
  pen.fillStyle = stale ? colours.quiet : colours.target;
  pen.fillRect(x - 1.5, y - 1.5, 3, 3);
}

export function vector(pen, points, colour = colours.target) {
  pen.beginPath();
  trace(pen, points);
  stroke(pen, colour, 1.2, [5, 3]);
}

export function route(pen, points, selected) {
  pen.beginPath();
  trace(pen, points);
  stroke(pen, colours.bank, selected ? 1.2 : 0.6, [10, 4, 2, 4]);
}

export function plan(pen, points, marks, { advice, fallback, selected }) {
  const colour = fallback ? colours.warning : selected ? colours.own : colours.plan;
  pen.beginPath();
  trace(pen, points);
  stroke(pen, colour, selected ? 2 : 1.5, advice ? [2, 4] : []);
  for (const mark of marks) {
    if (fallback)
      shape(pen, mark, [
        [-3, -3],
        [-3, 3],
        [3, 3],
        [3, -3],
      ]);
    else circle(pen, mark, selected ? 3 : 2.4);
    fill(pen, advice ? colours.panel : colour);
    stroke(pen, colour, 1);
  }
}

// Where a ship may be, around a place on its track.
export function spread(pen, { x, y, beam, length, heading }, own) {
  pen.beginPath();
  pen.ellipse(x, y, beam / 2, length / 2, heading, 0, 2 * Math.PI);
  stroke(pen, own ? colours.own : colours.target, 1, own ? [] : [3, 3]);
}

export function closestPoint(pen, at, ships = [], colour = colours.meeting) {
  pen.beginPath();
  for (const ship of ships) trace(pen, [ship, at]);
  stroke(pen, colour, 1, [1, 4]);
  shape(pen, at, [
    [0, 6],
    [6, 0],
    [0, -6],
    [-6, 0],
  ]);
  fill(pen, colours.panel);
  stroke(pen, colour, 2);
}

export function brackets(pen, { x, y }, reach) {
  pen.beginPath();
  for (const [u, v] of [
    [1, 1],
    [1, -1],
    [-1, 1],
    [-1, -1],
  ]) {
    const corner = { x: x + u * reach, y: y + v * reach };
    trace(pen, [{ ...corner, x: corner.x - 7 * u }, corner, { ...corner, y: corner.y - 7 * v }]);
  }
  stroke(pen, colours.ink, 1.6);
}
