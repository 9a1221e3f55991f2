// One card for each pair of ships that meet.

import { lookAt } from "./chart.js";
import { add, badges, byId, facts, list, make, mark, write } from "./dom.js";
import { shortened } from "./labels.js";
import { involves } from "./picture.js";
import { state } from "./state.js";
import { andMore, blasts, capital, duration, metres } from "./words.js";

const CARDS = 30;
const APPROACHES = { head_on: "Head-on", crossing: "Crossing", overtaking: "Overtaking" };
const NEGOTIATIONS = {
  agreed: ({ contact, awaits_room }) => !contact && ["Agreed", awaits_room ? "outline" : "good"],
  lost: ({ other_name }) => [`Unconfirmed: ${shortened(other_name, 20)} is not heard`, "attention"],
  negotiating: ({ rounds }) => [rounds ? `Negotiating, round ${rounds}` : "Negotiating", "steering"],
  disputed: () => ["Disputed", "danger"],
  silent: () => ["Other sends no plan", "outline"],
  advice: () => ["Advice only", "outline"],
};

// Each gives [text, tone], or nothing for no badge.
const BADGES = [
  ({ contact, stale }) => contact && ["Contact predicted", stale ? "stale" : "danger"],
  (encounter) => [APPROACHES[encounter.approach], "kind"],
  (encounter) => (encounter.stale ? ["Stale", "stale"] : NEGOTIATIONS[encounter.negotiation](encounter)),
  (encounter) => encounter.conceded && ["Departs from the rule", "attention"],
  (encounter) => encounter.inferred && ["Inferred: the law does not say", "outline"],
  ({ confined, approach }) => confined && [approach === "head_on" ? "Narrows" : "No overtaking", "kind"],
  ({ signal, her_signal }) =>
    (signal?.blue_sign || her_signal?.blue_sign) && ["Blue sign due", "sign advised"],
];

function passing({ approach, other_on, other_name, ship, manner, confined }) {
  if (manner === "stay_astern") return "Not here";
  if (confined && approach === "head_on") return "One at a time";
  if (!other_on) return "No required side";
  if (approach === "head_on") return `${capital(other_on)} to ${other_on}`;
  return `${ship.name} keeps ${other_name} to ${other_on}`;
}

function closest({ clearance_m, closest_in_s, stale, awaits_room }) {
  const predicted = clearance_m > 0 ? `${metres(clearance_m)} between hulls` : "Hulls touch";
  const gap = awaits_room ? `Room has yet to be made: ${metres(clearance_m)} as planned` : predicted;
  if (stale) return `${gap}, as last reported`;
  return closest_in_s < 1 ? `${gap}, now` : `${gap}, in ${duration(closest_in_s)}`;
}

// The signals that the rule asks for. A ship does not always give them.
function signals({ ship, signal, other_name, her_signal }) {
  const asked = (name, { blue_sign, sound } = {}) => {
    const parts = [blue_sign && "blue sign", sound && blasts(sound)].filter(Boolean);
    return parts.length && `${name}: ${parts.join(", ")}`;
  };
  return [asked(ship.name, signal), asked(other_name, her_signal)].filter(Boolean).join(" · ");
}

const FACTS = {
  Closest: closest,
  Passing: passing,
  Distance: ({ berth_m }) => berth_m > 0 && `At least ${metres(berth_m)}`,
  Signals: signals,
  Rule: ({ article, reason, conceded }) => !conceded && `${article}: ${reason}`,
  Departs: ({ article, reason, conceded }) => conceded && `From ${article}: ${reason}`,
  Dispute: ({ negotiation, second }) =>
    negotiation === "disputed" && second && `${second.ship.name} says that ${second.text}`,
};

function card() {
  const element = make("li", "card");
  const headline = add(element, "button", "headline");
  const [flags, particulars] = [add(element, "div", "badges"), add(element, "dl", "facts")];
  headline.title = "Show on the chart";
  const show = (encounter) => {
    write(headline, encounter.text.replace(`: ${encounter.article}`, ""));
    badges(
      flags,
      BADGES.map((tell) => tell(encounter)),
    );
    facts(particulars, FACTS, encounter);
    mark(element, "data-stale", encounter.stale);
    mark(element, "data-selected", involves(encounter, state.selected));
    mark(element, "data-contact", encounter.contact && !encounter.stale);
    mark(headline, "aria-current", encounter.key === state.marked);
    headline.onclick = () => lookAt(encounter);
  };
  return { element, show };
}

const isTrouble = (encounter) =>
  !encounter.stale && (["disputed", "lost"].includes(encounter.negotiation) || encounter.clearance_m === 0);

export function showEncounters({ encounters }) {
  const rank = (each) =>
    8 * (each.contact && !each.stale) +
    4 * isTrouble(each) +
    2 * involves(each, state.selected) +
    !each.stale;
  const sorted = encounters.toSorted((a, b) => rank(b) - rank(a) || a.closest_in_s - b.closest_in_s);
  list(byId("encounters"), sorted.slice(0, CARDS), (encounter) => encounter.key, card);
  write(byId("encounters-count"), String(sorted.length));
  write(byId("encounters-note"), sorted.length ? andMore(sorted.length, CARDS) : "No encounter is reported.");
}
