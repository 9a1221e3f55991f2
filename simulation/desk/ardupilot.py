"""A simulated ArduPilot Rover boat, with those quirks of the real firmware that an adapter must handle."""

import math
from abc import abstractmethod
from collections import Counter

from vaarweg.interfaces.autopilots.controller import Levers
from vaarweg.interfaces.mavlink.dialect import Codec, Message, dialect, id_of
from vaarweg.nautical.geometry import Point, clamp
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk.ardupilot_guided import TARGET_LASTS_S, GuidedTarget, SpeedController, loitering
from vaarweg.simulation.desk.ardupilot_instruments import ArduPilotInstruments, Fields
from vaarweg.simulation.desk.devices import Device, Installation, Tables

SYSTEM, COMPONENT, GROUND_STATION = 1, 1, 255
MANUAL, ACRO, HOLD, GUIDED = 0, 1, 4, 15
IGNORES_POSITION = 0b11
IGNORES_VELOCITY, IGNORES_ACCELERATION, IGNORES_YAW = 0b11 << 3, 0b11 << 6, 1 << 10
STEERING, THROTTLE = 1, 3  # channels
SLACK_S = 0.1  # half a step of the desk
# Neither stick has the factory calibration.
STICKS = {
    STEERING: {"MIN": 1100, "TRIM": 1520, "MAX": 1900, "DZ": 30, "REVERSED": 1},
    THROTTLE: {"MIN": 1000, "TRIM": 1460, "MAX": 2000, "DZ": 30, "REVERSED": 0},
}


