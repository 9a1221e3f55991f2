"""A real Mosquitto on a free loopback port."""

import os
import signal

import pytest

from vaarweg.simulation.desk.broker import LoopbackBroker, mosquitto


class Broker(LoopbackBroker):
    def __init__(self, folder, port=None, set_up=None):
        if mosquitto() is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Mosquitto is not installed.")
        super().__init__(folder, port, set_up)

    def freeze(self):
        """Its connections stay open and say nothing, as when the radio link is gone."""
        os.kill(self.pid, signal.SIGSTOP)

    def thaw(self):
        os.kill(self.pid, signal.SIGCONT)
