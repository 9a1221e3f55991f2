"""The adapter and the simulated boat at speed 0, in a current, on a clock that the test moves."""

import math
from types import SimpleNamespace

import pytest

from tests.adapters import POND
from tests.builders import scenario_of
from tests.interfaces.mavlink.test_mavlink_echo import SHIP, STEP_S
from vaarweg.config.documents import validate
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.mavlink import autopilot
from vaarweg.interfaces.mavlink.dialect import Codec, id_of
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.simulation.desk.ardupilot import GUIDED, MANUAL, Rover
from vaarweg.simulation.desk.devices import Installation
from vaarweg.simulation.world.dynamics import Ship


class Boat(Rover):
    """It also stands in for the adapter's link. It starts northwards, against the current."""

    def __init__(self, monkeypatch, current_mps=0.0, speed_mps=0.0):
        pond = {
            "fairways": [POND["fairways"][0] | {"current_mps": -current_mps}],
            "ships": [POND["ships"][0] | {"max_astern_mps": 0.5}],
        }
        (passage,) = scenario_of(pond).passages
        self.now_s, self.ship = 0.0, Ship(passage.vessel, passage.waterway, Fix(0, Point(0, 0), 0, speed_mps))
        super().__init__(Installation(self.ship, None, LocalFrame(52.0, 5.0), lambda: self.now_s))
        monkeypatch.setattr(autopilot, "MavlinkLink", self._link)
        monkeypatch.setattr(autopilot, "time", SimpleNamespace(monotonic=lambda: self.now_s))
        self.adapter = autopilot.MavlinkAutopilot(validate(SHIP, ShipConfig, "ship"))
        self.sail(1)
        assert self.adapter.fault
        for name in "GCS_PID_MASK", "WP_SPEED":
            self.order("PARAM_REQUEST_READ", param_id=name.encode())
        self.sail(1)

    def _link(self, url, settings, rates_hz, hear):
        self._heard, self._hear, self._on_the_wire = rates_hz, hear, []
        self.intervals_s |= {id_of(kind): 1 / hz for kind, hz in rates_hz.items() if hz}
        return SimpleNamespace(url="a cable", fault=None, send=self.order)

    async def open(self):
        raise NotImplementedError

    def order(self, kind, **fields):
        self.receive(Codec(1, 191).pack(kind, target_system=1, **fields))

    def transmit(self, frame):
        (message,) = Codec(0, 0).unpack(frame)
        if message.get_type() in self._heard:
            self._on_the_wire.append(message)

    def sail(self, seconds, heading=None, speed_mps=None, each_step=lambda: None):
        """Returns the furthest that the boat came from where it was."""
        start, furthest_m = self.ship.state.position, 0.0
        for _ in range(round(seconds / STEP_S)):
            while self._on_the_wire:
                self._hear(self._on_the_wire.pop(0))
            each_step()
            if speed_mps is not None:
                self.adapter.observe(self.ship.state)
                self.adapter.steer(Order(self.now_s, heading, speed_mps))
            self.now_s += STEP_S
            self.ship.advance(self.demand_at(self.now_s), self.now_s)
            self.report([])
            furthest_m = max(furthest_m, math.dist(start, self.ship.state.position))
        return furthest_m


def test_at_speed_zero_the_simulated_boat_cuts_its_motors_and_drifts(monkeypatch):
    boat = Boat(monkeypatch, current_mps=0.3, speed_mps=1.0)
    boat.mode = GUIDED

    def stop():
        boat.order("SET_POSITION_TARGET_LOCAL_NED", type_mask=2535)

    boat.sail(15, each_step=stop)
    assert boat.sail(20, each_step=stop) == pytest.approx(6, abs=0.1)
    assert boat.throttle.motors_cut


def test_without_orders_the_simulated_boat_loiters_at_the_edge_of_two_metres(monkeypatch):
    boat = Boat(monkeypatch, current_mps=0.3, speed_mps=0.3)
    boat.mode = GUIDED
    assert 2 < boat.sail(120) < 3
    assert not boat.following


@pytest.mark.parametrize("current_mps", [0.0, 0.03, 0.3])
def test_a_boat_that_is_to_lie_still_keeps_its_motors(monkeypatch, current_mps):
    boat, through_mps = Boat(monkeypatch, current_mps, current_mps), current_mps * (current_mps > 0.05)
    boat.sail(20, 0.0, through_mps)
    assert boat.sail(120, 0.0, through_mps) < 0.5
    assert (boat.throttle.motors_cut, boat.adapter.fault) == (False, None)


@pytest.mark.parametrize("heading", [0.0, None])
def test_engaging_again_at_rest_is_confirmed_although_the_echo_froze_under_way(monkeypatch, heading):
    boat = Boat(monkeypatch)
    boat.sail(10, 0.0, 1.0)
    boat.mode = MANUAL  # the skipper takes over, and stops
    boat.sail(1, 0.0, 1.0)
    boat.adapter.release()
    boat.sail(30)
    assert (boat.throttle.reported_mps, boat.ship.state.speed_mps) == pytest.approx((1, 0), abs=0.01)
    boat.sail(10, heading, 0.0)
    assert (boat.adapter.fault, boat.following) == (None, True)


def test_with_no_heading_to_order_the_boat_gets_one_position_target_and_stays_there(monkeypatch):
    boat = Boat(monkeypatch, current_mps=0.3, speed_mps=1.0)
    boat.sail(5, 0.0, 1.0)
    boat.sail(10, None, 0.0)
    sent, place = boat.received["SET_POSITION_TARGET_LOCAL_NED"], boat.place
    assert boat.sail(120, None, 0.0) < 3
    assert (boat.received["SET_POSITION_TARGET_LOCAL_NED"], boat.place) == (sent, place)
    assert (boat.adapter.fault, boat.following) == (None, True)
    assert boat.sail(10, 0.0, 1.0) > 4


def test_a_position_in_doubt_is_not_chased(monkeypatch):
    boat = Boat(monkeypatch)
    boat.sail(5, None, 0.0)
    assert boat.place
    boat.instruments.ekf_flags |= 32_768  # a glitch
    boat.sail(5, None, 0.0)
    assert (boat.place, boat.adapter.fault) == (None, None)
    assert boat.target.speed_mps == pytest.approx(0, abs=0.001)


def test_a_silent_ship_is_repeated_every_30_s_for_ten_minutes(monkeypatch):
    boat, ages_s = Boat(monkeypatch), []
    boat.instruments.hear([PositionReport(boat.now_s, 244_000_001, Point(0, 50), 2.0, 0.0, 0.0)])
    for _ in range(700):
        ages_s += [fields["tslc"] for fields in boat.instruments.ships_due()]
        boat.now_s += 1
    assert ages_s == pytest.approx(range(0, 600, 31), abs=1)
