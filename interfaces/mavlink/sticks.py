"""The built-in controller's levers, as overrides of the transmitter's two sticks in MANUAL.

MANUAL_CONTROL would be simpler, but it ignores a channel's trim and reversal: its zero may not be neutral.
"""

from collections import deque
from collections.abc import Mapping
from typing import ClassVar

from vaarweg.config.autopilots.controller import ControllerSettings
from vaarweg.interfaces.autopilots.controller import Controller
from vaarweg.interfaces.mavlink.dialect import Message
from vaarweg.interfaces.mavlink.guided import ORDERS_IN_TRANSIT
from vaarweg.interfaces.mavlink.link import MavlinkLink
from vaarweg.interfaces.mavlink.parameters import BoatSetupError, Parameters
from vaarweg.nautical.vessel import Fix, Order, Vessel

RELEASED, UNTOUCHED = 0, 65_535
CHANNELS = range(1, 9)  # those two values mean something else on higher ones
SWITCHES = [f"RC{channel}_OPTION" for channel in range(5, 17)]
OVERRIDE_SWITCH = 46
LONGEST_OVERRIDE_S = 3.0


class Sticks:
    mode, mode_name = 0, "MANUAL"
    unanswered = "it ignores lever orders: the transmitter's override switch may be off"
    rates_hz: ClassVar[Mapping[str, float]] = {"RC_CHANNELS": 5}

    def __init__(
        self, settings: ControllerSettings, vessel: Vessel, parameters: Parameters, own_system: int
    ) -> None:
        self._controller, self._parameters = Controller(settings, vessel), parameters
        self._own_system = own_system
        self.takes_thrust = settings.drive == "twin_thrusters"
        self._sent: deque[dict[int, int]] = deque(maxlen=ORDERS_IN_TRANSIT)

    def check(self) -> None:
        parameters = self._parameters
        stations = parameters.get("MAV_GCS_SYSID", "SYSID_MYGCS")  # its new name and its old one
        switches = parameters.get(*SWITCHES)
        lasts_s, steer_type, *_ = parameters.require("RC_OVERRIDE_TIME", "PILOT_STEER_TYPE")
        self._pulses(0.0, 0.0)
        if (station := stations[0] or stations[1]) is None:
            raise BoatSetupError("it has not sent its MAV_GCS_SYSID or SYSID_MYGCS")
        if station != self._own_system:
            raise BoatSetupError(f"set own_system = {station:g}: it takes lever orders from no other system")
        if not 0 < lasts_s <= LONGEST_OVERRIDE_S:
            raise BoatSetupError("set RC_OVERRIDE_TIME to 1, so that levers lapse when the link is lost")
        # With any other, ArduPilot would swap port and starboard whenever the boat goes astern.
        if steer_type not in (fitting := (3,) if self.takes_thrust else (0, 2)):
            raise BoatSetupError(f"set PILOT_STEER_TYPE to {fitting[0]}")
        if OVERRIDE_SWITCH not in switches:
            raise BoatSetupError(
                f"give a switch RCn_OPTION {OVERRIDE_SWITCH}, so that the transmitter can win"
            )

    def observe(self, fix: Fix | None) -> None:
        self._controller.observe(fix)

    def begin(self) -> None:
        self._controller.reset()
        self._sent.clear()

    def steer(self, link: MavlinkLink, order: Order) -> None:
        levers = self._controller.levers(order)
        steering, throttle = levers.rudder, levers.throttle
        if self.takes_thrust:  # ArduPilot mixes them back: port is their sum, and starboard the difference
            steering, throttle = (levers.port - levers.starboard) / 2, (levers.port + levers.starboard) / 2
        self._sent.append(pulses := self._pulses(steering, throttle))
        _override(link, pulses)

    def stop(self, link: MavlinkLink) -> None:
        """With no receiver ArduPilot keeps a released stick where it was, so this comes first."""
        if self._sent:
            _override(link, {channel: self._pulse(channel, 0.0) for channel in self._sent[-1]})

    def let_go(self, link: MavlinkLink) -> None:
        if self._sent:
            _override(link, dict.fromkeys(self._sent[-1], RELEASED))

    def confirms(self, message: Message) -> bool:
        return any(
            all(getattr(message, f"chan{channel}_raw") == pulse for channel, pulse in pulses.items())
            for pulses in self._sent
        )

    def _pulses(self, steering: float, throttle: float) -> dict[int, int]:
        first, second = map(int, self._parameters.require("RCMAP_ROLL", "RCMAP_THROTTLE"))
        if first == second or first not in CHANNELS or second not in CHANNELS:
            raise BoatSetupError("set RCMAP_ROLL and RCMAP_THROTTLE to two of the first eight channels")
        return {first: self._pulse(first, steering), second: self._pulse(second, throttle)}

    def _pulse(self, channel: int, lever: float) -> int:
        """In microseconds, by the channel's own calibration."""
        names = (f"RC{channel}_{name}" for name in ("MIN", "TRIM", "MAX", "DZ", "REVERSED"))
        low, trim, high, dead, reverse = self._parameters.require(*names)
        if not 0 < low < trim - dead <= trim + dead < high < UNTOUCHED:
            raise BoatSetupError(f"set RC{channel}_TRIM between RC{channel}_MIN and RC{channel}_MAX")
        if lever == 0:
            return round(trim)
        start, end = (trim + dead, high) if (lever > 0) != bool(reverse) else (trim - dead, low)
        return round(start + abs(lever) * (end - start))


def _override(link: MavlinkLink, pulses: Mapping[int, int]) -> None:
    fields = {f"chan{channel}_raw": pulses.get(channel, UNTOUCHED) for channel in CHANNELS}
    link.send("RC_CHANNELS_OVERRIDE", **fields)
