"""What feeds an inlet: a UDP port of ours, or a topic on a broker. Both reconnect by themselves."""

import asyncio
import secrets
import socket
from contextlib import suppress
from urllib.parse import urlsplit

from vaarweg.interfaces.connections.channels import READ_BYTES, udp_socket
from vaarweg.interfaces.connections.connection import RETRY_S, reason_for
from vaarweg.interfaces.fleet.session import Broker, BrokerSession, KeptSession, only_new
from vaarweg.interfaces.lidar.inlet import BURST_S, Inlet

BUFFER_BYTES = 2_000_000  # for the parts of the largest cloud. The kernel grants net.core.rmem_max at most
DATAGRAMS_PER_TURN = 32  # then the other tasks get theirs
MOST_BACKLOG = 6400  # datagrams, which is more than that buffer holds
MAX_MQTT_PER_S = 400  # well below what we can read, or a flood would queue up unnoticed and grow old


class UdpFeed:
    def __init__(self, url: str, inlet: Inlet) -> None:
        self._address, self._inlet = urlsplit(url), inlet
        self.fault: str | None = "not listening"

    async def run(self) -> None:
        while True:
            try:
                await self._listen()
            except (OSError, ValueError) as error:  # the second for a host name that cannot be encoded
                self.fault = reason_for(error)
            await asyncio.sleep(RETRY_S)

    async def _listen(self) -> None:
        loop = asyncio.get_running_loop()
        # The address is not shared: a second listener would take the scans away from us.
        async with udp_socket(self._address, listen=True, options={socket.SO_RCVBUF: BUFFER_BYTES}) as link:
            self.fault = None
            while True:
                for _ in range(DATAGRAMS_PER_TURN):
                    if not self._inlet.take(await loop.sock_recv(link, READ_BYTES)):
                        await self._wait_out_flood(link)
                await asyncio.sleep(0)

    async def _wait_out_flood(self, link: socket.socket) -> None:
        """What waits in the kernel by then is old, and must not pass for new."""
        await asyncio.sleep(BURST_S)
        with suppress(BlockingIOError):
            for count in range(MOST_BACKLOG):
                link.recv(1)
                self._inlet.refused["flood"] += 1
                if count % DATAGRAMS_PER_TURN == 0:
                    await asyncio.sleep(0)


class MqttFeed:
    def __init__(self, broker: Broker, topic: str, inlet: Inlet) -> None:
        self._broker, self._topic, self._inlet = broker, topic, inlet
        # A name of its own each time, so that `vaarweg check` does not disconnect the daemon.
        self._session = KeptSession(broker, f"vaarweg-lidar-{secrets.token_hex(8)}", self._hear)
        self._flooded = asyncio.Event()

    @property
    def fault(self) -> str | None:
        return None if self._session.connected else f"no link to the broker at {self._broker}"

    async def run(self) -> None:
        await self._session.run(self._communicate)

    async def _communicate(self, session: BrokerSession) -> None:
        while True:
            self._flooded.clear()
            await session.subscribe([self._topic], only_new())  # a retained scan shows the past
            self._session.established()
            await self._flooded.wait()
            await session.unsubscribe([self._topic])
            await asyncio.sleep(BURST_S)

    def _hear(self, _topic: str, payload: bytes) -> None:
        if self._flooded.is_set():
            self._inlet.refused["flood"] += 1
        elif not self._inlet.take(payload, MAX_MQTT_PER_S):
            self._flooded.set()
