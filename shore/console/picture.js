// The traffic picture, live or replayed: what all ships report, with each thing in it once.

import { hasServer, state } from "./state.js";
import { LEVELS } from "./words.js";

const METRES_PER_DEGREE = 111_200;
const BANDS_PER_DEGREE = 200; // of latitude, each wider than half of the longest hull
const ECHO_MARGIN_M = 3;
const NEGOTIATIONS = ["agreed", "advice", "silent", "negotiating", "disputed"]; // the least settled last
const BETWEEN_TWO = ["agreed", "negotiating"]; // these hold only while both ships are there

export const hasFix = (ship) => ship.lat_deg !== null && ship.lon_deg !== null;

// An event, such as a command with no answer, is cleared as it is raised. That does not mean that all is well.
export const isOver = (alarm) => alarm.cleared_s !== null && alarm.cleared_s !== alarm.raised_s;

// A ship of the first release does not say, but it takes a speed limit only if it has a throttle.
const hasThrottle = ({ has_throttle, takes }) =>
  has_throttle ?? (!takes.includes("stop") || takes.includes("limit_speed"));

export function picture() {
  const { now_s, ships, alarms } = state.replay ?? state.live;
  const frozen = !state.replay && !hasServer();
  const fleet = new Map();
  for (const ship of ships.values()) {
    const age_s = Math.max(0, now_s - ship.heard_s);
    const stale = frozen || !ship.online || age_s > state.station.stale_after_s;
    const wrong_key = Boolean(ship.station_key) && ship.station_key !== state.station.public_key;
    const judged = {
      age_s,
      stale,
      frozen,
      wrong_key,
      has_throttle: hasThrottle(ship),
      level: worst(ship.alarms),
    };
    fleet.set(ship.mmsi, { ...ship, ...judged });
  }
  for (const alarm of alarms.values()) {
    const ship = fleet.get(alarm.mmsi);
    if (ship && !isOver(alarm)) ship.level = worst([ship, alarm]);
  }
  return { now_s, fleet, targets: targets(fleet), encounters: encounters(fleet) };
}

export function worst(things) {
  return LEVELS.findLast((level) => things.some((thing) => thing.level === level)) ?? null;
}

// Each ship has its own numbers for radar echoes.
const keyOf = (number, reporter) => (number < 0 ? `${reporter.mmsi}${number}` : number);

function targets(fleet) {
  const seen = new Map();
  for (const ship of fleet.values()) {
    for (const target of ship.targets) {
      const [key, age_s] = [keyOf(target.mmsi, ship), target.age_s + ship.age_s];
      const known = seen.get(key);
      if (known && (known.stale === ship.stale ? known.age_s <= age_s : ship.stale)) continue;
      seen.set(key, { ...target, key, age_s, stale: ship.stale, radar: target.mmsi < 0 });
    }
  }
  for (const ship of fleet.values()) {
    const target = seen.get(ship.mmsi);
    seen.delete(ship.mmsi);
    // When a ship cannot report its position, another ship's AIS may have it.
    if (target && !target.stale && (!hasFix(ship) || (ship.stale && target.age_s < ship.age_s)))
      ship.byAis = target;
  }
  const all = [...seen.values()];
  const known = all.filter((target) => !target.radar);
  const echoes = all.filter((target) => target.radar);
  const afloat = [...fleet.values()].map((ship) => ship.byAis ?? ship).filter(hasFix);
  return echoes.length ? [...known, ...unexplained(echoes, [...afloat, ...known])] : known;
}

// The echoes that lie on no hull already drawn.
function unexplained(echoes, hulls) {
  const bands = new Map();
  const bandOf = (thing) => Math.round(thing.lat_deg * BANDS_PER_DEGREE);
  const enter = (hull) => bands.get(bandOf(hull))?.push(hull) ?? bands.set(bandOf(hull), [hull]);
  hulls.filter((hull) => !hull.stale).forEach(enter);
  return echoes.filter((echo) => {
    if ([-1, 0, 1].some((step) => bands.get(bandOf(echo) + step)?.some((hull) => covers(hull, echo))))
      return false;
    if (!echo.stale) enter(echo);
    return true;
  });
}

function covers(hull, echo) {
  const north = (echo.lat_deg - hull.lat_deg) * METRES_PER_DEGREE;
  const east = (echo.lon_deg - hull.lon_deg) * METRES_PER_DEGREE * Math.cos((hull.lat_deg * Math.PI) / 180);
  const heading = ((hull.heading_deg ?? 0) * Math.PI) / 180;
  const ahead = east * Math.sin(heading) + north * Math.cos(heading);
  const abeam = east * Math.cos(heading) - north * Math.sin(heading);
  const margin = Math.min(ECHO_MARGIN_M, hull.beam_m / 2);
  return Math.abs(ahead) <= hull.length_m / 2 + margin && Math.abs(abeam) <= hull.beam_m / 2 + margin;
}

function encounters(fleet) {
  const pairs = new Map();
  for (const ship of fleet.values()) {
    for (const encounter of ship.encounters) {
      const key = [ship.mmsi, keyOf(encounter.other, ship)].sort().join();
      pairs.set(key, [...(pairs.get(key) ?? []), { ...encounter, ship }]);
    }
  }
  return [...pairs].map(([key, views]) => merged(key, views, fleet));
}

// Told by the same ship for as long as that ship is heard, with the more worrying of the two ships' figures.
function merged(key, views, fleet) {
  const fresh = views.filter((view) => !view.ship.stale);
  const [told, second] = (fresh.length ? fresh : views).sort((a, b) => a.ship.mmsi - b.ship.mmsi);
  const nearest = second?.clearance_m < told.clearance_m ? second : told;
  const stale = told.ship.stale;
  const negotiation = NEGOTIATIONS.findLast(
    (word) => word === told.negotiation || word === second?.negotiation,
  );
  const otherIsLost = fleet.get(told.other)?.stale && BETWEEN_TWO.includes(negotiation);
  const touches = (view) => view?.clearance_m === 0 && !view.awaits_room;
  const contact = touches(told) || touches(second);
  return {
    ...told,
    key,
    second,
    stale,
    clearance_m: nearest.clearance_m,
    closest_at: nearest.closest_at,
    closest_in_s: Math.max(0, nearest.closest_in_s - (stale ? 0 : nearest.ship.age_s)),
    contact,
    awaits_room: !contact && nearest.awaits_room,
    negotiation: otherIsLost ? "lost" : negotiation,
    rounds: Math.max(told.rounds, second?.rounds ?? 0),
  };
}

export const isOther = (encounter, target) => target.key === keyOf(encounter.other, encounter.ship);
export const involves = (encounter, mmsi) => encounter.ship.mmsi === mmsi || encounter.other === mmsi;
