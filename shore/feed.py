"""What has changed, batched and queued for each console. One that falls behind delays no other."""

import asyncio
import time
from collections import deque
from dataclasses import dataclass, field

from vaarweg.shore.records import AlarmRecord, CommandRecord, ShipRecord, json_list

MAX_CLIENTS = 50
MAX_BACKLOG_BYTES = 16_000_000
MAX_BACKLOG_MESSAGES = 300
SEND_EVERY_S = 0.5


def tick_s() -> float:
    """Real seconds from no particular start. The station's clock can be set, and in the demo it runs fast."""
    return time.monotonic()


@dataclass
class Changes:
    ships: list[ShipRecord] = field(default_factory=list)
    alarms: list[AlarmRecord] = field(default_factory=list)
    commands: list[CommandRecord] = field(default_factory=list)
    gone: list[int] = field(default_factory=list)

    def message(self, kind: str, now_s: float, broker_connected: bool) -> bytes:
        return (
            f'{{"type":"{kind}","now_s":{now_s:.3f},"tick_s":{tick_s():.3f},'
            f'"broker_connected":{str(broker_connected).lower()},'
            f'"ships":{json_list(each.shown(now_s) for each in self.ships)},'
            f'"alarms":{json_list(each.shown() for each in self.alarms)},'
            f'"commands":{json_list(each.shown() for each in self.commands)},'
            f'"gone":{json_list(map(str, self.gone))}}}'
        ).encode()


class Client:
    def __init__(self, snapshot: bytes) -> None:
        self._backlog, self._bytes = deque([snapshot]), len(snapshot)
        self._max_bytes = len(snapshot) + MAX_BACKLOG_BYTES
        self._has_message = asyncio.Event()
        self.dropped = asyncio.Event()

    def offer(self, message: bytes) -> bool:
        """False when it is too far behind to take more."""
        if self._bytes > self._max_bytes or len(self._backlog) >= MAX_BACKLOG_MESSAGES:
            self._backlog.clear()
            self.dropped.set()
            return False
        self._backlog.append(message)
        self._bytes += len(message)
        self._has_message.set()
        return True

    async def next(self) -> bytes:
        while not self._backlog:
            self._has_message.clear()
            await self._has_message.wait()
        self._bytes -= len(self._backlog[0])
        return self._backlog.popleft()


class Feed:
    def __init__(self) -> None:
        self.pending = Changes()
        self.clients: set[Client] = set()
        self.dropped = 0
        self._sent_s = 0.0

    def flush(self, now_s: float, broker_connected: bool) -> None:
        changes, self.pending = self.pending, Changes()
        if self.clients and (changes != self.pending or not 0 <= now_s - self._sent_s < SEND_EVERY_S):
            self._sent_s, message = now_s, changes.message("update", now_s, broker_connected)
            behind = {client for client in self.clients if not client.offer(message)}
            self.clients -= behind
            self.dropped += len(behind)
