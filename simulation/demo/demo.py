"""Puts the station and the fleet together, and keeps them going."""

import asyncio
import os
import signal
import socket
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.ship import MqttSettings, ShoreSettings
from vaarweg.config.shore import HistorySettings, ShoreConfig
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.probe import probe
from vaarweg.interfaces.fleet.session import Broker
from vaarweg.shore.service import ShoreStation
from vaarweg.simulation.demo.fast_loop import FastLoop
from vaarweg.simulation.demo.fleet import DemoFleet
from vaarweg.simulation.demo.real_broker import RealTimeBroker
from vaarweg.simulation.demo.scene import load_scene
from vaarweg.simulation.scenarios.scenario_file import FIRST_DEFAULT_MMSI

HISTORY = HistorySettings(keep_days=1, quota_mb=200)
USUAL = ShoreConfig()


@dataclass(frozen=True)
class Demo:
    speed: float
    port: int | None  # None takes the usual one, or any if that is taken
    broker_url: str | None
    on_console: Callable[[str], None]  # is given its address
    say: Callable[[str], None]

    def run(self) -> None:
        """Until SIGINT, SIGTERM or SIGHUP. Raises InputError."""
        loop, stop = FastLoop(), asyncio.Event()
        with (
            TemporaryDirectory(prefix="vaarweg-") as tmp,
            asyncio.Runner(loop_factory=lambda: loop) as runner,
        ):
            for signum in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                runner.get_loop().add_signal_handler(signum, stop.set)
            runner.run(self._serve(Path(tmp), loop, stop))

    async def _serve(self, folder: Path, loop: FastLoop, stop: asyncio.Event) -> None:
        mqtt = USUAL.mqtt if self.broker_url is None else await _tried(self.broker_url)
        port, shore = _port_for(self.port), folder / "shore"
        config = ShoreConfig(name="Vaarweg demo", port=port, folder=shore, mqtt=mqtt, history=HISTORY)
        async with AsyncExitStack() as parts:
            broker: Broker = parts.enter_context(RealTimeBroker(Endpoint(mqtt))) if self.broker_url else Bus()
            station = await parts.enter_async_context(ShoreStation(config, broker, loop.unix_time))
            self.on_console(station.url)
            self.say("Starting each ship's daemon. Ctrl-C ends the demo.")
            trust = ShoreSettings(public_key=station.public_key, allow_engage=True, allow_proceed=True)
            fleet = DemoFleet(await asyncio.to_thread(load_scene), folder, loop, broker, mqtt.url, trust)
            while not stop.is_set():
                await fleet.voyage(self.speed, stop, lambda: self._say_under_way(fleet))
                if not stop.is_set():
                    self.say("The routes have ended. Starting again.")
                    station.watch.expect_restarts()

    def _say_under_way(self, fleet: DemoFleet) -> None:
        self.say(f"Under way, at up to {self.speed:g} times real speed.")
        for name, url in fleet.wheelhouses.items():
            self.say(f"The wheelhouse of {name} is at {url}")


async def _tried(url: str) -> MqttSettings:
    settings = validate({"url": url}, MqttSettings, "--broker")
    try:
        await probe(settings, FIRST_DEFAULT_MMSI)
    except ConnectionError as error:
        raise InputError(f"--broker: {error} The demo also runs without one.") from None
    return settings


def _port_for(asked: int | None) -> int:
    port = USUAL.port if asked is None else asked
    try:
        socket.create_server((USUAL.host, port)).close()
    except OSError as error:
        if asked is None:
            return 0
        why = os.strerror(error.errno or 0).lower()
        raise InputError(f"--port: {port} cannot be used: {why}. Choose another, or leave it out.") from None
    return port
