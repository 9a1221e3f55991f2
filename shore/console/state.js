// What the console knows. Whoever changes it calls `changed`, and the panels are redrawn from it.

const REDRAW_EVERY_MS = 250;

export const state = {
  session: null,
  station: null,
  link: "connecting", // then live, no_broker, lost or logged_out
  refusal: null, // why the station turns this page away, if it says
  live: { now_s: null, tick_s: null, snapshots: 0, ships: new Map(), alarms: new Map() },
  replay: null, // now_s, ships and alarms, as they were then
  commands: new Map(),
  selected: null, // an MMSI, in the fleet or only on AIS
  marked: null, // the key of an encounter
};

let redraw = () => {};
let timer = null;

export function onChange(listener) {
  redraw = listener;
}

// What the user does shows at once.
export function changed() {
  clearTimeout(timer);
  timer = null;
  redraw();
}

// A timer and not an animation frame, so that a hidden tab still counts and sounds its alarms.
export function changedSoon() {
  timer ??= setTimeout(changed, REDRAW_EVERY_MS);
}

export function select(mmsi) {
  if (mmsi !== state.selected) state.marked = null;
  state.selected = mmsi;
  changed();
}

export const keyed = (items, key) => new Map(items.map((item) => [item[key], item]));
export const hasServer = () => state.link === "live" || state.link === "no_broker";
export const isOperator = () => state.session?.role === "operator";
