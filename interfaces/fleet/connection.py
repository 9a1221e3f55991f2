"""One connection to the broker, which leaves nothing behind however it ends."""

import asyncio
import logging
import socket
import ssl
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from typing import Any
from urllib.parse import urlsplit

import aiomqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

from vaarweg.config.errors import InputError
from vaarweg.config.ship import MqttSettings
from vaarweg.interfaces.fleet.inbox import MAX_BYTES
from vaarweg.interfaces.fleet.session import BrokerSession, OnMessage, stop

KEEPALIVE_S = 3
ANSWER_WITHIN_S = 3.0
LEAVE_WITHIN_S = 1.0

# paho reports every failed attempt. The link reports only a change.
_library_log = logging.getLogger(f"{__name__}.library")
_library_log.setLevel(logging.CRITICAL)


class Endpoint:
    def __init__(self, settings: MqttSettings) -> None:
        """Raises InputError for certificate files that cannot be used."""
        url = urlsplit(settings.url)
        self._tls = _tls_context(settings) if url.scheme == "mqtts" else None
        self._host, self._port = url.hostname or "", url.port or (8883 if self._tls else 1883)

    def __str__(self) -> str:
        return f"{self._host}:{self._port}"

    @asynccontextmanager
    async def session(
        self, identifier: str, on_message: OnMessage, will: aiomqtt.Will | None = None
    ) -> AsyncIterator[BrokerSession]:
        async with self.connect(identifier, on_message, will) as client:
            yield _MqttSession(client)

    @asynccontextmanager
    async def connect(
        self, identifier: str, on_message: OnMessage, will: aiomqtt.Will | None = None
    ) -> AsyncIterator[aiomqtt.Client]:
        """Raises MqttError. Messages go to `on_message`, so the client's own iterator yields none."""

        class Unqueued(asyncio.Queue[aiomqtt.Message]):
            # In a queue, a flood would crowd out the other ships before the inbox could refuse it.
            def put_nowait(self, item: aiomqtt.Message) -> None:
                on_message(item.topic.value, item.payload)

        client = _TidyClient(
            self._host,
            self._port,
            identifier=identifier,
            protocol=aiomqtt.ProtocolVersion.V5,
            clean_start=True,
            keepalive=KEEPALIVE_S,
            timeout=ANSWER_WITHIN_S,
            will=will,
            tls_context=self._tls,
            queue_type=Unqueued,
            logger=_library_log,
            properties=properties(PacketTypes.CONNECT, MaximumPacketSize=4 * MAX_BYTES),
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )
        entering = asyncio.create_task(client.__aenter__())
        try:
            await asyncio.wait([entering])
            try:
                entering.result()
            except ValueError as error:  # a host name that cannot be encoded
                raise aiomqtt.MqttError(str(error)) from None
            yield client
        finally:
            await _leave(client, entering)


class _MqttSession:
    def __init__(self, client: aiomqtt.Client) -> None:
        self._client = client

    async def publish(
        self, topic: str, payload: str | bytes, qos: int = 0, retain: bool = False, lasts_s: int | None = None
    ) -> None:
        expiry = properties(PacketTypes.PUBLISH, MessageExpiryInterval=lasts_s) if lasts_s else None
        await self._client.publish(topic, payload, qos, retain, expiry)

    async def subscribe(self, filters: Sequence[str], options: SubscribeOptions) -> None:
        await self._client.subscribe([(each, options) for each in filters])

    async def unsubscribe(self, filters: Sequence[str]) -> None:
        await self._client.unsubscribe(list(filters))

    async def until_lost(self) -> None:
        await anext(self._client.messages)


def properties(packet_type: int, **values: int) -> Properties:
    result = Properties(packet_type)  # type: ignore[no-untyped-call]
    for name, value in values.items():
        setattr(result, name, value)
    return result


async def _leave(client: aiomqtt.Client, entering: asyncio.Task[aiomqtt.Client]) -> None:
    try:
        # It connects in a thread, which cannot be interrupted.
        await asyncio.wait([entering], timeout=LEAVE_WITHIN_S)
        await stop(entering)
        if not entering.cancelled() and entering.exception() is None:
            client.timeout = LEAVE_WITHIN_S
            with suppress(aiomqtt.MqttError):
                await client.__aexit__(None, None, None)
    finally:
        # aiomqtt leaves its socket open when the broker does not answer, and its last error unread.
        client._client._sock_close()
        if client._disconnected.done() and not client._disconnected.cancelled():
            client._disconnected.exception()


class _TidyClient(aiomqtt.Client):
    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        """aiomqtt starts watching a socket one turn of the loop later, when it may have been closed."""

        def write() -> None:
            try:
                client.loop_write()
            except Exception as error:
                if not self._disconnected.done():
                    self._disconnected.set_exception(error)

        def watch() -> None:
            if sock.fileno() >= 0:
                self._loop.add_writer(sock.fileno(), write)

        self._loop.call_soon_threadsafe(watch)


class _TidySocket(ssl.SSLSocket):
    def do_handshake(self, block: bool = False) -> None:
        """paho forgets a socket whose handshake fails, and the link may try for days."""
        try:
            super().do_handshake(block)
        except OSError:
            self.close()
            raise


def _tls_context(settings: MqttSettings) -> ssl.SSLContext:
    for key in ("ca_file", "cert_file", "key_file"):
        if path := getattr(settings, key):
            try:
                path.open("rb").close()
            except OSError as error:
                raise InputError(f"mqtt.{key}: {path} cannot be read: {error.strerror}.") from None
    try:
        context = ssl.create_default_context(cafile=settings.ca_file)
    except ssl.SSLError:
        raise InputError(f"mqtt.ca_file: {settings.ca_file} should be a certificate in PEM form.") from None
    context.sslsocket_class = _TidySocket
    if settings.cert_file:
        try:
            # With no password given, OpenSSL would wait for one on the terminal.
            context.load_cert_chain(settings.cert_file, settings.key_file, password="")
        except ssl.SSLError:
            raise InputError(
                f"mqtt.cert_file and mqtt.key_file: {settings.cert_file} and {settings.key_file} should be "
                "a certificate and its own key, in PEM form and with no password."
            ) from None
    return context
