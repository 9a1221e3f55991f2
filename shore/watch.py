"""The watch: it takes in what the fleet says, and notices what it fails to say."""

import asyncio
import itertools
from collections import Counter
from collections.abc import Callable

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from vaarweg.interfaces.fleet.commands import CommandAnswer
from vaarweg.interfaces.fleet.messages import Presence
from vaarweg.interfaces.fleet.reports import PassageReport, ShipReport
from vaarweg.interfaces.fleet.session import LONGEST_RETRY_S, Broker
from vaarweg.shore.alarms import AlarmBook
from vaarweg.shore.commands import CommandDesk
from vaarweg.shore.feed import Changes, Client, Feed
from vaarweg.shore.fleet import Fleet, FleetShip
from vaarweg.shore.history.reader import Remembered
from vaarweg.shore.history.writer import Writer
from vaarweg.shore.intake import MessageIntake
from vaarweg.shore.link import StationLink
from vaarweg.shore.records import LISTED_FOR_S, AlarmRecord, Level

FEED_EVERY_S = 0.1
FEEDS_PER_LOOKOUT = 3
BROKER_LOST_AFTER_S = 3.0
COMMANDS_IN_SNAPSHOT = 50


class Watch:
    def __init__(
        self,
        stale_after_s: float,
        broker: Broker,
        key: Ed25519PrivateKey,
        history: Writer,
        remembered: Remembered,
        clock: Callable[[], float],
    ) -> None:
        self._stale_after_s, self.history, self._clock = stale_after_s, history, clock
        self._latest_s = clock()
        self.reports = 0
        self._ended_boots: set[str] = set()
        self.refused: Counter[str] = Counter()
        self._intake = MessageIntake(self.refused)
        self.feed = feed = Feed()
        self.link = StationLink(broker, self.clock, self._receive, self._latest_s)
        self.alarms = AlarmBook(remembered.alarms, remembered.last_alarm_id, self._alarm_changed)
        self.fleet = Fleet(
            remembered.ships,
            stale_after_s,
            history,
            self.refused,
            lambda ship: feed.pending.ships.append(ship),
        )
        self.commands = CommandDesk(
            remembered.commands,
            key,
            self.fleet,
            self.link,
            history,
            self.clock,
            lambda command: feed.pending.commands.append(command),
        )
        ahead_s = max((each.heard_s for each in remembered.ships), default=0.0) - self._latest_s
        if ahead_s > 0:  # nothing tells how long the station was down, so none of them may pass for fresh
            self.fleet.put_back(ahead_s + 2 * stale_after_s)

    def clock(self) -> float:
        """The time. If it has been put back, so are the times from which ages count."""
        now_s = self._clock()
        step_s, self._latest_s = self._latest_s - now_s, now_s
        if step_s > 0:
            self.fleet.put_back(step_s)
            self.link.changed_s -= step_s
            self.link.alive_s -= step_s
        return now_s

    async def run(self) -> None:
        try:
            for turn in itertools.count():
                if turn % FEEDS_PER_LOOKOUT == 0:
                    self._look_out(self.clock())
                self.feed.flush(self.clock(), self.link.connected)
                await asyncio.sleep(FEED_EVERY_S)
        finally:
            for ship in self.fleet.ships.values():
                self.fleet.keep(ship)

    def join(self) -> Client:
        """A console's place in the feed, starting with a snapshot."""
        now_s = self.clock()
        self.feed.flush(now_s, self.link.connected)  # or it would be told again of what the snapshot holds
        ships = [ship.sighting for ship in self.fleet.ships.values()]
        commands = list(self.commands.latest.values())[-COMMANDS_IN_SNAPSHOT:]
        client = Client(
            Changes(ships, list(self.alarms), commands).message("snapshot", now_s, self.link.connected)
        )
        self.feed.clients.add(client)
        return client

    def expect_restarts(self) -> None:
        """For the demo, which ends its daemons on purpose."""
        self._ended_boots = {ship.report.boot_id for ship in self.fleet.ships.values()}

    def _receive(self, topic: str, payload: bytes) -> None:
        now_s = self.clock()
        match news := self._intake.receive(now_s, topic, payload):
            case ShipReport():
                self._take_report(news, now_s)
            case PassageReport():
                self.fleet.take_passage(news, now_s)
            case Presence():
                self.fleet.take_presence(news, now_s)
            case CommandAnswer():
                if not self.commands.take_answer(news, now_s):
                    self.refused["unexpected_answer"] += 1

    def _take_report(self, report: ShipReport, now_s: float) -> None:
        ship = self.fleet.ships.get(report.mmsi)
        last = ship.report if ship else report
        if not self.fleet.take_report(report, now_s):
            return
        self.reports += 1
        self.alarms.follow(report, now_s)
        # She comes back healthy, perhaps too soon to be missed, and knows nothing of having steered.
        restarted = last.boot_id != report.boot_id and last.boot_id not in self._ended_boots
        if restarted and report.mode == "advisory" and last.mode != "advisory":
            text = "She has restarted while steering herself, and Vaarweg no longer steers her."
            self.alarms.stand(report, "restarted", "alarm", text, now_s)

    def _alarm_changed(self, alarm: AlarmRecord) -> None:
        self.history.put_alarm(alarm)
        self.feed.pending.alarms.append(alarm)

    def _look_out(self, now_s: float) -> None:
        if self.link.connected:
            self.alarms.lift("broker_lost", now_s)
        elif abs(now_s - self.link.changed_s) > BROKER_LOST_AFTER_S:
            text = "The station has no link to the broker. It hears no ship and can send no command."
            self.alarms.stand(None, "broker_lost", "alarm", text, now_s)
        if fault := self.history.fault:
            text = f"The history cannot be written: {fault}. Only a stop can be sent until it can."
            self.alarms.stand(None, "history_failed", "warning", text, now_s)
        else:
            self.alarms.lift("history_failed", now_s)
        for command in self.commands.give_up(now_s):
            if ship := self.fleet.ships.get(command.mmsi):
                text = f"She has not answered the command to {command.command.replace('_', ' ')}."
                level: Level = "alarm" if command.command == "stop" else "warning"
                self.alarms.note(ship.report, "command_unanswered", level, text, now_s)
        for ship in list(self.fleet.ships.values()):
            if self.fleet.is_stale(ship, now_s):
                self._miss(ship, now_s)

    def _miss(self, ship: FleetShip, now_s: float) -> None:
        self.fleet.keep(ship)
        if not self.link.connected:
            return
        # Her silence counts only while the broker was there to pass her on, and she had time to find it.
        since_s = ship.sighting.heard_s
        if since_s < self.link.changed_s:
            since_s = self.link.changed_s + LONGEST_RETRY_S
        silent_s = self.link.alive_s - since_s
        if silent_s > self._stale_after_s:
            if ship.report.mode == "advisory":
                self.alarms.stand(ship.report, "silent", "caution", "She has fallen silent.", now_s)
            else:
                text = "She has fallen silent while steering herself."
                self.alarms.stand(ship.report, "silent", "alarm", text, now_s)
        if silent_s > LISTED_FOR_S and self.alarms.write_off(ship.report.mmsi, now_s):
            self.fleet.forget(ship.report.mmsi)
            self.feed.pending.gone.append(ship.report.mmsi)
