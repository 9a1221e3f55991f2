"""What goes into `Bridge`, and what comes out, besides `Pilot`'s own events."""

from dataclasses import dataclass
from typing import TypeAlias

from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.messages import AisReport, RadarReport
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard import events
from vaarweg.onboard.supervision.alarms import Alarm
from vaarweg.onboard.supervision.engagement import Action, Mode, Reply


@dataclass(frozen=True)
class Beat:
    """The state of the equipment, five times a second. A fault is given as its reason."""

    time_s: float
    fix: Fix | None
    has_position: bool = True
    has_heading: bool = True
    autopilot_fault: str | None = None
    overridden: bool = False
    planner_ready: bool = True
    broker_fault: str | None = None
    recorder_fault: str | None = None
    poor_visibility: bool = False
    relay_fault: str | None = None
    ais_fault: str | None = None
    ais_doubt: str | None = None  # it may have failed, which is for whoever keeps the lookout to judge
    radar_doubt: str | None = None


@dataclass(frozen=True)
class Command:
    time_s: float
    action: Action
    ashore: str | None = None  # the operator's name, when it is not given aboard


@dataclass(frozen=True)
class SpeedLimit:
    time_s: float
    speed_mps: float | None  # through the water. None lifts it
    ashore: str


@dataclass(frozen=True)
class Reroute:
    time_s: float
    passage: Passage


@dataclass(frozen=True)
class ModeChanged:
    time_s: float
    mode: Mode
    reason: str


Input: TypeAlias = (
    Beat | Command | SpeedLimit | Reroute | AisReport | RadarReport | Scan | events.Heard | events.Answer
)
Output: TypeAlias = events.Output | ModeChanged | Alarm | Reply
