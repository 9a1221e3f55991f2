// What only a lidar sees: the uncharted objects, and the boxes that each ship planned around.
function createObjects(svg, world) {
  const objects = run.objects.map((object) => {
    const shape = add(world, "path", { class: "object", d: `M${object.shape.join("L")}Z` });
    add(shape, "title", {}, object.name);
    return { object, shape, label: add(svg, "text", { class: "label object-name" }, object.name) };
  });
  const seeing = simulated.filter((ship) => ship.seen.length).map((ship) => ({ ship, boxes: add(world, "path", { class: "seen", style: ship.colour }) }));

  return function draw(now, toScreen) {
    for (const { object, shape, label } of objects) {
      const index = Math.min(now / run.every_s, object.east.length - 1);
      const [east, north, heading] = [object.east, object.north, object.heading_deg].map((values) => between(values, index));
      set(shape, { transform: `translate(${east} ${north}) rotate(${-heading})` });
      const [x, y] = toScreen(east, north);
      set(label, { x, y: y + 18 });
    }
    for (const { ship, boxes } of seeing) {
      const sailing = now <= (ship.east.length - 1) * run.every_s;
      const latest = sailing && ship.seen.findLast((each) => each.time_s <= now);
      set(boxes, { d: latest ? latest.boxes.map((corners) => `M${corners.join("L")}Z`).join("") : "" });
    }
  };
}
