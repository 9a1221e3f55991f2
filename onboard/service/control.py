"""The local control socket: a command and a deadline in, one line of JSON out."""

import asyncio
import os
import socket
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from vaarweg.config.errors import InputError
from vaarweg.interfaces.fleet.reports import ReportedSound
from vaarweg.onboard.events import Action, Alarm, Mode, Reply
from vaarweg.onboard.missions.tasks import TaskKind
from vaarweg.onboard.wheelhouse.pairing import PairingStatus

ANSWER_WITHIN_S = 3.0
MAX_REQUEST_BYTES = 64
TOO_LATE = "late"
RELOAD = "reload"
PAIR = "pair"
UNPAIR = "unpair:"  # and a screen's number, or "all"
REFUSED_WHEN_LATE: dict[str, str] = {
    Action.ENGAGE: "Not engaged",
    Action.PROCEED: "Not proceeding",
    Action.ACKNOWLEDGE: "Not acknowledged",
}


class LidarStatus(BaseModel):
    name: str
    fault: str | None  # of its port or link
    scans: int  # that were used
    age_s: float | None  # of the last
    returns: int  # that were kept of the last
    refused: dict[str, int]

    def in_words(self) -> str:
        if self.age_s is None:
            state = self.fault or ("no usable scan" if self.refused else "open, but silent")
        else:
            state = f"{self.scans} scans, the last {self.age_s:.1f} s ago with {self.returns} returns kept"
            state += f", {self.fault}" if self.fault and self.age_s > 1 else ""
        refused = ", ".join(f"{reason} ({count})" for reason, count in self.refused.items())
        return f"{state}. Refused: {refused}" if refused else state


class Status(BaseModel):
    version: Literal[1] = 1
    name: str
    mmsi: int
    mode: Mode
    cannot_engage: list[str]
    lat_deg: float | None
    lon_deg: float | None
    heading_deg: float | None
    speed_mps: float | None
    order_heading_deg: float | None
    order_speed_mps: float | None
    speed_is_advice: bool
    sources_in_use: dict[str, str]
    source_faults: dict[str, str] = {}
    lidars: list[LidarStatus] = []
    broker_connected: bool | None  # None when there is none configured
    peers: list[str]
    rule_set: str
    region: str | None
    poor_visibility: bool
    encounters: list[str]
    task: TaskKind | None = None
    task_text: str | None = None
    waits: str | None = None  # for what
    proceed: str | None = None  # what that command would open
    blue_sign: bool
    last_sound: ReportedSound | None
    signals_relayed: bool  # otherwise they are advice
    relay_fault: str | None
    alarms: list[Alarm]
    sounding: list[Alarm] = []  # until they are acknowledged. Some may no longer be active
    dropped: dict[str, int]
    unused: dict[str, int] = {}  # sound messages of the sources, by kind
    planner_pid: int | None
    reloads: int = 0  # that have ended, well or not
    last_reload: Reply | None = None
    wheelhouse_url: str | None = None
    pairing: PairingStatus = PairingStatus()


class Response(BaseModel):
    accepted: bool
    text: str
    status: Status


@asynccontextmanager
async def listening(path: Path, respond: Callable[[str], Response]) -> AsyncIterator[None]:
    """Only the daemon's own user and group can connect."""

    def in_time(word: str, deadline_s: str) -> Response:
        """Whoever asked may have been told that it failed."""
        if word not in REFUSED_WHEN_LATE or not deadline_s or time.monotonic() <= float(deadline_s):
            return respond(word)
        text = f"{REFUSED_WHEN_LATE[word]}: the daemon was slow to answer."
        return respond(TOO_LATE).model_copy(update={"text": text})

    async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(OSError, ValueError):
            async with asyncio.timeout(ANSWER_WITHIN_S):
                word, _, deadline_s = (await reader.readline()).decode().strip().partition(" ")
                writer.write(in_time(word, deadline_s).model_dump_json().encode() + b"\n")
                await writer.drain()
        writer.close()

    server = await asyncio.start_unix_server(serve, sock=_bound(path), limit=MAX_REQUEST_BYTES)
    try:
        yield
    finally:
        server.close()
        path.unlink(missing_ok=True)


def _bound(path: Path) -> socket.socket:
    with socket.socket(socket.AF_UNIX) as probe, suppress(OSError):
        probe.connect(str(path))
        raise InputError(f"control_socket: another daemon is already running on {path}.")
    listener, umask = socket.socket(socket.AF_UNIX), os.umask(0o007)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_socket():
            path.unlink()
        listener.bind(str(path))
        path.chmod(0o660)
    except OSError as error:
        listener.close()
        raise InputError(f"control_socket: cannot listen on {path}: {error.strerror or error}.") from None
    finally:
        os.umask(umask)
    return listener


def ask(path: Path, word: str) -> Response:
    """Raises ConnectionError when no daemon answers."""
    try:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(ANSWER_WITHIN_S)
            connection.connect(str(path))
            connection.sendall(f"{word} {time.monotonic() + ANSWER_WITHIN_S / 2}\n".encode())
            with connection.makefile("rb") as reply:
                return Response.model_validate_json(reply.readline())
    except (OSError, ValidationError) as error:
        reason = (error.strerror or str(error)) if isinstance(error, OSError) else "its answer makes no sense"
        raise ConnectionError(f"no daemon answers on {path}: {reason}") from None
