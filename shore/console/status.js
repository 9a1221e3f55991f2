// The top bar, and the banner that says when the picture cannot be trusted.

import { byId, mark, write } from "./dom.js";
import { state } from "./state.js";
import { clock } from "./words.js";

const LINKS = {
  connecting: ["Connecting", "outline"],
  logged_out: ["Logged out", "outline"],
  live: ["Live", "good"],
  no_broker: ["No broker", "danger"],
  lost: ["No station", "danger"],
};

function outage() {
  const { now_s } = state.live;
  if (state.link === "no_broker") {
    return "The station has lost its broker. No ship can be heard or commanded. It keeps trying.";
  }
  if (state.link !== "lost") return "";
  const frozen =
    now_s === null ? "" : ` The picture is frozen at ${clock(now_s)} UTC, and no new alarm can show.`;
  const cause = state.refusal
    ? `The station refuses this page. ${state.refusal}`
    : "No contact with the station.";
  return `${cause}${frozen} Commands are off. Reconnecting…`;
}

export function showStatus() {
  const [word, tone] = state.replay && state.link === "live" ? ["Replay", "replay"] : LINKS[state.link];
  write(byId("link"), word, `badge ${tone}`);
  write(byId("station"), state.station?.name ?? "Vaarweg");
  write(byId("clock"), state.live.now_s === null ? "" : `${clock(state.live.now_s)} UTC`);
  write(byId("outage"), outage());
  byId("outage").hidden = !outage();
  byId("replaying").hidden = !state.replay;
  byId("empty").hidden = state.link !== "live" || Boolean(state.replay) || state.live.ships.size > 0;
  mark(document.body, "data-link", state.link);
  mark(document.body, "data-replay", Boolean(state.replay));
}
