// The map. Its world is in metres, with y to the north.
function createChart(svg, onPanned) {
  const world = add(svg, "g");
  const path = (points) => `M${points.join("L")}`;
  add(world, "path", { class: "water", d: run.water.map((ring) => `${path(ring)}Z`).join("") });
  for (const ship of simulated) add(world, "path", { class: "route", style: ship.colour, d: ship.routes.map(path).join("") });
  const drawStructures = createStructures(svg, world);
  const drawObjects = createObjects(svg, world);
  const plans = add(world, "g");
  const drawn = run.ships.map((ship) => ({
    ship,
    spread: add(plans, "path", { class: "spread", style: ship.colour }),
    silentSpread: add(plans, "path", { class: "spread silent" }),
    plan: add(plans, "path", { class: "plan", style: ship.colour }),
    minutes: add(plans, "path", { class: "minutes", style: ship.colour }),
    hull: add(world, "path", { class: ship.control === "cooperative" ? "hull" : "hull silent", style: ship.colour, d: outline(ship) }),
    sign: add(svg, "path", { class: "sign", d: "M0,-5h10v10h-10Z" }),
    label: add(svg, "text", { class: "label", style: ship.colour }),
  }));
  const scaleBar = add(svg, "path", { class: "scale" });
  const scaleText = add(svg, "text", { class: "label", x: 14 });
  const view = { east: 0, north: 0, pixelsPerMetre: 1, following: true };
  const longest = Math.max(...simulated.map((ship) => ship.length_m));
  const SOUND_SHOWN_S = 15;
  let now = 0;

  function outline(ship) {
    const bow = ship.length_m / 2, side = ship.beam_m / 2, shoulder = Math.max(0, bow - 1.5 * side);
    return `M${-side},${-bow}V${shoulder}Q${-side},${bow} 0,${bow}Q${side},${bow} ${side},${shoulder}V${-bow}Z`;
  }

  function poseOf(ship) {
    const index = (now - ship.start_s) / run.every_s;
    if (index < 0 || index >= ship.east.length) return null;
    return { east: between(ship.east, index), north: between(ship.north, index), heading: between(ship.heading_deg, index) };
  }

  function follow(width, height) {
    const ours = simulated.map(poseOf).filter(Boolean);
    const near = (pose) => ours.some((own) => Math.hypot(pose.east - own.east, pose.north - own.north) < 12 * longest);
    const poses = run.ships.map(poseOf).filter((pose) => pose && near(pose));
    if (!poses.length) return;
    const [across, down] = ["east", "north"].map((axis) => {
      const values = poses.map((pose) => pose[axis]);
      view[axis] = (Math.min(...values) + Math.max(...values)) / 2;
      return 1.15 * (Math.max(...values) - Math.min(...values)) + (run.objects.length || run.structures.length ? 10 : 2.5) * longest;
    });
    view.pixelsPerMetre = Math.min(width / across, height / down);
  }

  // Of two standard deviations, at the moments still to come.
  function ellipses(from, rows = []) {
    return rows.filter(([after]) => from + after > now).map(([, east, north, heading, along, across]) => {
      const x = 2 * along * Math.sin(heading), y = 2 * along * Math.cos(heading);
      const arc = `A${2 * along},${2 * across} ${90 - (heading * 180) / Math.PI} 0 0 `;
      return `M${east + x},${north + y}${arc}${east - x},${north - y}${arc}${east + x},${north + y}Z`;
    }).join("");
  }

  function drawPlan({ ship, plan, minutes, spread, silentSpread }, pose) {
    const current = pose && ship.plans?.findLast((each) => each.time_s <= now);
    let line = "", dots = "";
    if (current) {
      const { times, points } = current;
      line = path([[pose.east, pose.north], ...points.filter((_, k) => times[k] > now)]);
      for (let time = 60 * Math.floor(now / 60 + 1); time < times.at(-1); time += 60) {
        const k = times.findLastIndex((each) => each <= time);
        const share = (time - times[k]) / (times[k + 1] - times[k]);
        dots += `M${[0, 1].map((axis) => between([points[k][axis], points[k + 1][axis]], share))}h0.001`;
      }
    }
    set(spread, { d: ellipses(current?.times[0], current?.risk?.own) });
    set(silentSpread, { d: ellipses(current?.times[0], current?.risk?.silent) });
    set(plan, { d: line });
    set(minutes, { d: dots });
    return current;
  }

  // The board stands out to starboard, and keeps its size on the screen. Returns the words for the ship's label.
  function drawSignals({ ship, sign }, pose, x, y, zoom) {
    const past = ship.signals?.filter((each) => each.time_s <= now) ?? [];
    const blue = past.at(-1)?.blue_sign, sound = past.findLast((each) => each.sound && now - each.time_s < SOUND_SHOWN_S);
    set(sign, { display: blue ? "inline" : "none", transform: `translate(${x} ${y}) rotate(${pose.heading}) translate(${(zoom * ship.beam_m) / 2 + 2} 0)` });
    return [blue && "blue sign", sound && `sounds ${blasts(sound.sound)}`];
  }

  function placeLabel(label, x, y, taken, width) {
    const box = { x: x + 14, y: y - 12, width: label.getComputedTextLength() };
    if (x < width && box.x + box.width > width) box.x = Math.max(4, x - 14 - box.width);
    const overlaps = (other) => Math.abs(other.y - box.y) < 15 && box.x < other.x + other.width && other.x < box.x + box.width;
    while (taken.some(overlaps)) box.y += 15;
    taken.push(box);
    set(label, { x: box.x, y: box.y });
  }

  function draw(time = now) {
    now = time;
    const { width, height } = svg.getBoundingClientRect();
    if (!width) return;
    if (view.following) follow(width, height);
    const zoom = view.pixelsPerMetre, left = width / 2 - zoom * view.east, top = height / 2 + zoom * view.north;
    set(world, { transform: `matrix(${zoom} 0 0 ${-zoom} ${left} ${top})` });
    drawObjects(now, (east, north) => [left + zoom * east, top - zoom * north]);
    const taken = [];
    for (const each of drawn) {
      const pose = poseOf(each.ship), plan = drawPlan(each, pose);
      for (const element of [each.hull, each.sign, each.label]) set(element, { display: pose ? "inline" : "none" });
      if (!pose) continue;
      set(each.hull, { transform: `translate(${pose.east} ${pose.north}) rotate(${-pose.heading})` });
      const x = left + zoom * pose.east, y = top - zoom * pose.north;
      const waits = wayOf(each.ship, now)?.waits;
      const notes = [waits && `waits ${waits}`, plan?.source === "fallback" && "fallback", plan?.risk && `risk ${chance(plan.risk.spent)} of ${plan.risk.budget}`, ...drawSignals(each, pose, x, y, zoom)].filter(Boolean);
      each.label.textContent = each.ship.name + (notes.length ? ` (${notes.join("; ")})` : "");
      placeLabel(each.label, x, y, taken, width);
    }
    drawStructures(now, (east, north) => [left + zoom * east, top - zoom * north], taken, { width, height });
    const length = roundNumber(60 / zoom);
    set(scaleBar, { d: `M14,${height - 18}v5h${length * zoom}v-5` });
    set(scaleText, { y: height - 24 }).textContent = `${Number(length.toPrecision(1))} m`;
  }

  function steer(change) {
    view.following = false;
    change();
    onPanned();
    draw();
  }

  const zoomBy = (factor) => steer(() => (view.pixelsPerMetre = Math.min(500, Math.max(0.002, view.pixelsPerMetre * factor))));
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2);
  });
  svg.addEventListener("pointerdown", (event) => svg.setPointerCapture(event.pointerId));
  svg.addEventListener("pointermove", (event) => {
    if (!svg.hasPointerCapture(event.pointerId)) return;
    steer(() => {
      view.east -= event.movementX / view.pixelsPerMetre;
      view.north += event.movementY / view.pixelsPerMetre;
    });
  });
  new ResizeObserver(() => draw()).observe(svg);
  return { draw, zoomBy, view };
}
