"""The scene's ships from start to finish: a real daemon for each, and a skipper who does little."""

import asyncio
import math
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from vaarweg.config.ship import ShoreSettings
from vaarweg.interfaces.fleet.session import Broker
from vaarweg.onboard.events import Action, Mode
from vaarweg.onboard.missions.tasks import TaskKind
from vaarweg.onboard.service.control import Status
from vaarweg.onboard.service.daemon import BEAT_S, Daemon
from vaarweg.simulation.demo.fast_loop import FastLoop
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.scenarios.scenario import Scenario

RECORDING_MB = 20  # for each ship
READY_WITHIN_S = 70.0  # on a clock that crawls
LOOK_EVERY_S = 0.5


class NotReadyError(Exception):
    pass


class DemoFleet:
    def __init__(
        self, scene: Scenario, folder: Path, loop: FastLoop, broker: Broker, url: str, shore: ShoreSettings
    ) -> None:
        """`broker` takes the place of the one at `url`."""
        self._scene, self._folder, self._loop = scene, folder, loop
        self._broker, self._url, self._shore = broker, url, shore.model_dump()
        self._modes: dict[str, Mode] = {}  # as the last voyage left them
        self._daemons: dict[str, Daemon] = {}
        self._waiting_since_s: dict[str, float] = {}
        self.wheelhouses: dict[str, str] = {}  # the address of each ship's display, which outlasts a voyage

    async def voyage(self, speed: float, stop: asyncio.Event, under_way: Callable[[], None]) -> None:
        """From the scene's start to its end, or until `stop`. Raises NotReadyError."""
        loop, over = self._loop, asyncio.Event()
        loop.held = lambda: True  # a ship that is held still reports its speed, so dead reckoning runs ahead
        async with Desk(self._scene, clock=loop.unix_time) as desk, asyncio.TaskGroup() as daemons:
            for name in desk.ports:
                desk.mute(name, "VDM")
                self._daemons[name] = await asyncio.to_thread(self._daemon, desk, name)
                daemons.create_task(self._daemons[name].serve(over))
            if await self._ready(stop):
                self.wheelhouses = {name: now.wheelhouse_url or "" for name, now in self._statuses().items()}
                self._engage()
                desk.start()
                loop.speed, loop.held = speed, self._planning
                under_way()
                await self._switch_on_ais(desk)
                await self._sail(desk, stop)
            loop.speed, loop.held = 1.0, lambda: False
            for daemon in self._daemons.values():  # or the next voyage would begin with an alarm
                daemon.respond(Action.DISENGAGE)
            over.set()

    def _daemon(self, desk: Desk, name: str) -> Daemon:
        recorder = {"folder": f"{desk.ships[name].vessel.mmsi}-voyages", "quota_mb": RECORDING_MB}
        wheelhouse = {"port": urlsplit(self.wheelhouses.get(name, "")).port or 0}
        path = ship_config(
            desk, name, self._folder, self._url, shore=self._shore, recorder=recorder, wheelhouse=wheelhouse
        )
        return Daemon(path, self._broker, self._loop.unix_time)

    def _planning(self) -> bool:
        """A worker's process knows nothing of a faster clock."""
        return any(each.waits_for_planner for each in self._daemons.values())

    def _statuses(self) -> dict[str, Status]:
        return {name: daemon.respond("status").status for name, daemon in self._daemons.items()}

    async def _ready(self, stop: asyncio.Event) -> bool:
        deadline_s = self._loop.time() + READY_WITHIN_S
        while not stop.is_set():
            await asyncio.sleep(BEAT_S)
            statuses = self._statuses().values()
            late = [each for each in statuses if each.cannot_engage or not each.broker_connected]
            if not late:
                return True
            if self._loop.time() > deadline_s:
                reasons = "; ".join(late[0].cannot_engage) or "it has no link to the broker"
                raise NotReadyError(f"{late[0].name} does not get ready: {reasons}.")
        return False

    def _engage(self) -> None:
        """A fresh start must not undo what was ordered from the console."""
        for name, daemon in self._daemons.items():
            mode = self._modes.get(name, Mode.ENGAGED)
            if mode is not Mode.ADVISORY:
                daemon.respond(Action.ENGAGE)
            if mode is Mode.SAFE_STOP:
                daemon.respond(Action.STOP)

    async def _switch_on_ais(self, desk: Desk) -> None:
        """After the first plans. Any sooner, each ship would be warned that the others seem to ignore it."""
        await asyncio.sleep(1.5 * max(passage.tuning.period_s for passage in self._scene.passages))
        for name in desk.ports:
            desk.unmute(name)
            desk.introduce(name)

    async def _sail(self, desk: Desk, stop: asyncio.Event) -> None:
        """A ship that is handed back would hold its heading into the bank, so a skipper steers."""
        ends_s = desk.now_s + self._scene.duration_s
        while desk.now_s < ends_s and not stop.is_set():
            await asyncio.sleep(LOOK_EVERY_S)
            for name, status in self._statuses().items():
                self._modes[name] = status.mode
                self._give_green(name, status, desk.now_s)
                if status.mode is Mode.ADVISORY and status.order_heading_deg is not None:
                    heading = math.radians(status.order_heading_deg)
                    desk.steer_by_hand(name, heading, status.order_speed_mps or 0.0)

    def _give_green(self, name: str, status: Status, now_s: float) -> None:
        """After a wait, in which whoever is at the console can be first."""
        after_s = self._scene.settings.proceed_after_s
        if after_s is None or not status.proceed or status.task not in (TaskKind.WAIT, TaskKind.LIE_IN_LOCK):
            self._waiting_since_s.pop(name, None)
        elif now_s - self._waiting_since_s.setdefault(name, now_s) >= after_s:
            self._daemons[name].respond(Action.PROCEED)
