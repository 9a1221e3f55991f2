"""What `vaarweg` exports."""

from config.errors import InputError
from config.lidar import LidarSettings
from config.ship import ShipConfig
from guidance.passage import Passage
from guidance.planners.convoy import ConvoyPlanner
from guidance.planners.fairway import FairwayPlanner
from guidance.planning import Neighbour, Plan, Planner, PlanningError, Proposal, Rounds, Situation
from interfaces.autopilots import Autopilot
from interfaces.placing import load_ship
from nautical.duties import Approach, Duty, Manner, Role, Side, Signal
from nautical.geometry import Point
from nautical.hulls import Hull
from nautical.messages import Dimensions, Intention, PositionReport, RadarReport, StaticReport
from nautical.particulars import Hampered, Propulsion
from nautical.scans import Cloud, Scan
from nautical.tracks import Track
from nautical.vessel import Fix, Order, Vessel
from nautical.waters import Waters
from nautical.waterway import Fairway, Waterway
from onboard.convoy_way import without_a_route
from onboard.events import (
    Decision,
    DutyTaken,
    Failed,
    Heard,
    Notice,
    PlanRequest,
    RulingRequest,
    Signalled,
    Throttle,
    Tick,
)
from onboard.lidar.thinning import thinned
from onboard.pilot import Pilot
from onboard.worker import Worker
from simulation.results import write_results
from simulation.scenario import example_names, load_scenario, scenario_of
from simulation.simulator import simulate
from simulation.summary_file import Summary
from traffic_rules.bpr import Bpr
from traffic_rules.colregs import Colregs
from traffic_rules.rpr import Rpr
from traffic_rules.ruling import Encounter, Manoeuvre, Party, RuleSet, Ruling, Stream

__all__ = [
    "Approach",
    "Autopilot",
    "Bpr",
    "Cloud",
    "Colregs",
    "ConvoyPlanner",
    "Decision",
    "Dimensions",
    "Duty",
    "DutyTaken",
    "Encounter",
    "Failed",
    "Fairway",
    "FairwayPlanner",
    "Fix",
    "Hampered",
    "Heard",
    "Hull",
    "InputError",
    "Intention",
    "LidarSettings",
    "Manner",
    "Manoeuvre",
    "Neighbour",
    "Notice",
    "Order",
    "Party",
    "Passage",
    "Pilot",
    "Plan",
    "PlanRequest",
    "Planner",
    "PlanningError",
    "Point",
    "PositionReport",
    "Proposal",
    "Propulsion",
    "RadarReport",
    "Role",
    "Rounds",
    "Rpr",
    "RuleSet",
    "Ruling",
    "RulingRequest",
    "Scan",
    "ShipConfig",
    "Side",
    "Signal",
    "Signalled",
    "Situation",
    "StaticReport",
    "Stream",
    "Summary",
    "Throttle",
    "Tick",
    "Track",
    "Vessel",
    "Waters",
    "Waterway",
    "Worker",
    "example_names",
    "load_scenario",
    "load_ship",
    "scenario_of",
    "simulate",
    "thinned",
    "without_a_route",
    "write_results",
]
