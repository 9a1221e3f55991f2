"""Wires sensors, radio, worker, autopilot, relay and recorder to the core, and runs it at 5 Hz."""

import asyncio
import logging
import math
import signal
from collections import Counter
from collections.abc import Awaitable, Callable
from pathlib import Path

from vaarweg.config.errors import InputError
from vaarweg.config.settings import Origin
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces import systemd
from vaarweg.interfaces.autopilots import relay_of
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.session import Broker
from vaarweg.nautical.messages import AisReport, Intention, PositionReport, RadarReport
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard import events
from vaarweg.onboard.assembly.destination import Start
from vaarweg.onboard.assembly.parts import core_of, load_checked
from vaarweg.onboard.events import Action, Beat, Command, Event, ModeChanged, Output, Reply, SpeedLimit
from vaarweg.onboard.recording.recorder import Recorder
from vaarweg.onboard.recording.records import Rerouted, Sentence, record_of
from vaarweg.onboard.service import control, journal
from vaarweg.onboard.service.annunciator import Annunciator
from vaarweg.onboard.service.clock import Clock, steady_utc
from vaarweg.onboard.service.helm_memory import HelmMemory
from vaarweg.onboard.service.planner_process import PlannerProcess
from vaarweg.onboard.service.radio import Radio
from vaarweg.onboard.service.reloading import Reloaded, Reloader
from vaarweg.onboard.service.sensors import Sensors
from vaarweg.onboard.service.shore_client import ShoreClient
from vaarweg.onboard.service.signaller import Signaller
from vaarweg.onboard.service.status import status_of
from vaarweg.onboard.service.steering import Steering
from vaarweg.onboard.wheelhouse.display import Display
from vaarweg.onboard.wheelhouse.server import Wheelhouse
from vaarweg.onboard.wheelhouse.view import Viewer

BEAT_S = 0.2
SHUTDOWN_S = 0.3  # time to send the autopilot's release and the plan's retraction

log = logging.getLogger(__name__)


