"""What `vaarweg` exports: its entries, and every type that one of their signatures names."""

from vaarweg.config.alarms import AlarmRelaySettings, AlarmSettings
from vaarweg.config.autopilots import AutopilotSettings
from vaarweg.config.autopilots.controller import ControllerSettings
from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.config.autopilots.modbus import Accepted, ModbusSettings
from vaarweg.config.autopilots.registers import ReadBack, Register, RegisterTable, Setpoint, Switch
from vaarweg.config.errors import InputError
from vaarweg.config.lidar import FittedLidar, LidarSettings
from vaarweg.config.places import DestinationSettings, LegSettings, WaterSettings
from vaarweg.config.plugin_errors import PluginError
from vaarweg.config.regions.settings import Region
from vaarweg.config.settings import AccuracySettings, FairwaySettings, Origin, ThrusterSettings
from vaarweg.config.ship import (
    AisSettings,
    MqttSettings,
    OwnVessel,
    RecorderSettings,
    ShipConfig,
    ShoreSettings,
    SignalKSettings,
    SignalSettings,
    SourceSettings,
    WheelhouseSettings,
)
from vaarweg.config.structures import (
    BerthSettings,
    BridgeSettings,
    CableSettings,
    GateSettings,
    LockSettings,
    MarkSettings,
    OpeningSettings,
)
from vaarweg.guidance.constraints.gathering import constraints_of, speed_range_mps
from vaarweg.guidance.constraints.kinds import (
    Barrier,
    ComeToRest,
    Constraint,
    Constraints,
    Corridor,
    Evasion,
    KeepClear,
    PassOn,
    PreferSlowing,
    SpeedCap,
    StepAside,
    StopBefore,
)
from vaarweg.guidance.guard.check import Verdict
from vaarweg.guidance.guard.review import Guard, Review
from vaarweg.guidance.planners.convoy import ConvoyPlanner
from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planning import (
    Alternatives,
    Mate,
    Neighbour,
    Plan,
    Planner,
    PlanningError,
    Proposal,
    Rounds,
    Situation,
    Thrusts,
)
from vaarweg.guidance.risk import Ellipse, Spending
from vaarweg.guidance.routing.itinerary import Leg
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.tuning import Tuning
from vaarweg.interfaces.ais.log import AisLog
from vaarweg.interfaces.autopilots import Autopilot
from vaarweg.interfaces.placing import load_ship
from vaarweg.interfaces.sources import SatelliteTime, SensorSource, SourceListener
from vaarweg.nautical.convoys import Company, Sight, Way
from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side, Signal
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.handling import Handling
from vaarweg.nautical.hulls import Closest, Hull
from vaarweg.nautical.lines import Station
from vaarweg.nautical.messages import Dimensions, Intention, PositionReport, RadarReport, StaticReport
from vaarweg.nautical.narrows import Stretch
from vaarweg.nautical.particulars import Hampered, Particulars, Propulsion
from vaarweg.nautical.readings import (
    GroundMotion,
    MagneticHeading,
    OwnPosition,
    RadarBearing,
    RadarPosition,
    RateOfTurn,
    TrueHeading,
    Variation,
)
from vaarweg.nautical.scans import Cloud, Mounting, Scan, Scanner
from vaarweg.nautical.structures import (
    Berth,
    Bridge,
    Cable,
    Fit,
    Gate,
    Lock,
    NoticeMark,
    Overhead,
    Sign,
    Span,
    Structures,
)
from vaarweg.nautical.thrusters import TwinThrusters
from vaarweg.nautical.tracks import Track, TrackState
from vaarweg.nautical.uncertainty import Accuracy
from vaarweg.nautical.vessel import Fix, Order, Thrust, Vessel
from vaarweg.nautical.waters import Ban, Waters
from vaarweg.nautical.waterway import Fairway, Lane, Marks, Rank, Waterway
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import (
    Action,
    Alarm,
    Beat,
    Command,
    Decision,
    DutyTaken,
    Failed,
    Heard,
    Level,
    Light,
    Mode,
    ModeChanged,
    Notice,
    Planned,
    PlanRequest,
    Reply,
    Reroute,
    Ruled,
    RulingRequest,
    Signalled,
    Source,
    SpeedLimit,
    Throttle,
    Tick,
    Topic,
)
from vaarweg.onboard.lidar.thinning import thinned
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.missions.convoy import Convoy
from vaarweg.onboard.missions.placeholder import without_a_route
from vaarweg.onboard.missions.tasks import Doing, Task, TaskKind
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.supervision.engagement import Controls
from vaarweg.onboard.supervision.way_ahead import WayAhead
from vaarweg.onboard.tracking.ais_contact import AisContact
from vaarweg.onboard.tracking.motion import Motion
from vaarweg.onboard.tracking.picture import TrafficPicture
from vaarweg.onboard.tracking.sizes import StatedSize
from vaarweg.onboard.tracking.target import Target
from vaarweg.onboard.tracking.tracker import Mates, Scene, Tracker
from vaarweg.onboard.worker import Worker
from vaarweg.planner_kit import plans_of
from vaarweg.released.pilot import Pilot
from vaarweg.simulation.results.bearings import ColregKind
from vaarweg.simulation.results.compliance import Compliance, Finding
from vaarweg.simulation.results.files import write_results
from vaarweg.simulation.results.summary_file import (
    EncounterSummary,
    LogSummary,
    ManoeuvreSummary,
    NoticeSummary,
    ObjectSummary,
    RiskSummary,
    ShipSummary,
    SignalSummary,
    SpellSummary,
    Summary,
)
from vaarweg.simulation.scenarios.disturbances import DynamicsSettings, GnssSettings, HullModel, WindSettings
from vaarweg.simulation.scenarios.objects import ObjectSettings, Uncharted
from vaarweg.simulation.scenarios.scenario import Scenario, example_names, load_scenario, scenario_of
from vaarweg.simulation.scenarios.scenario_file import (
    LinkSettings,
    ScenarioFile,
    ShipSettings,
    TrafficSettings,
)
from vaarweg.simulation.world.lidar import SimulatedLidarSettings
from vaarweg.simulation.world.simulator import Run, simulate
from vaarweg.simulation.world.steering import Cause, Move, SteeredBy, Steering
from vaarweg.simulation.world.voyage import Voyage
from vaarweg.traffic_rules.bpr import Bpr
from vaarweg.traffic_rules.colregs import Colregs
from vaarweg.traffic_rules.law import Law
from vaarweg.traffic_rules.rpr import Rpr
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Party, RuleSet, Ruling, Stream
from vaarweg.traffic_rules.sighting import Sighting

