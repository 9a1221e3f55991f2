// The chart. Leaflet pans, zooms and shows tiles, and one canvas over it holds everything else.

import { add, byId, make, mark } from "./dom.js";
import { showTimeStep } from "./legend.js";
import { hasFix, isOther } from "./picture.js";
import { drawScene } from "./scene.js";
import { changed, select, state } from "./state.js";

const TOUCH_PX = 22;
const EDGE_PX = 36;
const METRES_PER_DEGREE = 111_200;
const CONTROLS = "#chart-tools, #legend summary, #live, .leaflet-control"; // they lie over the chart
const map = L.map("chart", {
  center: [52, 5],
  zoom: 12,
  minZoom: 3,
  maxZoom: 22,
  zoomSnap: 0,
  zoomAnimation: false, // the canvas would lag behind the tiles
  zoomControl: false,
  attributionControl: false,
});
L.control.scale({ imperial: false, maxWidth: 140 }).addTo(map);
const canvas = add(byId("chart"), "canvas", "scene");

let shown = null;
let drawn = [];
let frame = null;
let camera = "fit"; // fit, follow or free
let reframe = true;
let steering = false; // the chart is being moved by us, not by the user
let lastSelected = null;
let hasTiles = false;

// In the chart's pixels.
function boxesOf(selector) {
  const { x, y } = byId("chart").getBoundingClientRect();
  return [...document.querySelectorAll(selector)]
    .map((control) => control.getBoundingClientRect())
    .filter((box) => box.width)
    .map((box) => ({ left: box.left - x, right: box.right - x, top: box.top - y, bottom: box.bottom - y }));
}

// How much of the chart's top and bottom is behind controls. An open legend is the operator's own choice.
function covered() {
  const [height, boxes] = [map.getSize().y, boxesOf(CONTROLS.replace("#legend", "#legend:not([open])"))];
  const top = Math.max(0, ...boxes.filter((box) => box.top < height / 2).map((box) => box.bottom));
  const bottom = Math.max(0, ...boxes.filter((box) => box.top >= height / 2).map((box) => height - box.top));
  return [top, bottom].map((part) => Math.min(part, height / 3));
}

function clearBounds() {
  const [[top, bottom], { x, y }] = [covered(), map.getSize()];
  return L.latLngBounds(map.containerPointToLatLng([0, top]), map.containerPointToLatLng([x, y - bottom]));
}

function padding() {
  const [top, bottom] = covered().map((part) => part + EDGE_PX / 3);
  return { paddingTopLeft: L.point(EDGE_PX, top), paddingBottomRight: L.point(EDGE_PX, bottom) };
}

function draw() {
  frame = null;
  const [width, height] = [map.getSize().x, map.getSize().y].map((side) =>
    Math.round(side * devicePixelRatio),
  );
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, map.getSize().x, map.getSize().y);
  const { ships, step_s } = drawScene(pen, map, shown, boxesOf(`${CONTROLS}, #legend`));
  drawn = ships;
  showTimeStep(step_s);
}

function redraw() {
  if (shown) frame ??= requestAnimationFrame(draw);
}

function steer(move) {
  steering = true;
  move();
  steering = false;
}

function placeOf(ship) {
  const fix = ship?.byAis ?? ship;
  return fix && hasFix(fix) ? L.latLng(fix.lat_deg, fix.lon_deg) : null;
}

// With room for each hull and a little of the water around it.
function boundsOf(ships) {
  const bounds = L.latLngBounds([]);
  for (const ship of ships.filter(placeOf)) {
    const { lat, lng } = placeOf(ship);
    const north = (2 * ship.length_m) / METRES_PER_DEGREE;
    const east = north / Math.max(0.01, Math.cos((lat * Math.PI) / 180));
    bounds.extend([lat - north, lng - east]).extend([lat + north, lng + east]);
  }
  return bounds;
}

const frameBounds = (bounds) =>
  steer(() => map.fitBounds(bounds, { animate: false, ...padding(), maxZoom: 20 }));

