// Wires the station's news to the panels.

import { showAlarms } from "./alarms.js";
import { showChart } from "./chart.js";
import { showCommands } from "./commands.js";
import { showEncounters } from "./encounters.js";
import "./export.js";
import { showFleet } from "./fleet.js";
import { follow } from "./live.js";
import { showLog } from "./log.js";
import { picture } from "./picture.js";
import { showSession } from "./session.js";
import { showShip } from "./ship.js";
import { changed, onChange } from "./state.js";
import { showStatus } from "./status.js";
import { showTimeline } from "./timeline.js";

// What warns comes first, so that a fault in a later panel cannot silence it.
const PANELS = [
  showStatus,
  showAlarms,
  showSession,
  showCommands,
  showFleet,
  showShip,
  showEncounters,
  showLog,
  showTimeline,
  showChart,
];

// A picture that has stopped being redrawn must not look like a quiet waterway.
addEventListener("error", ({ error }) => {
  if (error) document.getElementById("broken").hidden = false;
});

onChange(() => {
  const now = picture();
  for (const show of PANELS) show(now);
});

for (const button of document.querySelectorAll("[data-closes]")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}

changed();
follow();
