// The download of a period of history.

import { request } from "./api.js";
import { byId, make, onSubmit, write } from "./dom.js";
import { state } from "./state.js";
import { sliderStart } from "./timeline.js";
import { isoTime } from "./words.js";

const dialog = byId("export");
const error = dialog.querySelector(".error");

byId("open-export").addEventListener("click", () => {
  const { from, to, mmsi } = dialog.querySelector("form").elements;
  const ship = (state.replay ?? state.live).ships.get(state.selected);
  from.value = isoTime(sliderStart() - 1);
  to.value = isoTime(state.live.now_s + 1);
  mmsi.replaceChildren(new Option("All ships", ""), ...(ship ? [new Option(ship.name, ship.mmsi)] : []));
  write(error, "");
  dialog.showModal();
});

onSubmit(dialog, async ({ from, to, mmsi, format }) => {
  const [from_s, to_s] = [from.valueAsNumber / 1000, to.valueAsNumber / 1000];
  if (from_s >= to_s) return write(error, "The period must end after it starts.");
  const query = new URLSearchParams({ from: from_s, to: to_s, format: format.value });
  if (mmsi.value) query.set("mmsi", mmsi.value);
  try {
    // Only to hear a refusal. The browser then fetches the file itself, which may be too large to hold.
    await (await request(`export?${query}`)).body.cancel();
  } catch (failure) {
    return write(error, failure.message);
  }
  if (!dialog.open) return; // it was cancelled meanwhile
  Object.assign(make("a"), { href: `api/export?${query}`, download: "" }).click();
  dialog.close();
});
