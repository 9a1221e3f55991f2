"""A real Mosquitto on a free loopback port, which cannot outlive the process that started it."""

import getpass
import os
import shutil
import socket
import time
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Self

from vaarweg.config.errors import InputError

# The shell kills the broker when its input closes, which also happens when our process dies.
KEEPER = '"$0" -c "$1" & echo $!; read _; kill -9 $!; wait'
START_WITHIN_S = 30.0


def mosquitto() -> str | None:
    return shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")


def free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return int(listener.getsockname()[1])


class LoopbackBroker:
    """Open to all, unless given the text of a set-up that listens on `port`."""

    def __init__(self, folder: Path, port: int | None = None, set_up: str | None = None) -> None:
        if (program := mosquitto()) is None:
            raise InputError("Mosquitto is not installed. On Debian: apt install mosquitto.")
        self.port = port or free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        folder.mkdir(parents=True, exist_ok=True)
        settings = folder / f"broker-{self.port}.conf"
        self.log = settings.with_suffix(".log")
        set_up = set_up or f"listener {self.port}\nallow_anonymous true\nset_tcp_nodelay true\n"
        on_loopback = set_up.replace(f"listener {self.port}\n", f"listener {self.port} 127.0.0.1\n")
        # Started by root it would become another user, which cannot read the folder.
        settings.write_text(f"user {getpass.getuser()}\n" * (os.geteuid() == 0) + on_loopback)
        self._command = ["sh", "-c", KEEPER, program, str(settings)]
        self._keeper: Popen[bytes] | None = None
        self.pid = 0

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        if self._keeper:
            return
        with self.log.open("ab") as log:
            self._keeper = Popen(self._command, stdin=PIPE, stdout=PIPE, stderr=log, start_new_session=True)
        assert self._keeper.stdout is not None
        self.pid = int(self._keeper.stdout.readline())
        deadline_s = time.monotonic() + START_WITHIN_S
        while not self._listens():
            if time.monotonic() > deadline_s:
                self.kill()
                raise TimeoutError(f"Mosquitto did not start: {self.log.read_text()}")
            time.sleep(0.02)

    def kill(self) -> None:
        """Its clients get no DISCONNECT."""
        if self._keeper:
            self._keeper.communicate(b"\n", timeout=START_WITHIN_S)
            self._keeper = None

    def _listens(self) -> bool:
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", self.port)) == 0
