"""The simulated PLC on a TCP port of this computer, or on a pseudo-terminal as Modbus RTU."""

import asyncio
import os
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any, cast

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerBase, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU

from vaarweg.interfaces.connections.channels import Channel
from vaarweg.simulation.desk.devices import Tables
from vaarweg.simulation.desk.plc import Plc
from vaarweg.simulation.desk.server import HOST, Server

DEVICE_ID = 1


async def _serve(
    plc: Plc, framer: FramerBase, read: Callable[[], Awaitable[bytes]], write: Callable[[bytes], object]
) -> None:
    received = b""
    while True:
        received = received[-framer.MAX_SIZE :] + await read()
        while received:
            try:
                used, request = framer.handleFrame(received, DEVICE_ID, 0)
            except ModbusException:  # like a real device, it ignores what it cannot read
                used, request = len(received), None
            received = received[used:]
            if request is None:
                break
            if plc.plugged_in:
                reply = await request.datastore_update(cast(Any, plc), DEVICE_ID)
                reply.dev_id, reply.transaction_id = DEVICE_ID, request.transaction_id
                write(framer.buildFrame(reply))


class TcpPlc(Plc):
    async def open(self) -> Tables:
        server = Server(self._attend)
        self._closing.push_async_callback(server.close)
        return self.tables_for(f"modbus://{HOST}:{await server.open(self.port)}")

    async def _attend(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        async def read() -> bytes:
            return await reader.read(FramerSocket.MAX_SIZE) or await reader.readexactly(1)

        await _serve(self, FramerSocket(DecodePDU(is_server=True)), read, client.write)


class SerialPlc(Plc):
    async def open(self) -> Tables:
        ours, path = self._serial_line()
        framer, line = FramerRTU(DecodePDU(is_server=True)), Channel(ours, most_backlog_bytes=0)
        serving = asyncio.create_task(_serve(self, framer, line.read, partial(os.write, ours)))
        self._closing.push_async_callback(asyncio.wait, [serving])
        self._closing.callback(serving.cancel)
        return self.tables_for(f"serial://{path}?baud=19200")
