"""Reports to shore once a second, and passes its commands to the core. Sailing does not depend on it."""

import asyncio
import logging
import math
from collections import Counter
from collections.abc import Callable

from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.fleet.commands import AnyCommand
from vaarweg.interfaces.fleet.reports import REPORT_EVERY_S
from vaarweg.interfaces.fleet.session import Broker
from vaarweg.interfaces.fleet.shore_link import ShoreLink
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Action, Command, Reply, SpeedLimit
from vaarweg.onboard.service.clock import Clock
from vaarweg.onboard.service.passage_report import passage_report, stretch_at
from vaarweg.onboard.service.ship_report import Reporter
from vaarweg.onboard.service.signaller import Signaller

ACTIONS = {
    "stop": Action.STOP,
    "hand_back": Action.DISENGAGE,
    "engage": Action.ENGAGE,
    "proceed": Action.PROCEED,
}

log = logging.getLogger(__name__)


class ShoreClient:
    def __init__(
        self,
        config: ShipConfig,
        broker: Broker,
        core: Core,
        signaller: Signaller,
        clock: Clock,
        obey: Callable[[Command | SpeedLimit], Reply],
    ) -> None:
        frame = config.origin.frame()
        self._clock, self._obey, self._reporter = clock, obey, Reporter(config, frame, core, signaller)
        self._core, self._frame = core, frame
        self._link = ShoreLink(broker, config.shore, config.vessel.mmsi, clock, self._on_command)
        # Late in the second, when the negotiation that began with it is over, and not all ships at once.
        self._phase = 0.5 + config.vessel.mmsi % 45 / 100
        self._failures: Counter[str] = Counter()

    @property
    def dropped(self) -> Counter[str]:
        return self._link.gate.dropped + self._failures

    def mode_changed(self) -> None:
        self._link.gate.mode_changed()
        asyncio.get_running_loop().call_soon(self._report)

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._link.run())
            tasks.create_task(self._show_passage())
            while True:
                number = math.floor(self._clock() / REPORT_EVERY_S - self._phase + 0.1) + 1
                await asyncio.sleep((number + self._phase) * REPORT_EVERY_S - self._clock())
                self._report()

    async def _show_passage(self) -> None:
        shown = None
        while True:
            passage, station = self._core.passage, self._core.station
            due = passage, stretch_at(passage, station.along_m if station else 0.0)
            if due != shown and self._core.mission.knows_the_way:
                shown = due
                try:
                    self._link.passage = await asyncio.to_thread(passage_report, passage, self._frame, due[1])
                except Exception:  # as below
                    log.exception("The route cannot be sent to shore.")
            await asyncio.sleep(REPORT_EVERY_S)

    def _report(self) -> None:
        try:
            self._link.publish(self._reporter.report(self._clock(), self._link))
        except Exception:  # the shore will see the ship as silent, which is no reason to stop
            if not self._failures:
                log.exception("The report to shore cannot be made.")
            self._failures["unsendable report"] += 1

    def _on_command(self, command: AnyCommand) -> tuple[bool, str]:
        reply = self._reply_to(command, self._clock())
        log.info("%s ashore asks for %s. %s", command.by, command.command, reply.text)
        self._report()
        return reply.accepted, reply.text

    def _reply_to(self, command: AnyCommand, now_s: float) -> Reply:
        if command.command == "limit_speed":
            return self._obey(SpeedLimit(now_s, command.speed_mps, command.by))
        if command.command == "proceed":
            opening = self._reporter.opening(now_s)
            if opening is None or opening.id != command.opens:
                return Reply(False, "Not proceeding: the ship no longer waits for that green. Look again.")
        reply = self._obey(Command(now_s, ACTIONS[command.command], command.by))
        if command.command == "stop" and reply.accepted and not self._core.supervisor.has_throttle:
            return Reply(True, "An alarm aboard asks the crew to stop the ship: Vaarweg has no throttle.")
        return reply
