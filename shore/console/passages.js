// Routes, water and structures, fetched once for each passage, and only for ships that are drawn.

import { get } from "./api.js";
import { changedSoon, hasServer } from "./state.js";

const AT_ONCE = 3;
const KEPT = 500;
const RETRY_AFTER_MS = 5000; // a ship's passage may reach the station after its first report
const passages = new Map();
let underWay = 0;

export const waters = new Map(); // by water_id: ships that know the same water share it

// Web Mercator at zoom 0, so that drawing takes only a scale and a shift.
export const projected = (lat_deg, lon_deg) =>
  L.CRS.EPSG3857.latLngToPoint({ lat: lat_deg, lng: lon_deg }, 0);
const line = (places) => places.map((place) => projected(...place));

// Null until it has come.
export function passageOf({ mmsi, passage_id }) {
  const path = `ships/${mmsi}/passages/${passage_id}`;
  const known = passages.get(path);
  const due = !known || performance.now() > known.retryAt;
  if (due && underWay < AT_ONCE && hasServer()) load(path);
  return known?.route ? known : null;
}

async function load(path) {
  underWay++;
  passages.set(path, { retryAt: Infinity });
  try {
    const { route, water, water_id, structures = [], structures_left_out = 0 } = await get(path);
    if (!waters.has(water_id)) waters.set(water_id, water.filter((rings) => rings[0]?.length).map(polygon));
    passages.set(path, {
      route: line(route),
      water_id,
      structures: structures.map(structure),
      structures_left_out,
      retryAt: Infinity,
    });
    changedSoon();
  } catch {
    passages.set(path, { retryAt: performance.now() + RETRY_AFTER_MS });
  }
  underWay--;
  if (passages.size > KEPT) forgetOldest();
}

function polygon(rings) {
  return { rings: rings.map(line), bounds: L.bounds(line(rings[0])) };
}

// Ships that know the same structure give it the same key.
function structure({ at, rings, ...rest }) {
  const key = `${rest.kind} ${at.map((degrees) => degrees.toFixed(5))}`;
  const bounds = L.bounds(line([at, ...rings.flat()]));
  return { ...rest, key, at: projected(...at), rings: rings.map(line), bounds };
}

function forgetOldest() {
  passages.delete(passages.keys().next().value);
  const used = new Set([...passages.values()].map((passage) => passage.water_id));
  for (const id of waters.keys()) if (!used.has(id)) waters.delete(id);
}