class Daemon:
    def __init__(self, path: Path, broker: Broker | None = None, clock: Clock | None = None) -> None:
        """`broker` stands in for the configured one. `clock` must keep pace with the event loop's."""
        self._broker, self._clock = broker, clock or steady_utc()
        self._config = config = load_checked(path)
        self._steering = Steering(config, lambda: self._sensors.navigator.north)
        self._core = core_of(config, self._steering.has_throttle)
        self._supervisor = supervisor = self._core.supervisor
        self._sensors = Sensors(config, self._core.passage.waterway, self._clock, self._on_input)
        self._radio = Radio(config, self._clock, self._handle, broker)
        relay = relay_of(config, self._steering.autopilot)
        self._signaller = Signaller(relay, self._clock, lambda: supervisor.steering and not self._ending)
        self._annunciator = Annunciator(
            config.alarms,
            self._steering.autopilot,
            supervisor.panel,
            lambda name: self._obey(Command(self._clock(), Action.ACKNOWLEDGE, alarm=name)),
            lambda: self._sensors.notifiers,
        )
        self._memory = HelmMemory(config.recorder.folder, config.vessel.mmsi)
        self._shore = self._shore_client_for(config)
        self._planner = PlannerProcess(config, self._clock, self._handle)
        self._ending = self._failed = False
        self._frame = config.origin.frame()
        viewer = Viewer(self._core, self._frame, self._signaller)
        self._wheelhouse = Wheelhouse(config, Display(self._core, viewer, self._clock, self._obey))
        self._reloader = Reloader(path, lambda: self._config, self._here, self._take_over)
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._group = asyncio.TaskGroup()

    @property
    def waits_for_planner(self) -> bool:
        return self._planner.busy

    @property
    def unwritten_records(self) -> int:
        return self._recorder.backlog if self._tasks else 0

    async def run(self) -> None:
        """Until SIGTERM or SIGINT. If a part fails it all ends, for systemd to start it afresh."""
        journal.set_level(self._config.log_level)
        stop, loop = asyncio.Event(), asyncio.get_running_loop()
        loop.add_signal_handler(signal.SIGTERM, stop.set)
        loop.add_signal_handler(signal.SIGINT, stop.set)
        loop.add_signal_handler(signal.SIGHUP, self._reloader.ask)
        await self.serve(stop)

    async def serve(self, stop: asyncio.Event) -> None:
        """`run` without the signals and the log level, for several daemons in one process."""
        async with (
            control.listening(self._config.control_socket, self.respond),
            self._wheelhouse.serving(),
            self._group,
        ):
            self._recorder = Recorder(self._config, self._steering.has_throttle, self._clock())
            try:
                for name, part in (
                    ("sensors", self._sensors),
                    ("radio", self._radio),
                    ("shore", self._shore),
                    ("planner", self._planner),
                    ("autopilot", self._steering.autopilot),
                    ("signals", self._signaller),
                    ("alarms", self._annunciator),
                ):
                    if part:
                        self._start(name, part.run)
                self._start("beat", self._beat)
                self._start("reload", self._reloader.run)
                systemd.notify("READY=1")
                log.info("%s is in advisory mode.", self._config.vessel.name)
                await stop.wait()
                self._ending = True
                systemd.notify("STOPPING=1")
                while self._supervisor.steering:  # the next beat hands back, with an alarm
                    await asyncio.sleep(BEAT_S / 4)
                await asyncio.sleep(SHUTDOWN_S)
                # After an error the group does this, and a second time would cut their cleaning up short.
                for task in self._tasks.values():
                    task.cancel()
            finally:
                self._recorder.close()
                self._memory.close()

    def _shore_client_for(self, config: ShipConfig) -> ShoreClient | None:
        if config.mqtt is None:
            return None
        broker = self._broker or Endpoint(config.mqtt)
        return ShoreClient(config, broker, self._core, self._signaller, self._clock, self._obey)

    def _start(self, name: str, work: Callable[[], Awaitable[None]]) -> None:
        if name in self._tasks:
            self._tasks[name].cancel()
        self._tasks[name] = self._group.create_task(self._guarded(work), name=name)

    async def _guarded(self, work: Callable[[], Awaitable[None]]) -> None:
        try:
            await work()
        except Exception:
            log.exception("The daemon cannot go on. Take the helm.")
            self._annunciator.fail()
            for output in self._core.last_words(self._clock()):
                self._carry_out(output)
            self._ending = self._failed = True
            await asyncio.sleep(SHUTDOWN_S)
            raise

    async def _beat(self) -> None:
        while not (self._failed and self._supervisor.steering):
            self._beat_once()
            systemd.notify("WATCHDOG=1")  # here and nowhere else, so that it proves that this loop runs
            # On whole fifths of a second, so that the cycles of ships with good clocks begin together.
            next_s = BEAT_S * (math.floor(self._clock() / BEAT_S + 0.1) + 1)
            await asyncio.sleep(next_s - self._clock() + 1e-3)

    def _beat_once(self) -> None:
        now_s = self._clock()
        self._steering.observe(fix := self._sensors.navigator.fix(now_s))
        fix = fix or self._sensors.navigator.fix_by_course(now_s)
        self._handle(self._equipment(now_s, fix))
        self._handle(events.Tick(now_s))
        self._annunciator.announce(now_s)
        self._wheelhouse.display.beat()
        self._remember_the_helm()
        if fix:
            self._radio.listen_around(fix.position)

    def _remember_the_helm(self) -> None:
        """Not while it ends: the next start must still say that it was steering."""
        if not self._ending:
            self._memory.note(self._supervisor.steering or "restarted" in self._core.logbook.conditions)

    def _equipment(self, now_s: float, fix: Fix | None) -> Beat:
        sensors, broker_lost = self._sensors, self._radio.broker_connected is False
        return Beat(
            now_s,
            fix,
            sensors.navigator.has_position(now_s),
            sensors.navigator.has_heading(now_s),
            autopilot_fault=self._steering.fault,
            overridden=self._steering.overridden,
            planner_ready=self._planner.ready,
            broker_fault="there is no connection to the broker" if broker_lost else None,
            recorder_fault=self._recorder.fault or self._memory.fault,
            relay_fault=self._signaller.fault,
            ais_fault=sensors.ais.fault(now_s),
            ais_doubt=sensors.ais.doubt(now_s),
            radar_doubt=sensors.radar.doubt(now_s),
            poor_visibility=self._config.poor_visibility,
            clock_fault=sensors.clock_watch.fault(now_s, self._radio.clock_ahead_s(now_s)),
            alarm_output_fault=self._annunciator.fault,
            restarted=self._memory.take_restart(),
            ending=self._ending,
        )

    def _on_input(self, received: Sentence | AisReport | RadarReport | Intention | Scan) -> None:
        if isinstance(received, Sentence):
            self._recorder.record(received)
            self._steering.overhear(received.text)
            self._radio.overhear(received.text)
        elif isinstance(received, Intention):
            self._radio.hear_on_ais(received)
        elif isinstance(received, PositionReport):
            self._handle(self._frame.on_the_plane(received))
        else:
            self._handle(received)

    def _handle(self, event: Event) -> list[Output]:
        self._recorder.record(record_of(event))
        outputs = self._core.handle(event)
        for output in outputs:
            self._recorder.record(output)
            self._carry_out(output)
            journal.note(output, self._core)
        return outputs

    def _carry_out(self, output: Output) -> None:
        if isinstance(output, ModeChanged):
            self._signaller.switch()
            if self._shore:
                self._shore.mode_changed()
        match output:
            case Order():
                self._steering.take(output, self._supervisor.steering)
            case ModeChanged() if not self._supervisor.steering:
                self._steering.release(output.time_s)
            case events.Signalled():
                self._signaller.take(output)
            case Intention():
                self._radio.send(output)
            case events.PlanRequest() | events.RulingRequest():
                self._planner.ask(output)

    def _obey(self, command: Command | SpeedLimit) -> Reply:
        if self._ending and isinstance(command, Command) and command.action is Action.ENGAGE:
            return Reply(False, "Not engaged: the daemon is stopping.")
        outputs = self._handle(command)
        self._remember_the_helm()
        return next(output for output in outputs if isinstance(output, Reply))

    def respond(self, word: str) -> control.Response:
        """To a command on the control socket."""
        reply = Reply(True, "") if word == "status" else Reply(False, "Unknown command.")
        if word == control.TOO_LATE:
            reply = Reply(False, "Not engaged: the daemon was slow to answer.")
        elif word == control.RELOAD:
            self._reloader.ask()
            reply = Reply(True, "Reloading.")
        elif word == control.PAIR:
            reply = self._wheelhouse.invite()
        elif word.startswith(control.UNPAIR):
            reply = self._wheelhouse.revoke(word.removeprefix(control.UNPAIR))
        elif word in tuple(Action):
            reply = self._obey(Command(self._clock(), Action(word)))
        from_shore = self._shore.dropped if self._shore else Counter()
        status = status_of(
            self._config, self._core, self._sensors, self._radio, self._planner, self._signaller, from_shore
        )
        status.dropped = Counter(status.dropped) + self._annunciator.dropped
        status.wheelhouse_url, status.pairing = self._wheelhouse.url, self._wheelhouse.pairings.status
        status.reloads, status.last_reload = self._reloader.count, self._reloader.last
        status.cannot_engage += filter(None, [self._reloader.why_no_route])
        return control.Response(accepted=reply.accepted, text=reply.text, status=status)

    def _here(self) -> Start | None:
        if (fix := self._supervisor.beat.fix) is None:
            return None
        lat_deg, lon_deg = self._frame.to_wgs84(fix.position)
        return Start(Origin(lat=lat_deg, lon=lon_deg), fix.heading)

    def _take_over(self, loaded: Reloaded) -> str:
        """All of it or nothing. Raises InputError."""
        new, text = loaded.config, ""
        if self._ending:
            raise InputError("The daemon is stopping.")
        if new.sources != self._config.sources and self._supervisor.steering:
            raise InputError("sources: can change only in advisory mode.")
        radio, shore = Radio(new, self._clock, self._handle, self._broker), self._shore_client_for(new)
        sensors = self._sensors
        if new.sources != self._config.sources:  # a source may refuse its settings
            sensors = Sensors(new, self._core.passage.waterway, self._clock, self._on_input)
        if loaded.passage:
            now_s = self._clock()
            reply, *_ = self._core.handle(events.Reroute(now_s, loaded.passage))
            assert isinstance(reply, Reply)
            if not reply.accepted:
                raise InputError(f"route: {reply.text}.")
            self._recorder.record(Rerouted(now_s, new.model_dump_json()))
            sensors.navigator.waterway, text = loaded.passage.waterway, reply.text
        old, self._config = self._config, new
        journal.set_level(new.log_level)
        self._recorder.quota_mb, self._sensors.ais.fitted = new.recorder.quota_mb, new.ais.receiver
        if (new.mqtt, new.ais) != (old.mqtt, old.ais):
            self._radio = radio
            self._start("radio", radio.run)
        if (new.mqtt, new.shore) != (old.mqtt, old.shore):
            if self._shore:
                self._tasks.pop("shore").cancel()
            self._shore = shore
            if shore:
                self._start("shore", shore.run)
        if new.sources != old.sources:
            self._sensors = sensors
            self._start("sensors", self._sensors.run)
        return text
