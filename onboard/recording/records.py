"""The recording's format. Only what these tables list is stored, and a stored key never changes.

An entry gives a name, the class in memory, and the keys of a JSON object (or, in [], a row of numbers):

    key:type=default   Without a type, it is a number. The default is JSON, and is for a missing key.
    key>attribute      The attribute in memory has another name.
    +key=default       Left out while it has the default, so that an earlier release can read the record.
    type? [type] {type}   The type or null, a list, and an object by MMSI.
"""

import json
from dataclasses import dataclass
from typing import Any

from vaarweg.guidance.planning import Plan, Thrusts
from vaarweg.guidance.risk import Ellipse, Spending
from vaarweg.nautical.convoys import Company, Sight, Way
from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side, Signal
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, Intention, PositionReport, RadarReport, StaticReport
from vaarweg.nautical.particulars import Hampered, Particulars, Propulsion
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix, Order, Thrust
from vaarweg.onboard import events
from vaarweg.onboard.recording.schema import Schema

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Sentence:
    """A line as a source gave it."""

    time_s: float
    source: str
    text: str


@dataclass(frozen=True)
class Answered:
    """The worker answered in time. Replay computes the answer again."""

    time_s: float
    number: int


@dataclass(frozen=True)
class NotAnswered:
    """The worker failed. Replay does not run the planner, and only searches the alternatives again."""

    time_s: float
    number: int
    reason: str
    searched: bool = True  # False if it found none, or its process had stopped
    error: str | None = None


@dataclass(frozen=True)
class Rerouted:
    """The ship took another route. Replay makes the passage again."""

    time_s: float
    config: str  # JSON, as at the start of a part


_SHIP_ENUMS = Approach, Hampered, Manner, Propulsion, Role, Side
_EVENT_ENUMS = events.Action, events.Level, events.Mode, events.Source, events.Topic
_NESTED = {
    ("Point", Point): "[east_m north_m]",
    ("Hull", Hull): "length_m beam_m",
    ("Dimensions", Dimensions): "to_bow_m to_stern_m to_port_m to_starboard_m",
    ("Particulars", Particulars): """propulsion:Propulsion?=null ferry:flag=false passengers:flag=false
        tug:flag=false convoy:flag=false fast:flag=false oversize:flag=false may_request:flag=false
        hampered:Hampered?=null""",
    ("Fix", Fix): """time_s position:Point heading speed_mps drift_mps=0.0 sway_mps=0.0 rate_of_turn=0.0
        leeway_mps=0.0""",
    ("Track", Track): "times:array east:array north:array heading:array",
    ("Signal", Signal): 'blue_sign:flag=false sound:text=""',
    ("Duty", Duty): """approach:Approach role:Role other_on:Side? article:text reason:text
        conceded:flag=false manner:Manner="plain" inferred:flag=false confined:flag=false berth_m=0.0
        signal:Signal={} her_signal:Signal={} overtakes:flag=false""",
    ("Way", Way): "edition waypoints:array",
    ("Sight", Sight): "centre:Point heading hull:Hull velocity:Point",
    ("Company", Company): """leader level leader_silent_s way:Way top_speed_mps lagging:flag=false
        sights:[Sight]=[]""",
    ("Thrust", Thrust): "port starboard",
    ("Thrusts", Thrusts): "times:array port:array starboard:array",
    ("Plan", Plan): """offsets_m:array speeds_mps:array along_m:array cross_track_m:array track:Track
        thrusts:Thrusts?=null""",
    ("Ellipse", Ellipse): "[after_s east_m north_m heading along_m across_m]",
    ("Risk", Spending): "budget ships banks own:[Ellipse] silent:[Ellipse]",
}
_NOT_REPLAYED = {
    ("sentence", Sentence): "time_s source:text text:text",
    ("order", Order): "time_s heading:number? speed_mps thrust:Thrust?=null",
    ("intention", Intention): """time_s mmsi sequence name:text hull:Hull displacement_t
        follows_starboard_side:flag track:Track proposal:Track duties:{Duty} cannot_clear:set rounds
        settled:flag next_cycle_in_s expires_in_s particulars:Particulars={"propulsion":"motor"}
        blue_sign:flag=false departing:flag=false swaps_roles:flag=false planner:text="" terms:{array}={}
        company:Company?=null""",
    ("decision", events.Decision): """time_s cycle plan:Plan source:Source conflict:flag consensus_gap_m
        planner_failed:flag=false risk:Risk?=null""",
    ("duty", events.DutyTaken): "time_s other duty:Duty",
    ("notice", events.Notice): "time_s topic:Topic text:text",
    ("signal", events.Signalled): 'time_s blue_sign:flag sound:text=""',
    ("mode", events.ModeChanged): "time_s mode:Mode reason:text",
    ("alarm", events.Alarm): "time_s name:text level:Level text:text active:flag=true",
}
_REPLAYED = {
    ("beat", events.Beat): """time_s fix:Fix? has_position:flag=true has_heading:flag=true
        autopilot_fault:text?=null overridden:flag=false planner_ready:flag=true broker_fault:text?=null
        recorder_fault:text?=null poor_visibility:flag=false relay_fault:text?=null ais_fault:text?=null
        ais_doubt:text?=null radar_doubt:text?=null +clock_fault:text?=null +alarm_output_fault:text?=null
        +restarted:text?=null +ending:flag=false""",
    ("command", events.Command): "time_s action:Action ashore:text?=null +alarm:text?=null",
    ("speed_limit", events.SpeedLimit): "time_s speed_mps:number? ashore:text",
    ("rerouted", Rerouted): "time_s config:text",
    ("position", PositionReport): """time_s mmsi antenna:Point speed_mps:number? course:number?
        heading:number? blue_sign:flag?=null under_sail:flag?=null hampered:Hampered?=null""",
    ("static", StaticReport): """time_s mmsi name:text?=null dimensions:Dimensions?=null
        inland_hull:Hull?=null particulars:Particulars?=null""",
    ("radar", RadarReport): "time_s target position:Point speed_mps:number? course:number?",
    ("scan", Scan): "time_s lidar:text points:array",
    ("heard", events.Heard): "time_s intention:intention",
    ("answered", Answered): "time_s number",
    ("failed", NotAnswered): "time_s number reason:text +searched:flag=true +error:text?=null",
}
INPUTS = [name for name, _ in _REPLAYED]
TYPES: dict[str, type] = dict([*_NOT_REPLAYED, *_REPLAYED])
KINDS = {kind: name for name, kind in TYPES.items()}
_CODECS = Schema(_SHIP_ENUMS + _EVENT_ENUMS, {**_NESTED, **_NOT_REPLAYED, **_REPLAYED}).codecs


def record_of(value: object) -> object:
    """Of the worker's answers only the outcome is kept."""
    if isinstance(value, events.Failed):
        searched = value.alternatives is not None
        return NotAnswered(value.time_s, value.number, value.reason, searched, value.error)
    return Answered(value.time_s, value.number) if isinstance(value, events.Planned | events.Ruled) else value


def to_json(value: object) -> str:
    stored = _CODECS[KINDS[type(value)]].write(value)
    return json.dumps(stored, default=lambda array: array.tolist(), separators=(",", ":"))


def from_json(kind: str, text: str) -> Any:
    return _CODECS[kind].read(json.loads(text))
