// Names on the chart. Each takes the first free place around its ship, and is left out if there is none.

import { colours } from "./symbols.js";

const LINE_PX = 15;
const FONT = getComputedStyle(document.body).fontFamily;
const LONGEST = 28;
const PLACES = [
  [1, -1],
  [1, 1],
  [-1, -1],
  [-1, 1],
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
];

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
export const shortened = (name, most = LONGEST) => (name.length > most ? `${name.slice(0, most - 1)}…` : name);

export function boxAround({ x, y, heading = 0, length = 0, beam = 0 }) {
  const [sin, cos] = [Math.abs(Math.sin(heading)), Math.abs(Math.cos(heading))];
  const [wide, high] = [length * sin + beam * cos, length * cos + beam * sin].map((size) =>
    Math.max(7, size / 2),
  );
  return { left: x - wide, right: x + wide, top: y - high, bottom: y + high };
}

// Clear of the hull, and beside its middle whichever way it lies.
function boxAt(at, [u, v], width, height) {
  const [sin, cos] = [Math.sin(at.heading ?? 0), Math.cos(at.heading ?? 0)];
  const reach = Math.max(at.clear ?? 9, (at.beam ?? 0) / 2 + 5);
  const along = !at.clear && u * v && Math.abs(u * sin - v * cos) > 1.3 ? (at.length ?? 0) / 3 : 0;
  const left = at.x + u * (reach + along) + ((u - 1) * width) / 2;
  const top = at.y + v * (reach + along) + ((v - 1) * height) / 2;
  return { left, top, right: left + width, bottom: top + height };
}

// Labels come in order of importance, each with `at`, `lines`, `colour` and perhaps `bold`.
// None goes into a box that is `covered` by a control.
export function drawLabels(pen, labels, obstacles, size, covered = []) {
  const taken = [...covered];
  const onChart = (box) => box.left >= 0 && box.top >= 0 && box.right <= size.x && box.bottom <= size.y;
  const isFree = (box, others) => !others.some((other) => overlap(box, other));
  Object.assign(pen, { textBaseline: "top", lineWidth: 3, lineJoin: "round", strokeStyle: colours.land });
  pen.setLineDash([]);
  for (const { at, lines, colour, bold } of labels) {
    pen.font = `${bold ? "600 13px" : "12px"} ${FONT}`;
    const width = Math.max(...lines.map((line) => pen.measureText(line).width));
    const boxes = PLACES.map((place) => boxAt(at, place, width + 4, LINE_PX * lines.length)).filter(
      (box) => onChart(box) && isFree(box, taken),
    );
    // A fleet ship's name may cross a hull if it must.
    const box = boxes.find((each) => isFree(each, obstacles)) ?? (bold ? boxes[0] : null);
    if (!box) continue;
    taken.push(box);
    pen.fillStyle = colour;
    lines.forEach((line, i) => {
      pen.strokeText(line, box.left + 2, box.top + 2 + LINE_PX * i);
      pen.fillText(line, box.left + 2, box.top + 2 + LINE_PX * i);
    });
  }
}
