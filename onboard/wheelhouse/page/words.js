// The page's language and its unit of speed. All words are fetched at the start, while the daemon answers.

const LANGUAGES = ["nl", "de", "fr", "en"];
const UNITS = { kmh: 3.6, knots: 3600 / 1852 };
const fetched = LANGUAGES.map(async (each) => [each, await (await fetch(`/static/words/${each}.json`)).json()]);
const books = Object.fromEntries(await Promise.all(fetched));

const wished = [localStorage.getItem("vaarweg.language"), ...navigator.languages.map((tag) => tag.slice(0, 2))];
export const chosen = {
  language: wished.find((each) => LANGUAGES.includes(each)) ?? "en",
  unit: localStorage.getItem("vaarweg.unit") === "knots" ? "knots" : "kmh",
};

export function choose(what, value) {
  chosen[what] = value;
  localStorage.setItem(`vaarweg.${what}`, value);
}

// Undefined if not even English has it.
export function say(group, key, values = {}) {
  const sentence = books[chosen.language][group]?.[key] ?? books.en[group]?.[key];
  return sentence?.replace(/\{(\w+)\}/g, (_, name) => values[name] ?? "");
}

export const word = (key, values) => say("page", key, values);

export const number = (value, least = 0, most = least) =>
  value.toLocaleString(chosen.language, {
    minimumFractionDigits: least,
    maximumFractionDigits: most,
    useGrouping: false,
  });

export const inUnit = (mps, least = 1) => number(Math.round(10 * mps * UNITS[chosen.unit]) / 10 || 0, least, 1);
export const speed = (mps) => `${inUnit(mps, 0)}\u00a0${word(chosen.unit)}`;
export const bearing = (degrees) => `${String(Math.round(degrees) % 360).padStart(3, "0")}°`;

export function distance(metres) {
  if (metres >= 995) return `${number(metres / 1000, 1)}\u00a0km`;
  return `${metres < 100 ? Math.round(metres) : 10 * Math.round(metres / 10)}\u00a0m`;
}

export const title = ({ kind, name, says_its_kind }) => (says_its_kind ? name : `${word(kind)} ${name}`.trim());
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
