"""Whether the boat is found to ignore its orders, on a clock that the test moves."""

from types import SimpleNamespace

import pytest

from tests.adapters import NIMBLE, POND
from vaarweg.config.documents import validate
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.mavlink import autopilot
from vaarweg.interfaces.mavlink.dialect import Codec, dialect
from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk.ardupilot import GUIDED, MANUAL

STEP_S = 0.2
SHIP = {
    "version": 1,
    "origin": {"lat": 52.0, "lon": 5.0},
    "route": POND["ships"][0]["route"],
    "fairways": POND["fairways"],
    "vessel": {"name": "boat", "mmsi": 244_999_001, **NIMBLE},
    "sources": [{"name": "boat", "kind": "mavlink", "url": "udp://127.0.0.1:14550"}],
    "autopilot": {"kind": "mavlink"},
}


class Boat:
    """Stands in for the link and the clock. Its target speed ramps towards the last order."""

    url, fault = "a cable", None

    def __init__(self, monkeypatch):
        self.now_s, self.mode, self.orders, self.desired_mps = 0.0, MANUAL, [], 0.5
        monkeypatch.setattr(autopilot, "MavlinkLink", self._link)
        monkeypatch.setattr(autopilot, "time", SimpleNamespace(monotonic=lambda: self.now_s))
        self.adapter = autopilot.MavlinkAutopilot(validate(SHIP, ShipConfig, "ship"))
        self.heartbeat()
        assert self.adapter.fault
        self.say("PARAM_VALUE", param_id=b"GCS_PID_MASK", param_value=2)
        self.say("PARAM_VALUE", param_id=b"WP_SPEED", param_value=2)
        self.steer(0.5)

    def _link(self, url, settings, rates_hz, hear):
        self._hear = hear
        return self

    def send(self, kind, **fields):
        if "vx" in fields:
            self.orders.append(fields["vx"])

    def say(self, kind, **fields):
        self._hear(*Codec(0, 0).unpack(Codec(1, 1).pack(kind, **fields)))

    def heartbeat(self):
        self.say("HEARTBEAT", type=11, autopilot=3, base_mode=129, custom_mode=self.mode)

    def accept_the_mode(self):
        self.mode = GUIDED
        self.say("COMMAND_ACK", command=dialect().MAV_CMD_DO_SET_MODE, result=0)

    def steer(self, speed_mps):
        self.now_s += STEP_S
        self.adapter.steer(Order(self.now_s, 0.0, speed_mps))

    def sail(self, speeds_mps, accel_mps2=0.075, lag=0, echoes=True):
        for speed_mps in speeds_mps:
            self.heartbeat()
            self.steer(speed_mps)
            wanted_mps, step_mps = self.orders[max(-1 - lag, -len(self.orders))], accel_mps2 * STEP_S
            self.desired_mps += clamp(wanted_mps - self.desired_mps, -step_mps, step_mps)
            if echoes:
                self.say("PID_TUNING", axis=dialect().PID_TUNING_ACCZ, desired=self.desired_mps)


@pytest.fixture
def boat(monkeypatch):
    return Boat(monkeypatch)


@pytest.mark.parametrize(
    ("speeds_mps", "accel_mps2", "lag"),
    [
        ([0.1, 0.9] * 25, 0.075, 0),
        ([0.1, 0.1, 0.9, 0.9] * 12, 0.5, 2),
        ([1.0] * 50, 0.008, 0),
    ],
    ids=["orders that swing", "a slow link", "a slow ramp"],
)
def test_a_boat_that_obeys_raises_no_fault(boat, speeds_mps, accel_mps2, lag):
    boat.accept_the_mode()
    boat.sail(speeds_mps, accel_mps2, lag)
    assert boat.adapter.fault is None


@pytest.mark.parametrize("steps_before", [0, 5], ids=["at the engagement", "under way"])
def test_a_silence_too_short_to_lose_the_link_raises_no_fault(boat, steps_before):
    if steps_before:
        boat.accept_the_mode()
        boat.sail([0.5] * steps_before)
    for _ in range(11):
        boat.steer(0.5)
    boat.sail([0.5])  # the heartbeat comes before the answer
    boat.accept_the_mode()
    boat.sail([0.5] * 5)
    assert boat.adapter.fault is None


@pytest.mark.parametrize(
    "habit", [{"accel_mps2": 0}, {"echoes": False}, {"lag": 99}], ids=["stuck", "mute", "an old order"]
)
def test_a_boat_that_does_not_obey_raises_a_fault_within_four_seconds(boat, habit):
    boat.accept_the_mode()
    boat.sail([0.5] * 5)
    boat.sail([0.1] * 20, **habit)
    assert "it ignores heading and speed orders" in boat.adapter.fault
