// The clock that drives everything else. An address that ends in #t=120 opens paused at that second.
const player = { time: 0, playing: false, lastFrame: 0 };
const chart = createChart(byId("chart"), () => set(byId("follow"), { "aria-pressed": false }));
writeFigures();
writeFleet();
const views = [chart, createStory(seek), createHelm(seek), ...createPlots(seek)];

function show(time) {
  player.time = Math.min(Math.max(time, 0), summary.duration_s);
  byId("time").value = player.time;
  byId("clock").textContent = `${clock(player.time)} / ${clock(summary.duration_s)}`;
  for (const view of views) view.draw(player.time);
}

function play(playing) {
  Object.assign(player, { playing, lastFrame: performance.now() });
  byId("play").textContent = playing ? "Pause" : "Play";
  if (playing && player.time >= summary.duration_s) show(0);
}

function seek(time) {
  play(false);
  show(time);
}

function animate(frame) {
  if (player.playing) {
    const elapsed = Math.min(Math.max(frame - player.lastFrame, 0), 250) / 1000;
    player.lastFrame = frame;
    show(player.time + elapsed * byId("pace").value);
    if (player.time >= summary.duration_s) play(false);
  }
  requestAnimationFrame(animate);
}

byId("time").max = summary.duration_s;
byId("time").addEventListener("input", (event) => seek(Number(event.target.value)));
byId("play").addEventListener("click", () => play(!player.playing));
byId("zoom-in").addEventListener("click", () => chart.zoomBy(1.5));
byId("zoom-out").addEventListener("click", () => chart.zoomBy(1 / 1.5));
byId("follow").addEventListener("click", () => {
  chart.view.following = !chart.view.following;
  set(byId("follow"), { "aria-pressed": chart.view.following });
  chart.draw();
});

const opensAt = location.hash.match(/^#t=(\d+)$/);
show(opensAt ? Number(opensAt[1]) : 0);
play(!opensAt && !matchMedia("(prefers-reduced-motion: reduce)").matches);
requestAnimationFrame(animate);
