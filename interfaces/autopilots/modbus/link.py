"""One Modbus connection: pymodbus's messages and framing, over the same channels as every other device.

Its own clients reconnect and repeat a request by themselves, which would deliver an old order.
"""

import asyncio
import os
import socket
import struct
import termios
from collections.abc import AsyncIterator, Iterable, Iterator, Mapping
from contextlib import asynccontextmanager, suppress
from urllib.parse import parse_qsl, unquote, urlsplit

import serialx
from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU, bit_message, register_message

from vaarweg.config.autopilots.modbus import DEFAULT_PORT
from vaarweg.config.autopilots.registers import Register, RegisterTable
from vaarweg.interfaces.connections.channels import Channel, serial_channel, tcp_channel

DEFAULT_BAUD = 19_200
HEARTBEAT_COUNTS = 32_768  # which every type but bool holds
SILENCE_BITS, LEAST_SILENCE_S = 3.5 * 11, 0.00175  # between two frames on a serial line
READS: dict[RegisterTable, type[ModbusPDU]] = {
    RegisterTable.COIL: bit_message.ReadCoilsRequest,
    RegisterTable.DISCRETE: bit_message.ReadDiscreteInputsRequest,
    RegisterTable.HOLDING: register_message.ReadHoldingRegistersRequest,
    RegisterTable.INPUT: register_message.ReadInputRegistersRequest,
}
EXCEPTIONS = {
    1: "illegal function",
    2: "illegal address. Addresses count from 0, so a manual's 40001 is holding 0",
    3: "illegal value",
    4: "device failure",
    6: "device busy",
    10: "the gateway has no path to it",
    11: "the gateway gets no answer from it",
}

Words = Mapping[Register, list[int]]


class ModbusRefusedError(Exception):
    """The device answered, but not with what was asked."""


def runs(registers: Iterable[Register]) -> Iterator[list[Register]]:
    """Neighbours, which one request can take. It spans no gap: those addresses may not exist or be ours."""
    run: list[Register] = []
    for each in sorted(registers, key=lambda each: (each.table, each.address)):
        if run and (each.table, each.address) != (run[-1].table, run[-1].addresses.stop):
            yield run
            run = []
        run.append(each)
    if run:
        yield run


def heartbeat_words(register: Register, count: int) -> Words:
    return {register: register.pack(count % (2 if register.type == "bool" else HEARTBEAT_COUNTS))}


class ModbusLink:
    """Its requests raise ModbusRefusedError, TimeoutError or another OSError."""

    def __init__(self, channel: Channel, device_id: int, timeout_s: float, baud: int | None = None) -> None:
        self._channel, self._device_id, self._timeout_s, self._baud = channel, device_id, timeout_s, baud
        self._framer = (FramerRTU if baud else FramerSocket)(DecodePDU(is_server=False))
        self._transaction = 0
        self._received = b""
        self._unanswered: ModbusPDU | None = None

    async def read(self, registers: Iterable[Register]) -> Words:
        found: dict[Register, list[int]] = {}
        for run in runs(registers):
            table, first = run[0].table, run[0].address
            count = run[-1].addresses.stop - first
            reply = await self._ask(READS[table](address=first, count=count), f"read {table} {first}")
            words = [int(word) for word in (reply.bits if table.of_bits else reply.registers)]
            if len(words) < count:
                raise ModbusRefusedError(f"its answer for {table} {first} is too short")
            found |= {each: words[each.address - first : each.addresses.stop - first] for each in run}
        return found

    async def write(self, run: list[Register], values: Words) -> None:
        table, first, words = run[0].table, run[0].address, [word for each in run for word in values[each]]
        request: ModbusPDU
        if table.of_bits:
            coils = bit_message.WriteMultipleCoilsRequest if words[1:] else bit_message.WriteSingleCoilRequest
            request = coils(address=first, bits=[bool(word) for word in words])
        elif words[1:]:
            request = register_message.WriteMultipleRegistersRequest(address=first, registers=words)
        else:
            request = register_message.WriteSingleRegisterRequest(address=first, registers=words)
        await self._ask(request, f"write {table} {first}")

    async def _ask(self, request: ModbusPDU, what: str) -> ModbusPDU:
        if self._unanswered:  # its caller was cancelled, and on a serial line only one may speak at a time
            with suppress(TimeoutError):
                await self._reply_to(self._unanswered)
        if self._baud:
            await asyncio.sleep(max(SILENCE_BITS / self._baud, LEAST_SILENCE_S))
            termios.tcflush(self._channel.descriptor, termios.TCIOFLUSH)  # a late answer has no number
            self._received = b""
        self._transaction = self._framer.next_transaction_id(self._transaction)
        request.dev_id, request.transaction_id = self._device_id, self._transaction
        frame = self._framer.buildFrame(request)
        if os.write(self._channel.descriptor, frame) < len(frame):
            raise ConnectionError("it takes no more data")
        reply = await self._reply_to(request)
        if reply.isError():
            code = reply.exception_code
            raise ModbusRefusedError(f"it refuses to {what}: {EXCEPTIONS.get(code, f'exception {code}')}")
        return reply

    async def _reply_to(self, request: ModbusPDU) -> ModbusPDU:
        self._unanswered = request
        try:
            async with asyncio.timeout(self._timeout_s):
                while (reply := self._next_frame(request)) is None:
                    self._received = self._received[-self._framer.MAX_SIZE :] + await self._channel.read()
        except TimeoutError:
            self._unanswered = None
            raise
        self._unanswered = None
        return reply

    def _next_frame(self, request: ModbusPDU) -> ModbusPDU | None:
        try:
            used, reply = self._framer.handleFrame(self._received, request.dev_id, request.transaction_id)
        except ModbusException:
            raise ConnectionError("its answer is not Modbus") from None
        self._received = self._received[used:]
        return reply if reply and reply.function_code & 0x7F == request.function_code else None


@asynccontextmanager
async def linked(url: str, device_id: int, timeout_s: float) -> AsyncIterator[ModbusLink]:
    parts = urlsplit(url)
    if parts.scheme == "serial":
        options = dict(parse_qsl(parts.query))
        baud, stop_bits = int(options.get("baud", DEFAULT_BAUD)), int(options.get("stop_bits", 1))
        parity = serialx.Parity[options.get("parity", "none").upper()]
        async with serial_channel(unquote(parts.path), baud, parity=parity, stopbits=stop_bits) as channel:
            yield ModbusLink(channel, device_id, timeout_s, baud)
        return
    async with tcp_channel(parts.hostname, parts.port or DEFAULT_PORT) as channel:
        with socket.socket(fileno=os.dup(channel.descriptor)) as same:
            # Closing then discards what is unsent. Otherwise it would arrive when the cable is back.
            same.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        yield ModbusLink(channel, device_id, timeout_s)
