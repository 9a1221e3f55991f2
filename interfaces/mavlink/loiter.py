"""Leaving it to ArduPilot to keep the boat on its place, when there is no heading to order."""

from vaarweg.interfaces.mavlink.decoder import MEASURED_FIXES, has_position
from vaarweg.interfaces.mavlink.dialect import Message, dialect
from vaarweg.interfaces.mavlink.link import MavlinkLink

POSITION_ONLY = 3580  # a type mask
STOPPED_MPS = 0.1
AGAIN_AFTER_ORDERS = 5  # without an echo. Each target is a new place, so repeating it would let the boat walk


class Loiter:
    """A boat that has reached its position target loiters there, and reports the target while it has one."""

    def __init__(self) -> None:
        self._healthy: dict[str, bool] = {}
        self._unanswered: int | None = None  # orders since the target or its echo. None: there is no target

    def hold(self, link: MavlinkLink, over_ground_mps: float | None) -> bool:
        """False while the boat still has to stop, or would chase a position that is in doubt."""
        healthy = self._healthy.get
        is_placed = healthy("EKF_STATUS_REPORT") and (healthy("GPS_RAW_INT") or healthy("GPS2_RAW"))
        is_moving = over_ground_mps is None or abs(over_ground_mps) > STOPPED_MPS
        if not is_placed or (self._unanswered is None and is_moving):
            return False
        if self._unanswered is None or self._unanswered >= AGAIN_AFTER_ORDERS:
            here = dialect().MAV_FRAME_LOCAL_OFFSET_NED
            link.send("SET_POSITION_TARGET_LOCAL_NED", coordinate_frame=here, type_mask=POSITION_ONLY)
            self._unanswered = 0
        self._unanswered += 1
        return True

    def end(self) -> None:
        self._unanswered = None

    def confirms(self, message: Message) -> bool:
        if (kind := message.get_type()) != "POSITION_TARGET_GLOBAL_INT":
            is_filter = kind == "EKF_STATUS_REPORT"
            self._healthy[kind] = has_position(message) if is_filter else message.fix_type in MEASURED_FIXES
            return False
        if self._unanswered is not None:
            self._unanswered = 0
        return self._unanswered is not None
