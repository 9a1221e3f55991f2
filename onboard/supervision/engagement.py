"""Who steers: a small state machine with no I/O. Only a command ever gives the helm to us."""

from collections.abc import Mapping
from enum import Enum, StrEnum, auto

from vaarweg.onboard.events import Action, Mode, Reply


class Controls(Enum):
    """What the autopilot takes."""

    NONE = auto()
    HEADING = auto()
    HEADING_AND_SPEED = auto()


class Fault(StrEnum):
    """What keeps the ship from sailing on."""

    POSITION = "position"
    HEADING = "heading"
    AIS = "ais"
    AUTOPILOT = "autopilot"
    PLANNER = "planner"
    OVERRIDE = "override"
    ARRIVED = "arrived"
    LEADER = "leader"
    ROUTE = "route"
    LOCK = "lock"
    UNATTENDED = "unattended"
    ENDING = "ending"


# With these, no order can make the ship safe. Without a throttle we can only steer, so there are more.
HANDED_BACK = frozenset({Fault.AUTOPILOT, Fault.OVERRIDE, Fault.LOCK, Fault.ENDING})
HANDED_BACK_WITHOUT_THROTTLE = HANDED_BACK | {Fault.POSITION, Fault.HEADING, Fault.ARRIVED, Fault.LEADER}


class Engagement:
    def __init__(self, controls: Controls) -> None:
        has_throttle = controls is Controls.HEADING_AND_SPEED
        self._handed_back = HANDED_BACK if has_throttle else HANDED_BACK_WITHOUT_THROTTLE
        self.mode = Mode.ADVISORY
        self.forced_by: str | None = None  # why the commanded mode was left, until the next command
        self._has_arrived = False  # which stops the ship, and is no alarm

    def command(self, action: Action, faults: Mapping[Fault, str], ashore: str | None = None) -> Reply:
        """`ashore` names an operator who is not aboard, and so cannot answer for the helm or an alarm."""
        if action is Action.ENGAGE and faults:
            return Reply(False, f"Not engaged: {'; '.join(faults.values())}.")
        if action is Action.STOP and self.mode is Mode.ADVISORY:
            return Reply(False, "Not stopped: Vaarweg is not steering, so stop the ship by hand.")
        if ashore and action is Action.DISENGAGE:
            if self.mode is Mode.ADVISORY:
                return Reply(False, "Not handed back: Vaarweg is not steering.")
            self.mode, self.forced_by = Mode.ADVISORY, f"{ashore} ashore has handed it back"
            return Reply(True, "Handed back: an alarm aboard asks for someone to take the helm.")
        if not (ashore and action is Action.STOP):
            self.forced_by, self._has_arrived = None, False
        self.mode, text = {
            Action.ENGAGE: (Mode.ENGAGED, "Engaged."),
            Action.DISENGAGE: (Mode.ADVISORY, "Disengaged: the helm is yours."),
            Action.STOP: (Mode.SAFE_STOP, "Stopping."),
        }[action]
        return Reply(True, text)

    def react(self, faults: Mapping[Fault, str]) -> None:
        """A fault that clears changes nothing: the mode stays until the next command."""
        if self.mode is Mode.ADVISORY or not faults:
            return
        if grave := [reason for fault, reason in faults.items() if fault in self._handed_back]:
            self.mode, self.forced_by = Mode.ADVISORY, "; ".join(grave)
        elif self.mode is Mode.ENGAGED or self._has_arrived:
            wrong = [reason for fault, reason in faults.items() if fault is not Fault.ARRIVED]
            self.mode, self.forced_by, self._has_arrived = Mode.SAFE_STOP, "; ".join(wrong) or None, not wrong
