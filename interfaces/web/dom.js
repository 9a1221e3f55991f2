// Text goes in as text, never as markup. The page is changed in place, which keeps focus and scroll.

// In a name, these would turn the rest of its sentence around.
const DIRECTION_CONTROLS = /[\u202a-\u202e\u2066-\u2069]/g;

export const byId = (id) => document.getElementById(id);

export function add(parent, tag, className = "", text = "") {
  return parent.appendChild(make(tag, className, text));
}

export function make(tag, className = "", text = "") {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.textContent = text;
  return element;
}

export function write(element, text, className = element.className) {
  const plain = text.replace(DIRECTION_CONTROLS, "");
  if (element.textContent !== plain) element.textContent = plain;
  if (element.className !== className) element.className = className;
}

export function mark(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

const rowsOf = new WeakMap();

// Gives `parent` one row for each item. `build()` makes a row: its `element`, and `show(item)` to fill it.
export function list(parent, items, keyOf, build) {
  const old = rowsOf.get(parent) ?? new Map();
  const rows = new Map(items.map((item) => [keyOf(item), old.get(keyOf(item)) ?? build()]));
  const focused = document.activeElement;
  for (const [key, row] of old) if (!rows.has(key)) row.element.remove();
  for (const item of items) rows.get(keyOf(item)).show(item);
  let next = parent.firstElementChild;
  for (const { element } of rows.values()) {
    if (element === next) next = next.nextElementSibling;
    else parent.insertBefore(element, next);
  }
  if (focused !== document.activeElement && focused.isConnected) focused.focus({ preventScroll: true });
  rowsOf.set(parent, rows);
}

// Fills a <dl> from a table of label: (subject) => text. A fact without text is left out.
export function facts(parent, table, ...subject) {
  const told = Object.entries(table).map(([label, tell]) => [label, tell(...subject)]);
  list(
    parent,
    told.filter(([, text]) => text),
    ([label]) => label,
    () => {
      const element = make("div");
      const [term, value] = [add(element, "dt"), add(element, "dd")];
      return { element, show: ([label, text]) => (write(term, label), write(value, text)) };
    },
  );
}

// Fills an element with badges, each [text, tone].
export function badges(parent, all) {
  list(
    parent,
    all.filter(Boolean),
    ([text]) => text,
    () => {
      const element = make("span");
      return { element, show: ([text, tone]) => write(element, text, `badge ${tone}`) };
    },
  );
}

export function onSubmit(dialog, act) {
  const form = dialog.querySelector("form");
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    act(form.elements);
  });
}
