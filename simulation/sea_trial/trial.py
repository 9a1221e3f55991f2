"""A real daemon steers a barge north along a canal. Nothing here keeps a history, so nothing here grows."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self, cast

from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.config.settings import Origin
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.interfaces.fleet.messages import IntentionMessage
from vaarweg.interfaces.fleet.topics import Cell, intention_topic
from vaarweg.interfaces.nmea import sentences
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Intention, PositionReport
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.assembly.parts import load_checked, passage_of
from vaarweg.onboard.events import Action
from vaarweg.onboard.service.control import Status
from vaarweg.onboard.service.daemon import Daemon
from vaarweg.simulation.desk.aivdm import aivdm
from vaarweg.simulation.desk.gear import Gear
from vaarweg.simulation.desk.server import Multiplexer
from vaarweg.simulation.results.hindsight import outline_of
from vaarweg.simulation.sea_trial.scripted_ship import ScriptedShip
from vaarweg.simulation.sea_trial.virtual_loop import VirtualLoop
from vaarweg.simulation.world.mmg.ship import MmgShip

ORIGIN = Origin(lat=52.55, lon=5.2)  # the ship stays on this meridian, where the plane's north is true
EPOCH_S = 1_800_000_000.0
OWN_MMSI, OWN_SPEED_MPS = 244_000_001, 3.0
OWN_VESSEL = {"name": "Own", "mmsi": OWN_MMSI, "length_m": 67, "beam_m": 8.2, "speed_mps": OWN_SPEED_MPS}
CANAL_WIDTH_M, LANE_M = 120.0, 20.0
READY_WITHIN_S = 70
MOST_UNWRITTEN = 800  # records. The disk knows nothing of a faster clock


class SeaTrial:
    """For a `VirtualLoop`. The instruments report once a second."""

    def __init__(self, folder: Path, route_m: float, **tables: Any) -> None:
        """`tables` replace those of the ship's configuration."""
        self.folder, self._route_m, self.tables = folder, route_m, tables
        self.loop = cast(VirtualLoop, asyncio.get_running_loop())
        self.frame, self.bus, self.gear = ORIGIN.frame(), Bus(), Gear(OWN_SPEED_MPS)
        self.instruments = Multiplexer(lambda _: None, list)
        self.autopilot = Multiplexer(lambda line: self.gear.hear(self.now_s(), line), list)
        self.traffic: list[ScriptedShip] = []
        self.has_transponder = True  # and not only a receiver
        self.most_unwritten: float = MOST_UNWRITTEN
        self.least_clearance_m = math.inf
        # What goes wrong between the world and the daemon.
        self.on_the_wire: Callable[[list[str]], list[str]] = lambda lines: lines
        self.on_the_air: Callable[[Intention], Intention] = lambda plan: plan

    def now_s(self) -> float:
        return EPOCH_S + self.loop.time()

    @property
    def status(self) -> Status:
        return self.daemon.respond("status").status

    @asynccontextmanager
    async def under_way(self, daemon_of: Callable[..., Daemon] = Daemon) -> AsyncIterator[Self]:
        """Engaged, and at cruising speed."""
        async with AsyncExitStack() as stack:
            for network in self.instruments, self.autopilot:
                await network.open(0)
                stack.push_async_callback(network.close)
            passage = passage_of(load_checked(path := self._write_config()))
            start = Fix(self.now_s(), passage.start, 0.0, OWN_SPEED_MPS)
            self.ship = MmgShip(passage.vessel, passage.waterway, start)
            self.daemon = daemon = daemon_of(path, self.bus, self.now_s)
            self.loop.held = lambda: (
                daemon.waits_for_planner or daemon.unwritten_records > self.most_unwritten
            )
            self.session = await stack.enter_async_context(self.bus.session("traffic", lambda *_: None))
            over = asyncio.Event()
            serving = asyncio.create_task(daemon.serve(over))
            try:
                await asyncio.sleep(0.5)  # so that readings come between the daemon's beats
                await self._engage()
                yield self
            finally:
                self.loop.held = lambda: False
                over.set()
                await serving

    async def sail(self, seconds: int) -> None:
        for _ in range(seconds):
            await asyncio.sleep(1)
            now_s, ship = self.now_s(), self.ship
            ship.advance(self.gear.order_at(now_s), now_s)
            self.gear.received.clear()
            lines = self._own_sentences(now_s)
            for other in self.traffic:
                lines += other.sentences(now_s, self.frame, ship.state.position)
                self._measure(other, other.position(now_s))
                if plan := other.plan(now_s):
                    await self._publish(self.on_the_air(plan))
            self.instruments.send(self.on_the_wire(lines))

    def topic_of(self, mmsi: int) -> str:
        return intention_topic(Cell.at(*self.frame.to_wgs84(self.ship.state.position)), mmsi)

    async def _engage(self) -> None:
        for _ in range(READY_WITHIN_S):
            await self.sail(1)
            if (reply := self.daemon.respond(Action.ENGAGE)).accepted:
                return
        raise TimeoutError(reply.text)

    async def _publish(self, plan: Intention) -> None:
        message = IntentionMessage.of(plan, self.frame, "once", plan.time_s)
        await self.session.publish(self.topic_of(plan.mmsi), message.model_dump_json())

    def _own_sentences(self, now_s: float) -> list[str]:
        state, at = self.ship.state, datetime.fromtimestamp(now_s, UTC)
        velocity = self.ship.ground_velocity
        speed_mps, course = math.hypot(*velocity), math.atan2(*velocity) % math.tau
        lines = [
            sentences.hdt(state.heading),
            sentences.rmc(at, *self.frame.to_wgs84(state.position), speed_mps, course),
        ]
        if self.has_transponder:
            motion = speed_mps, course, state.heading % math.tau
            report = PositionReport(now_s, OWN_MMSI, state.position, *motion)
            _, *fields = sentences.fields_of(aivdm(report, self.frame)[0])
            lines.append(sentences.sentence("AIVDO", *fields, start="!"))
        return lines

    def _measure(self, other: ScriptedShip, position: Point) -> None:
        state, hull = self.ship.state, self.ship.vessel.hull
        if math.dist(state.position, position) < hull.length_m + other.hull.length_m:
            ours = outline_of(hull, state.position, state.heading)
            gap_m = ours.distance(outline_of(other.hull, position, other.course))
            self.least_clearance_m = min(self.least_clearance_m, gap_m)

    def _write_config(self) -> Path:
        end_m = self._route_m / 2
        canal = {"centreline": [[0.0, -end_m - 4000], [0.0, end_m + 4000]], "width_m": CANAL_WIDTH_M}
        document = {
            "version": 1,
            "control_socket": "control.sock",
            "route": [[LANE_M, -end_m], [LANE_M, end_m]],
            "origin": ORIGIN.model_dump(),
            "vessel": OWN_VESSEL,
            "fairways": [canal],
            "sources": [{"name": "instruments", "url": self.instruments.url}],
            "autopilot": {"url": self.autopilot.url, "throttle_url": self.autopilot.url},
            "mqtt": {"url": "mqtt://bus.invalid"},  # the bus stands in for it
            "recorder": {"folder": "voyages"},
        }
        path = self.folder / "ship.toml"
        path.write_text(toml_document(document | self.tables), encoding="utf-8")
        return path
