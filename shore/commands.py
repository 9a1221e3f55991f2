"""Commands to ships: checked, written to the audit log, sent once and followed up."""

import asyncio
import secrets
from dataclasses import replace
from typing import NoReturn

from vaarweg.interfaces.fleet.commands import (
    COMMAND_LASTS_S,
    AnyCommandName,
    CommandAnswer,
    ShoreCommand,
    ShoreProceed,
)
from vaarweg.interfaces.fleet.inbox import TokenBucket
from vaarweg.shore.feed import Feed
from vaarweg.shore.fleet import Fleet, FleetShip
from vaarweg.shore.history.reader import SavedState
from vaarweg.shore.history.writer import Writer
from vaarweg.shore.link import StationLink
from vaarweg.shore.records import Clock, CommandRecord
from vaarweg.shore.refusal import RefusedError

ANSWER_WITHIN_S = COMMAND_LASTS_S + 2.0
PER_SHIP_PER_S = 5.0
TOTAL_PER_S = 50.0
REMEMBERED = 1000  # more than the rate allows to be waiting for an answer


class CommandDesk:
    def __init__(
        self, saved: SavedState, fleet: Fleet, link: StationLink, history: Writer, feed: Feed, clock: Clock
    ) -> None:
        self._fleet, self._link, self._history, self._feed, self._clock = fleet, link, history, feed, clock
        self._number = max((each.number for each in saved.commands), default=0)
        self._allowances: dict[int, TokenBucket] = {}
        self._total = TokenBucket(TOTAL_PER_S)
        self._in_turn = asyncio.Lock()  # a ship refuses a number that is lower than the last one
        self.latest = {each.id: each for each in saved.commands}

    async def give(
        self,
        ship: FleetShip,
        name: AnyCommandName,
        speed_mps: float | None,
        by: str,
        age_s: float,
        opens: str | None = None,
    ) -> CommandRecord:
        """`age_s` is the age of the sender's picture. Raises RefusedError, and then nothing was sent."""
        mmsi, now_s = ship.report.mmsi, self._clock()
        allowance = self._allowances.setdefault(mmsi, TokenBucket(PER_SHIP_PER_S))
        if not (allowance.take(now_s) and self._total.take(now_s)):
            raise RefusedError(429, "too_many_commands", "Too many commands at once. Try again in a second.")
        self._number = max(self._number + 1, int(now_s * 1e6))
        command = CommandRecord(
            secrets.token_hex(8), self._number, mmsi, ship.report.name, name, speed_mps, by, now_s
        )
        if age_s > COMMAND_LASTS_S:  # the ship counts from its last report, so it would see it as new
            self._refuse(command, "it was delayed on its way to the station", 409)
        if opens and ship.report.takes_proceed and opens != (ship.report.opening and ship.report.opening.id):
            self._refuse(command, "the ship no longer waits for that green", 409)
        await self._audit(command, ship)
        self._change(command)
        report = ship.report
        fields = vars(command) | {"boot_id": report.boot_id, "sequence": report.sequence, "opens": opens}
        await self._link.send_command((ShoreProceed if opens else ShoreCommand).model_validate(fields))
        return command

    def take_answer(self, answer: CommandAnswer, now_s: float) -> bool:
        """False unless a command to that ship was waiting for it."""
        command = self.latest.get(answer.id)
        if command is None or command.mmsi != answer.mmsi or command.state in ("accepted", "refused"):
            return False
        command = replace(command, answer=answer.text, answered_s=now_s)
        self._change(replace(command, state="accepted" if answer.accepted else "refused"))
        return True

    def give_up(self, now_s: float) -> list[CommandRecord]:
        """The commands that have now gone unanswered."""
        waiting = (each for each in self.latest.values() if each.state == "sent")
        overdue = [each for each in waiting if abs(now_s - each.sent_s) > ANSWER_WITHIN_S]
        for command in overdue:
            self._change(replace(command, state="unanswered"))
        return overdue

    async def _audit(self, command: CommandRecord, ship: FleetShip) -> None:
        boot_id, written = ship.report.boot_id, True
        async with self._in_turn:
            if not (objection := self._objection(command, ship, boot_id)):
                self._history.put_command(command)
                written = await self._history.flush()
                objection = self._objection(command, ship, boot_id)  # the disk may have been slow
        if not written and command.command != "stop":  # a full disk must not keep a ship sailing
            objection = "the audit log cannot be written"
        if objection:
            self._refuse(command, objection, 409 if written else 503)

    def _refuse(self, command: CommandRecord, objection: str, status: int) -> NoReturn:
        sentence = f"Not sent: {objection}."
        self._change(replace(command, state="refused", answer=sentence))
        raise RefusedError(status, "command_not_sent", sentence)

    def _objection(self, command: CommandRecord, ship: FleetShip, boot_id: str) -> str | None:
        now_s = self._clock()
        if not self._link.connected:
            return "the station has no link to the broker"
        if self._fleet.is_stale(ship, now_s):
            return f"the ship has not been heard for {now_s - ship.record.heard_s:.0f} s"
        if ship.record.left_s is not None:
            return "the ship has left the broker"
        report = ship.report
        if report.distrusts(self._link.public_key):
            return "the ship's public_key is not this station's"
        if not (report.takes_proceed if command.command == "proceed" else command.command in report.takes):
            return "the ship's configuration does not allow this command from shore"
        if ship.report.boot_id != boot_id:
            return "the ship has restarted since the command was given"
        return "it waited too long for the audit log" if now_s - command.sent_s > COMMAND_LASTS_S else None

    def _change(self, command: CommandRecord) -> None:
        self.latest[command.id] = command
        if len(self.latest) > REMEMBERED:
            del self.latest[next(iter(self.latest))]
        self._history.put_command(command)
        self._feed.pending.commands.append(command)