// A chart that keeps moving is hard to read, so it moves only for a ship at its edge or a fleet grown small on it.
function keepFleetInView() {
  const ships = [...shown.fleet.values()];
  const hulls = boundsOf(ships);
  if (!hulls.isValid()) return;
  const withPlans = L.latLngBounds(hulls.getSouthWest(), hulls.getNorthEast());
  for (const { plan } of ships)
    plan?.lat_deg.forEach((lat_deg, i) => withPlans.extend([lat_deg, plan.lon_deg[i]]));
  const { paddingTopLeft, paddingBottomRight } = padding();
  const fitting = map.getBoundsZoom(withPlans, false, paddingTopLeft.add(paddingBottomRight));
  const roomToZoom = Math.min(20, fitting) - map.getZoom();
  if (reframe || !clearBounds().contains(hulls) || roomToZoom > 1.5) frameBounds(withPlans);
  reframe = false;
}

function aim(how) {
  camera = how;
  reframe = true;
  changed();
}

const shipOrTarget = (mmsi) => shown.fleet.get(mmsi) ?? shown.targets.find((target) => target.mmsi === mmsi);

export function lookAt(encounter) {
  const other =
    shown.fleet.get(encounter.other) ?? shown.targets.find((target) => isOther(encounter, target));
  state.marked = encounter.key;
  frameBounds(boundsOf([encounter.ship, other]).extend(encounter.closest_at));
  aim("free");
  byId("chart").scrollIntoView({ block: "nearest" });
}

function addTiles({ url, attribution }) {
  hasTiles = true;
  L.tileLayer(url, { maxZoom: 22, maxNativeZoom: 18 }).addTo(map);
  // Not Leaflet's own control, which would read the text as HTML.
  const credit = L.control({ position: "bottomleft" });
  credit.onAdd = () => make("div", "credit", attribution ?? "");
  credit.addTo(map);
}

export function showChart(picture) {
  shown = picture;
  if (state.station?.tiles && !hasTiles) addTiles(state.station.tiles);
  const place = placeOf(shipOrTarget(state.selected));
  if (camera === "follow" && state.selected === null) camera = "free";
  const pickedOffChart = place && state.selected !== lastSelected && !clearBounds().contains(place);
  lastSelected = state.selected;
  if (camera === "fit" && pickedOffChart && !picture.fleet.has(state.selected)) camera = "free";
  if (!picture.encounters.some(({ key }) => key === state.marked)) state.marked = null;
  if (camera === "fit") keepFleetInView();
  else if (place && (camera === "follow" || pickedOffChart))
    steer(() => map.setView(place, map.getZoom(), { animate: false }));
  mark(byId("fit"), "aria-pressed", camera === "fit");
  mark(byId("follow"), "aria-pressed", camera === "follow");
  byId("follow").disabled = !place && camera !== "follow";
  redraw();
}

function shipAt(point) {
  const gap = ({ at }) => Math.hypot(at.x - point.x, at.y - point.y);
  const near = drawn.filter((each) => gap(each) < Math.max(TOUCH_PX, each.at.length / 2));
  return near.sort((a, b) => gap(a) - gap(b))[0]?.ship;
}

map.on("move zoom", redraw);
map.on("dragstart", () => aim("free"));
map.on("keydown", ({ originalEvent }) => originalEvent.key.startsWith("Arrow") && aim("free"));
map.on("zoomstart", () => {
  if (!steering && camera === "fit") aim("free");
});
map.on("click", ({ containerPoint }) => select(shipAt(containerPoint)?.mmsi ?? state.selected));
map.on("mousemove", ({ containerPoint }) =>
  byId("chart").classList.toggle("over-ship", Boolean(shipAt(containerPoint))),
);
new ResizeObserver(() => {
  steer(() => map.invalidateSize({ animate: false }));
  aim(camera);
}).observe(byId("chart"));
addEventListener("themechange", redraw);
byId("zoom-in").addEventListener("click", () => map.zoomIn());
byId("zoom-out").addEventListener("click", () => map.zoomOut());
byId("fit").addEventListener("click", () => aim(camera === "fit" ? "free" : "fit"));
byId("follow").addEventListener("click", () => aim(camera === "follow" ? "free" : "follow"));
