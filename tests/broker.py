"""A real Mosquitto on a free loopback port."""

import getpass
import os
import shutil
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

# The shell kills the broker when its input closes, which also happens when the test's process dies.
KEEPER = '"$0" -c "$1" & echo $!; read _; kill -9 $!; wait'


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Broker:
    """Open to all, unless given the text of a set-up that listens on `port`."""

    def __init__(self, folder, port=None, set_up=None):
        self._program = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
        if self._program is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Mosquitto is not installed.")
        self.port = port or free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        Path(folder).mkdir(parents=True, exist_ok=True)
        self._settings = Path(folder) / f"broker-{self.port}.conf"
        self.log = self._settings.with_suffix(".log")
        set_up = set_up or f"listener {self.port}\nallow_anonymous true\nset_tcp_nodelay true\n"
        on_loopback = set_up.replace(f"listener {self.port}\n", f"listener {self.port} 127.0.0.1\n")
        # Started by root it would become another user, who cannot read the test's folder.
        self._settings.write_text(f"user {getpass.getuser()}\n" * (os.geteuid() == 0) + on_loopback)
        self._keeper = self._pid = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        if self._keeper:
            return
        with self.log.open("ab") as log:
            self._keeper = subprocess.Popen(
                ["sh", "-c", KEEPER, self._program, self._settings],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,
            )
        self._pid = int(self._keeper.stdout.readline())
        deadline_s = time.monotonic() + 30
        while not self._listens():
            if time.monotonic() > deadline_s:
                self.kill()
                pytest.fail(f"Mosquitto did not start: {self.log.read_text()}")
            time.sleep(0.02)

    def kill(self):
        """Without a goodbye to its clients."""
        if self._keeper:
            self._keeper.communicate(b"\n", timeout=30)
            self._keeper = None

    def freeze(self):
        """Its connections stay open and say nothing, as when the radio link is gone."""
        os.kill(self._pid, signal.SIGSTOP)

    def thaw(self):
        os.kill(self._pid, signal.SIGCONT)

    def _listens(self):
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", self.port)) == 0
