// How values are written. All times are UTC, on the station's clock.

export const LEVELS = ["caution", "warning", "alarm"];
export const MODES = {
  engaged: ["Engaged", "steering"],
  advisory: ["Advisory", "outline"],
  safe_stop: ["Safe stop", "danger"],
};

export const isoTime = (time_s) => new Date(1000 * time_s).toISOString().slice(0, 19);
export const clock = (time_s) => isoTime(time_s).slice(11);
export const dateAndClock = (time_s) => isoTime(time_s).replace("T", " ");
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const speed = (mps) => `${Math.abs(mps).toFixed(1)} m/s${mps < -0.05 ? " astern" : ""}`;
export const kmh = (mps) => `${Math.abs(3.6 * mps).toFixed(1)} km/h`;
export const bearing = (degrees) => `${String(Math.round(degrees + 360) % 360).padStart(3, "0")}°`;
export const metres = (value) => `${value.toFixed(value < 10 ? 1 : 0)} m`;
export const andMore = (count, shown) => (count > shown ? `And ${count - shown} more.` : "");

// With its date only when that is not today's.
export function moment(time_s, now_s) {
  return isoTime(time_s).slice(0, 10) === isoTime(now_s).slice(0, 10) ? clock(time_s) : dateAndClock(time_s);
}

export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  const [size, large, small] = whole < 3600 ? [1, "min", "s"] : [60, "h", "min"];
  const units = Math.floor(whole / size);
  if (units < 60) return `${units}\u00a0${small}`;
  return `${Math.floor(units / 60)}\u00a0${large}${units % 60 ? `\u00a0${units % 60}\u00a0${small}` : ""}`;
}

export const roughly = (seconds) =>
  seconds < 99.5 ? `${Math.round(seconds)} s` : `${Math.round(seconds / 60)} min`;

export function position(lat_deg, lon_deg) {
  const part = (degrees, sides) => {
    const thousandths = Math.round(Math.abs(degrees) * 60000);
    const minutes = ((thousandths % 60000) / 1000).toFixed(3).padStart(6, "0");
    return `${Math.floor(thousandths / 60000)}°${minutes}′${sides[Number(degrees < 0)]}`;
  };
  return `${part(lat_deg, "NS")} ${part(lon_deg, "EW")}`;
}

const BLASTS = { L: "long", S: "short", V: "very short" };
export const blasts = (sound) =>
  sound
    .match(/L+|S+|V+/g)
    .map((run) => `${run.length} ${BLASTS[run[0]]}`)
    .join(", ");
export const blueSign = (ship) => (ship.signals_relayed ? "Blue sign" : "Blue sign advised");