__all__ = [
    "Accepted", "Accuracy", "AccuracySettings", "Action", "AisContact", "AisLog", "AisSettings", "Alarm",
    "AlarmRelaySettings", "AlarmSettings", "Alternatives", "Approach", "Autopilot", "AutopilotSettings",
    "Ban", "Barrier", "Beat", "Berth", "BerthSettings", "Bpr", "Bridge", "BridgeSettings", "Cable",
    "CableSettings", "Cause", "Closest", "Cloud", "ColregKind", "Colregs", "ComeToRest", "Command", "Company",
    "Compliance", "Constraint", "Constraints", "ControllerSettings", "Controls", "Convoy", "ConvoyPlanner",
    "Core", "Corridor", "Decided", "Decision", "DestinationSettings", "Dimensions", "Doing", "Duty",
    "DutyTaken", "DynamicsSettings", "Ellipse", "Encounter", "EncounterSummary", "Evasion", "Failed",
    "Fairway", "FairwayPlanner", "FairwaySettings", "Finding", "Fit", "FittedLidar", "Fix", "Gate",
    "GateSettings", "GnssSettings", "GroundMotion", "Guard", "Hampered", "Handling", "Heard", "Hull",
    "HullModel", "InputError", "Intention", "KeepClear", "Lane", "Law", "Leg", "LegSettings", "Level",
    "LidarSettings", "Light", "LinkSettings", "LocalFrame", "Lock", "LockSettings", "LogSummary", "Logbook",
    "MagneticHeading", "Manner", "Manoeuvre", "ManoeuvreSummary", "MarkSettings", "Marks", "Mate", "Mates",
    "MavlinkSettings", "ModbusSettings", "Mode", "ModeChanged", "Motion", "Mounting", "Move", "MqttSettings",
    "Neighbour", "Notice", "NoticeMark", "NoticeSummary", "ObjectSettings", "ObjectSummary",
    "OpeningSettings", "Order", "Origin", "Overhead", "OwnPosition", "OwnVessel", "Particulars", "Party",
    "PassOn", "Passage", "Pilot", "Plan", "PlanRequest", "Planned", "Planner", "PlanningError", "PluginError",
    "Point", "PositionReport", "PreferSlowing", "Proposal", "Propulsion", "RadarBearing", "RadarPosition",
    "RadarReport", "Rank", "RateOfTurn", "ReadBack", "RecorderSettings", "Region", "Register",
    "RegisterTable", "Reply", "Reroute", "Review", "RiskSummary", "Role", "Rounds", "Rpr", "RuleSet", "Ruled",
    "Ruling", "RulingRequest", "Run", "SatelliteTime", "Scan", "Scanner", "Scenario", "ScenarioFile", "Scene",
    "SensorSource", "Setpoint", "ShipConfig", "ShipSettings", "ShipSummary", "ShoreSettings", "Side", "Sight",
    "Sighting", "Sign", "Signal", "SignalKSettings", "SignalSettings", "SignalSummary", "Signalled",
    "SimulatedLidarSettings", "Situation", "Source", "SourceListener", "SourceSettings", "Span", "SpeedCap",
    "SpeedLimit", "SpellSummary", "Spending", "StatedSize", "StaticReport", "Station", "SteeredBy",
    "Steering", "StepAside", "StopBefore", "Stream", "Stretch", "Structures", "Summary", "Switch", "Target",
    "Task", "TaskKind", "Throttle", "Thrust", "ThrusterSettings", "Thrusts", "Tick", "Topic", "Track",
    "TrackState", "Tracker", "TrafficPicture", "TrafficSettings", "TrueHeading", "Tuning", "TwinThrusters",
    "Uncharted", "Variation", "Verdict", "Vessel", "Voyage", "WaterSettings", "Waters", "Waterway", "Way",
    "WayAhead", "WheelhouseSettings", "WindSettings", "Worker", "constraints_of", "example_names",
    "load_scenario", "load_ship", "plans_of", "scenario_of", "simulate", "speed_range_mps", "thinned",
    "without_a_route", "write_results",
]  # fmt: skip
