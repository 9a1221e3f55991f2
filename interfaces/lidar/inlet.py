"""Where one lidar's messages arrive. It only sorts them, and keeps the newest until it is fetched."""

import asyncio
import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from vaarweg.interfaces.lidar import packed
from vaarweg.interfaces.lidar.json_clouds import JsonClouds
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.nautical.scans import Cloud

MAX_MESSAGE_BYTES = 250_000  # parsing JSON holds every thread up, so it must be brief
MAX_MESSAGES_PER_S = 2000
MAX_BYTES_PER_S = 20_000_000  # the largest cloud, ten times a second, is 16 MB
BURST_S = 0.25  # this much of both may come at once. It is also how long a flood is shut out

Decode: TypeAlias = Callable[[], Cloud]  # raises UnusableError

_JSON_OBJECT = re.compile(rb"\s{0,64}\{")


class Inlet:
    def __init__(self, clock: Callable[[], float]) -> None:
        self.clock = clock
        self.refused: Counter[str] = Counter()
        self._json, self._assembler = JsonClouds(), packed.Assembler(self.refused)
        self._newest: asyncio.Queue[Decode] = asyncio.Queue(1)
        self._paid_until_s = 0.0

    def take(self, payload: bytes, most_per_s: float = MAX_MESSAGES_PER_S) -> bool:
        """False in a flood, when the caller should stop listening for BURST_S."""
        now_s = self.clock()
        if self._paid_until_s > now_s + BURST_S:
            self.refused["flood"] += 1
            return False
        cost_s = max(1 / most_per_s, min(len(payload) / MAX_BYTES_PER_S, BURST_S))
        self._paid_until_s = max(self._paid_until_s, now_s) + cost_s
        try:
            self._sort(now_s, payload)
        except UnusableError as error:
            self.refused[str(error)] += 1
        return True

    def offer(self, decode: Decode) -> None:
        if self._newest.full():
            self._newest.get_nowait()
        self._newest.put_nowait(decode)

    async def newest(self) -> Decode:
        return await self._newest.get()

    def _sort(self, now_s: float, payload: bytes) -> None:
        if len(payload) > MAX_MESSAGE_BYTES:
            raise UnusableError("too large")
        if _JSON_OBJECT.match(payload):
            self.offer(partial(self._json.decode, now_s, payload))
        elif not payload.startswith(packed.MAGIC):
            raise UnusableError("unknown format")
        elif parts := self._assembler.take(now_s, payload):
            self.offer(partial(packed.unpack, now_s, parts))
