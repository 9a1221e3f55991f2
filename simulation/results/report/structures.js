// Bridges, cables, locks, berths and notice marks, and what a ship waits for.
const wayOf = (ship, now) => ship.ways?.findLast((each) => each.time_s <= now);

function createStructures(svg, world) {
  const SYMBOLS = { berth: "M-4,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0", mark: "M-4,-4h8v8h-8Z" }; // in pixels
  const structures = run.structures.map((structure) => {
    const symbol = SYMBOLS[structure.kind], d = symbol ?? structure.rings.map((ring) => `M${ring.join("L")}Z`).join("");
    const shape = add(symbol ? svg : world, "path", { class: `structure ${structure.kind}`, d });
    if (structure.label) add(shape, "title", {}, structure.label);
    return { ...structure, symbol, shape, text: structure.label && add(svg, "text", { class: "label structure-name" }, structure.label) };
  });
  const rings = simulated.map((ship) => add(svg, "circle", { class: "awaited", style: ship.colour, r: 14 }));

  // By its timetable, or else as the ships know it.
  function lightOf(id, now, ways) {
    if (run.greens_s[id]) return run.greens_s[id].some(([from, to]) => from <= now && now < to) ? "green" : "red";
    return ["green", "red"].find((colour) => ways.some((way) => way?.[colour].includes(id))) ?? "";
  }

  // A label gives way to those in `taken`, and is left out where it finds no room.
  function place(text, x, y, taken, { width, height }) {
    const inView = x > 0 && y > 0 && x < width && y < height;
    set(text, { display: inView ? "inline" : "none" });
    if (!inView) return;
    const length = text.getComputedTextLength();
    const boxes = [[10, -8], [10, 18], [-10 - length, -8], [-10 - length, 18]].map(([right, down]) => ({ x: x + right, y: y + down, width: length }));
    const box = boxes.find((box) => !taken.some((other) => Math.abs(other.y - box.y) < 14 && box.x < other.x + other.width && other.x < box.x + box.width));
    if (box) taken.push(box);
    set(text, box ? { x: box.x, y: box.y } : { display: "none" });
  }

  return function draw(now, toScreen, taken, size) {
    const ways = simulated.map((ship) => wayOf(ship, now));
    for (const { at, light, symbol, shape, text } of structures) {
      const [x, y] = toScreen(...at);
      if (light) set(shape, { "data-light": lightOf(light, now, ways) });
      if (symbol) set(shape, { transform: `translate(${x} ${y})` });
      if (text) place(text, x, y, taken, size);
    }
    rings.forEach((ring, i) => {
      const before = ways[i]?.waits_before, [cx, cy] = toScreen(...(before ?? [0, 0]));
      set(ring, { cx, cy, display: before ? "inline" : "none" });
    });
  };
}