class Rover(Device):
    """It starts armed, in MANUAL, and sends only its heartbeat until it is asked for more."""

    hears_class_b = False

    def __init__(self, aboard: Installation) -> None:
        super().__init__(aboard)
        self._in, self._out = Codec(0, 0), Codec(SYSTEM, COMPONENT)
        self.instruments = ArduPilotInstruments(aboard)
        self.mode, self.armed, self.override_switch = MANUAL, True, True
        self.refuses_modes = self.deaf = False  # deaf: it ignores every target
        self.target: GuidedTarget | None = None
        self.place: Point | None = None  # where it loiters, in GUIDED without a live target
        self._place_is_ordered = False
        self.throttle = SpeedController(aboard)
        self.received: Counter[str | int] = Counter()  # by kind of message, and by number of command
        self.intervals_s = {id_of("HEARTBEAT"): 1.0}
        self.parameters: dict[str, float] = {
            "WP_SPEED": 1.5 * aboard.ship.vessel.speed_mps,
            "GCS_PID_MASK": 2,
            "SYSID_MYGCS": GROUND_STATION,
            "RC_OVERRIDE_TIME": 1,
            "PILOT_STEER_TYPE": 3 if aboard.drive == "twin_thrusters" else 0,
            "RCMAP_ROLL": STEERING,
            "RCMAP_THROTTLE": THROTTLE,
            "RC7_OPTION": 46,
            **{f"RC{n}_{key}": value for n, stick in STICKS.items() for key, value in stick.items()},
        }
        self.overrides: dict[int, tuple[float, int]] = {}
        self._sent_s: dict[str, float] = {}
        self._crew_mps = aboard.ship.state.speed_mps

    @abstractmethod
    def transmit(self, frame: bytes) -> None: ...

    def tables_for(self, url: str, **link: object) -> Tables:
        autopilot: dict[str, object] = {"kind": "mavlink", "mavlink": link}
        if self._aboard.drive:
            link["own_system"], autopilot["controller"] = GROUND_STATION, {"drive": self._aboard.drive}
        return {"sources": [{"name": "boat", "kind": "mavlink", "url": url}], "autopilot": autopilot}

    @property
    def following(self) -> bool:
        if self._aboard.drive:
            return self.mode == MANUAL and self._override(THROTTLE) is not None
        if target := self._live_target():
            return (target.heading, target.speed_mps) != (None, 0.0)  # which is a release
        return self._place_is_ordered and self.armed and self.mode == GUIDED

    def demand_at(self, now_s: float) -> Order | Levers:
        if self._aboard.drive:
            return self._levers()
        if (target := self._aim()) is None:
            return Order(now_s, None, self._crew_mps if self.armed and self.mode in (MANUAL, ACRO) else 0.0)
        return self.throttle.order(now_s, target)

    def take_over(self) -> None:
        self._crew_mps = self._aboard.ship.state.speed_mps
        self._enter(ACRO)

    def hand_back(self) -> None:
        """A mode switch acts only when it is moved, so the mode stays."""
        self.override_switch = True

    def report(self, traffic: list[AisReport]) -> None:
        now_s, target = self._aboard.now_s(), self._aim()
        self.throttle.step(target.speed_mps if target else self._crew_mps if self.mode == ACRO else None)
        self.instruments.hear(traffic)
        for kind, fields in (self._status() | self.instruments.readings()).items():
            interval_s = self.intervals_s.get(id_of(kind))
            if interval_s and now_s - self._sent_s.get(kind, -math.inf) > interval_s - SLACK_S:
                self._sent_s[kind] = now_s
                self.send(kind, **fields)
        if self.intervals_s.get(id_of("AIS_VESSEL"), 0) > 0:
            room = round(2 * SLACK_S / self.intervals_s[id_of("AIS_VESSEL")])  # one ship in each interval
            for fields in self.instruments.ships_due(max(room, 1)):
                self.send("AIS_VESSEL", **fields)

    def send(self, kind: str, **fields: object) -> None:
        if self.plugged_in:
            self.transmit(self._out.pack(kind, **fields))

    def receive(self, data: bytes) -> None:
        for message in self._in.unpack(data):
            self.hear(message)

    def hear(self, message: Message) -> None:
        if not self.plugged_in or getattr(message, "target_system", SYSTEM) != SYSTEM:
            return
        self.received[kind := message.get_type()] += 1
        if kind == "COMMAND_LONG":
            self.received[message.command] += 1
            to = {"target_system": message.get_srcSystem(), "target_component": message.get_srcComponent()}
            self.send("COMMAND_ACK", command=message.command, result=self._obey(message), **to)
        elif kind == "PARAM_REQUEST_READ" and (value := self.parameters.get(message.param_id)) is not None:
            self.send("PARAM_VALUE", param_id=message.param_id.encode(), param_value=value)
        elif kind == "SET_POSITION_TARGET_LOCAL_NED" and self.mode == GUIDED and not self.deaf:
            self._take_target(message)
        elif kind == "RC_CHANNELS_OVERRIDE" and message.get_srcSystem() == self.parameters["SYSID_MYGCS"]:
            for channel in STICKS:
                if (pulse := getattr(message, f"chan{channel}_raw")) != 0xFFFF:
                    self.overrides[channel] = self._aboard.now_s(), pulse

    def _obey(self, command: Message) -> int:
        mav = dialect()
        if command.command == mav.MAV_CMD_SET_MESSAGE_INTERVAL:
            self.intervals_s[int(command.param1)] = command.param2 / 1e6
        elif command.command != mav.MAV_CMD_DO_SET_MODE:
            return int(mav.MAV_RESULT_UNSUPPORTED)
        elif self.refuses_modes or not int(command.param1) & mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED:
            return int(mav.MAV_RESULT_FAILED)
        elif self.mode != command.param2:
            self._enter(int(command.param2))
        return int(mav.MAV_RESULT_ACCEPTED)

    def _take_target(self, message: Message) -> None:
        if not message.type_mask & IGNORES_ACCELERATION:
            return
        if not message.type_mask & IGNORES_POSITION:  # only one from where the boat is, is simulated
            if message.coordinate_frame == dialect().MAV_FRAME_LOCAL_OFFSET_NED:
                self.place = self._aboard.ship.state.position.moved(0.0, message.x, message.y)
                self.target, self._place_is_ordered = None, True
            return
        if message.type_mask & IGNORES_VELOCITY:
            return
        self.place, self._place_is_ordered = None, False
        speed_mps = min(math.hypot(message.vx, message.vy), self.parameters["WP_SPEED"])
        heading = None if message.type_mask & IGNORES_YAW else message.yaw
        self.target = GuidedTarget(self._aboard.now_s(), heading, -speed_mps if message.vx < 0 else speed_mps)

    def _enter(self, mode: int) -> None:
        self.mode, self.target, self.place, self._place_is_ordered = mode, None, None, False

    def _aim(self) -> GuidedTarget | None:
        """In GUIDED, a boat without a live target loiters."""
        if not (self.armed and self.mode == GUIDED):
            return None
        if target := self._live_target():
            return target
        if self.place is None:
            ship = self._aboard.ship
            speed_mps = math.hypot(*ship.ground_velocity)
            stopping_m = speed_mps**2 / (2 * ship.vessel.max_decel_mps2)
            self.place = ship.state.position.moved(math.atan2(*ship.ground_velocity), stopping_m)
        return loitering(self._aboard, self.place, self.parameters["WP_SPEED"])

    def _live_target(self) -> GuidedTarget | None:
        is_live = self.target and self._aboard.now_s() - self.target.time_s < TARGET_LASTS_S
        return self.target if is_live and self.armed and self.mode == GUIDED else None

    def _override(self, channel: int) -> int | None:
        time_s, pulse = self.overrides.get(channel, (0.0, 0))
        is_live = self._aboard.now_s() - time_s < self.parameters["RC_OVERRIDE_TIME"]
        return pulse if pulse and is_live and self.override_switch else None

    def _pulse(self, channel: int) -> int:
        """The transmitter's sticks are at rest."""
        return self._override(channel) or STICKS[channel]["TRIM"]

    def _stick(self, channel: int) -> float:
        stick = STICKS[channel]
        off = self._pulse(channel) - stick["TRIM"]
        travel = abs(stick["MAX" if off > 0 else "MIN"] - stick["TRIM"]) - stick["DZ"]
        share = clamp((abs(off) - stick["DZ"]) / travel, 0.0, 1.0)
        return -share if (off < 0) != stick["REVERSED"] else share

    def _levers(self) -> Levers:
        if not self.armed or self.mode not in (MANUAL, ACRO):
            return Levers()
        steering, throttle = self._stick(STEERING), self._stick(THROTTLE)
        if throttle < 0 and self.parameters["PILOT_STEER_TYPE"] != 3:
            steering = -steering
        if self._aboard.drive == "rudder_and_throttle":
            return Levers(rudder=-steering if throttle < 0 else steering, throttle=throttle)
        excess = max(1.0, abs(steering) + abs(throttle))
        return Levers(port=(throttle + steering) / excess, starboard=(throttle - steering) / excess)

    def _status(self) -> dict[str, Fields]:
        mav = dialect()
        armed_flag = mav.MAV_MODE_FLAG_SAFETY_ARMED * self.armed
        status: dict[str, Fields] = {
            "HEARTBEAT": {
                "type": mav.MAV_TYPE_SURFACE_BOAT,
                "autopilot": mav.MAV_AUTOPILOT_ARDUPILOTMEGA,
                "base_mode": mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED | armed_flag,
                "custom_mode": self.mode,
                "mavlink_version": 3,
            },
            "RC_CHANNELS": {f"chan{channel}_raw": self._pulse(channel) for channel in STICKS},
        }
        if int(self.parameters["GCS_PID_MASK"]) & 2:
            status["PID_TUNING"] = {"axis": mav.PID_TUNING_ACCZ, "desired": self.throttle.reported_mps}
        if self.mode == GUIDED and self.place:
            lat, lon = self.instruments.degrees(self.place).values()
            status["POSITION_TARGET_GLOBAL_INT"] = {"lat_int": lat, "lon_int": lon}
        return status
