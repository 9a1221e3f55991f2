// The details of the selected ship.

import { byId, facts, mark, write } from "./dom.js";
import { passageOf } from "./passages.js";
import { hasFix } from "./picture.js";
import { select, state } from "./state.js";
import { bearing, blasts, capital, duration, kmh, position, speed } from "./words.js";

const PLANS = {
  route: "Follows its route",
  optimiser: "Planned around traffic",
  fallback: "Fallback: no plan passed the safety check",
};

function motion(heading_deg, speed_mps) {
  return [
    heading_deg !== null && bearing(heading_deg),
    speed_mps !== null && `${speed(speed_mps)} (${kmh(speed_mps)})`,
  ]
    .filter(Boolean)
    .join(" · ");
}

const order = (ship) => motion(ship.order_heading_deg, ship.order_speed_mps);

function lastSound({ last_sound: last, age_s }) {
  if (!last) return null;
  return `${blasts(last.sound)}, ${duration(last.age_s + age_s)} ago${last.sounded ? "" : " (advice to the crew)"}`;
}

function rules({ rule_set, region, poor_visibility, planner }) {
  return [rule_set.toUpperCase(), region, poor_visibility && "poor visibility", `${planner} planner`]
    .filter(Boolean)
    .join(" · ");
}

function risk({ spent, budget }) {
  const words = spent < 1e-6 ? "Under 0.000001" : +spent.toPrecision(2);
  return `${words} of ${budget}${spent > budget ? ": over budget" : ""}`;
}

const FACTS = {
  Stale: (ship) => ship.stale && (ship.frozen ? "As last known" : `As it was ${duration(ship.age_s)} ago`),
  Sailing: (ship) => motion(ship.heading_deg, ship.speed_mps) || "Unknown",
  Ordered: (ship) => ship.mode !== "advisory" && order(ship),
  Advised: (ship) => ship.mode === "advisory" && order(ship),
  Throttle: (ship) => !ship.has_throttle && "By hand: Vaarweg cannot slow or stop this ship",
  Limit: (ship) => ship.speed_limit_mps !== null && `${speed(ship.speed_limit_mps)}, set from shore`,
  Plan: (ship) => {
    if (!ship.plan) return "None";
    if (ship.mode === "safe_stop")
      return ship.has_throttle ? "Slows down and stops" : "The crew must stop it";
    return PLANS[ship.plan.source] + (ship.mode === "advisory" ? " (advice only)" : "");
  },
  Risk: (ship) => ship.plan?.risk && risk(ship.plan.risk),
  Task: (ship) => ship.task && capital(ship.task),
  Waits: (ship) => ship.waits,
  Chart: (ship) => {
    const count = passageOf(ship)?.structures_left_out;
    return count > 0 && `${count} parts of structures, the furthest from the route, are not drawn`;
  },
  "Blue sign": (ship) => ship.blue_sign && (ship.signals_relayed ? "Shown" : "For the crew to show"),
  Sound: lastSound,
  Position: (ship) => (hasFix(ship) ? position(ship.lat_deg, ship.lon_deg) : "No fix"),
  Hull: (ship) => `${+ship.length_m.toFixed(1)} × ${+ship.beam_m.toFixed(1)} m`,
  MMSI: (ship) => String(ship.mmsi),
  Rules: rules,
};

export function showShip({ fleet }) {
  const ship = fleet.get(state.selected);
  byId("ship").hidden = !ship;
  if (!ship) return;
  write(byId("ship-name"), ship.name);
  mark(byId("ship"), "data-stale", ship.stale);
  facts(byId("ship-facts"), FACTS, ship);
}

byId("deselect").addEventListener("click", () => {
  byId("fleet").querySelector("[aria-current=true]")?.focus();
  select(null);
});
