"""What `vaarweg` exports."""

from vaarweg.config.errors import InputError
from vaarweg.config.lidar import LidarSettings
from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.planners.convoy import ConvoyPlanner
from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planning import Neighbour, Plan, Planner, PlanningError, Proposal, Rounds, Situation
from vaarweg.guidance.routing.passage import Passage
from vaarweg.interfaces.autopilots import Autopilot
from vaarweg.interfaces.placing import load_ship
from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side, Signal
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, Intention, PositionReport, RadarReport, StaticReport
from vaarweg.nautical.particulars import Hampered, Propulsion
from vaarweg.nautical.scans import Cloud, Scan
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix, Order, Vessel
from vaarweg.nautical.waters import Waters
from vaarweg.nautical.waterway import Fairway, Waterway
from vaarweg.onboard.events import (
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
from vaarweg.onboard.lidar.thinning import thinned
from vaarweg.onboard.missions.convoy_way import without_a_route
from vaarweg.onboard.pilot import Pilot
from vaarweg.onboard.worker import Worker
from vaarweg.simulation.results.files import write_results
from vaarweg.simulation.results.summary_file import Summary
from vaarweg.simulation.scenarios.scenario import example_names, load_scenario, scenario_of
from vaarweg.simulation.world.simulator import simulate
from vaarweg.traffic_rules.bpr import Bpr
from vaarweg.traffic_rules.colregs import Colregs
from vaarweg.traffic_rules.rpr import Rpr
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Party, RuleSet, Ruling, Stream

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
