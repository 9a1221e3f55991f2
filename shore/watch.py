"""The watch: it takes in the fleet's messages, and notices when they stop."""

import asyncio
import itertools
from collections import Counter

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from vaarweg.interfaces.fleet.commands import CommandAnswer
from vaarweg.interfaces.fleet.messages import Presence
from vaarweg.interfaces.fleet.reports import PassageReport, ReportedAlarm, ShipReport
from vaarweg.interfaces.fleet.session import LONGEST_RETRY_S, Broker
from vaarweg.shore.alarms import AlarmBook
from vaarweg.shore.commands import CommandDesk
from vaarweg.shore.feed import Changes, Client, Feed
from vaarweg.shore.fleet import Fleet, FleetShip
from vaarweg.shore.history.reader import SavedState
from vaarweg.shore.history.writer import Writer
from vaarweg.shore.intake import MessageIntake
from vaarweg.shore.link import StationLink
from vaarweg.shore.records import LISTED_FOR_S, AlarmRecord, Clock, Level

FEED_EVERY_S = 0.1
FEEDS_PER_CHECK = 3
BROKER_LOST_AFTER_S = 3.0
COMMANDS_IN_SNAPSHOT = 50
WRONG_KEY = ReportedAlarm(
    name="wrong_key",
    level="warning",
    text="Correct public_key in the ship's [shore] settings: it takes no command from this station.",
    raised_s=0.0,
)


class Watch:
    def __init__(
        self,
        stale_after_s: float,
        broker: Broker,
        key: Ed25519PrivateKey,
        history: Writer,
        saved: SavedState,
        clock: Clock,
    ) -> None:
        self._stale_after_s, self.history, self._clock = stale_after_s, history, clock
        self._latest_s = clock()
        self.reports = 0
        self._ended_boots: set[str] = set()
        self.refused: Counter[str] = Counter()
        self._intake = MessageIntake(self.refused)
        self.feed = feed = Feed()
        self.link = StationLink(broker, key, self.clock, self._receive, self._latest_s)
        self.alarms = AlarmBook(saved.alarms, saved.last_alarm_id, self._alarm_changed)
        self.fleet = Fleet(saved, stale_after_s, history, self.refused, feed)
        self.commands = CommandDesk(saved, self.fleet, self.link, history, feed, self.clock)
        ahead_s = max((each.heard_s for each in saved.ships), default=0.0) - self._latest_s
        if ahead_s > 0:  # it is not known how long the station was down, so no report may look fresh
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
                if turn % FEEDS_PER_CHECK == 0:
                    self._check(self.clock())
                self.feed.flush(self.clock(), self.link.connected)
                await asyncio.sleep(FEED_EVERY_S)
        finally:
            for ship in self.fleet.ships.values():
                self.fleet.keep(ship)

    def join(self) -> Client:
        """A console's place in the feed, starting with a snapshot."""
        now_s = self.clock()
        self.feed.flush(now_s, self.link.connected)  # or it would be told again of what the snapshot holds
        ships = [ship.record for ship in self.fleet.ships.values()]
        commands = list(self.commands.latest.values())[-COMMANDS_IN_SNAPSHOT:]
        snapshot = Changes(ships, list(self.alarms), commands)
        client = Client(snapshot.message("snapshot", now_s, self.link.connected))
        self.feed.clients.add(client)
        return client

    def expect_restarts(self) -> None:
        """For the demo, which ends its daemons on purpose."""
        self._ended_boots = {ship.report.boot_id for ship in self.fleet.ships.values()}

    def _receive(self, topic: str, payload: bytes) -> None:
        now_s = self.clock()
        match message := self._intake.receive(now_s, topic, payload):
            case ShipReport():
                self._take_report(message, now_s)
            case PassageReport():
                self.fleet.take_passage(message, now_s)
            case Presence():
                self.fleet.take_presence(message, now_s)
            case CommandAnswer():
                if not self.commands.take_answer(message, now_s):
                    self.refused["unexpected_answer"] += 1

    def _take_report(self, report: ShipReport, now_s: float) -> None:
        ship = self.fleet.ships.get(report.mmsi)
        last = ship.report if ship else report
        if not self.fleet.take_report(report, now_s):
            return
        self.reports += 1
        if report.mode == "safe_stop" != last.mode:
            self.alarms.forget_last_stop(report.mmsi, now_s)
        self.alarms.follow(report, now_s, [WRONG_KEY] if report.distrusts(self.link.public_key) else [])
        # The ship comes back healthy, perhaps before it counts as silent, and forgets that it was engaged.
        restarted = last.boot_id != report.boot_id and last.boot_id not in self._ended_boots
        if restarted and _lost_the_helm_unsaid(last, report):
            text = "Call the crew to take the helm: Vaarweg has restarted, and no longer steers the ship."
            self.alarms.raise_once(report, "restarted", "alarm", text, now_s)

    def _alarm_changed(self, alarm: AlarmRecord) -> None:
        self.history.put_alarm(alarm)
        self.feed.pending.alarms.append(alarm)

    def _check(self, now_s: float) -> None:
        if self.link.connected:
            self.alarms.clear("broker_lost", now_s)
        elif abs(now_s - self.link.changed_s) > BROKER_LOST_AFTER_S:
            text = "Check the link to the broker: the station hears no ship and can send no command."
            self.alarms.raise_once(None, "broker_lost", "alarm", text, now_s)
        if fault := self.history.fault:
            text = f"Check the disk: the history cannot be written: {fault}. Only a stop can be sent."
            self.alarms.raise_once(None, "history_failed", "warning", text, now_s)
        else:
            self.alarms.clear("history_failed", now_s)
        for command in self.commands.give_up(now_s):
            if ship := self.fleet.ships.get(command.mmsi):
                text = f"Call the crew: no answer to the command to {command.command.replace('_', ' ')}."
                level: Level = "alarm" if command.command == "stop" else "warning"
                self.alarms.raise_event(ship.report, "command_unanswered", level, text, now_s)
        for ship in list(self.fleet.ships.values()):
            if self.fleet.is_stale(ship, now_s):
                self._check_silence(ship, now_s)

    def _check_silence(self, ship: FleetShip, now_s: float) -> None:
        self.fleet.keep(ship)
        if not self.link.connected:
            return
        # Silence counts only while the broker was up, and after the ship had time to connect to it.
        since_s = ship.record.heard_s
        if since_s < self.link.changed_s:
            since_s = self.link.changed_s + LONGEST_RETRY_S
        silent_s = self.link.alive_s - since_s
        if silent_s > self._stale_after_s:
            if ship.report.mode == "advisory":
                self.alarms.raise_once(ship.report, "silent", "caution", "The ship sends no reports.", now_s)
            else:
                text = "Call the crew: the ship stopped reporting while Vaarweg was steering."
                self.alarms.raise_once(ship.report, "silent", "alarm", text, now_s)
        if silent_s > LISTED_FOR_S and self.alarms.close_all(ship.report.mmsi, now_s):
            self.fleet.forget(ship.report.mmsi)


def _lost_the_helm_unsaid(last: ShipReport, report: ShipReport) -> bool:
    """A daemon that is told to stop hands back first. One that remembers that it steered says so itself."""
    before, now = ({alarm.name for alarm in each.alarms} for each in (last, report))
    steered = last.mode != "advisory" or "handed_back" in before - now
    return steered and report.mode == "advisory" and "restarted" not in now
