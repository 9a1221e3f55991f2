const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);
const summary = run.summary;
const simulated = run.ships.filter((ship) => ship.control !== "recorded");
const DASHES = ["", "7 3", "2 3", "9 3 2 3"]; // so that colour alone never tells two lines apart

run.ships.forEach((ship, i) => {
  ship.colour = `color: var(${ship.control === "recorded" ? "--quiet" : `--ship-${i % 8}`})`;
  ship.dashes = DASHES[i % DASHES.length];
});

// Text goes in as text, never as markup.
function add(parent, tag, attributes = {}, text = "") {
  const drawn = tag === "svg" || parent instanceof SVGElement;
  const element = drawn ? document.createElementNS(byId("chart").namespaceURI, tag) : document.createElement(tag);
  element.textContent = text;
  return parent.appendChild(set(element, attributes));
}

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function clock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

// The least of 1, 2, 5, 10, 20 and so on that is at least `size`.
function roundNumber(size) {
  const decade = 10 ** Math.floor(Math.log10(size));
  return decade * [1, 2, 5, 10].find((factor) => factor * decade >= size);
}

const metres = (value) => `${value.toFixed(value < 1 ? 2 : 1)} m`;
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const between = (values, index) => {
  const whole = Math.floor(index);
  return values[whole] + (index - whole) * ((values[whole + 1] ?? values[whole]) - values[whole]);
};

const BLASTS = { L: "long", S: "short", V: "very short" };
const blasts = (sound) => sound.match(/L+|S+|V+/g).map((run) => `${run.length} ${BLASTS[run[0]]}`).join(", ");

const chance = (value) => (value < 1e-6 ? "under 0.000001" : String(Number(value.toPrecision(2))));
