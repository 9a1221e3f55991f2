"""Collision avoidance for autonomous inland ships. This is the public API; docs/library.md explains it."""

from config.errors import InputError
from config.ship import ShipConfig
from guidance.passage import Passage
from guidance.planners.fairway import FairwayPlanner
from guidance.planning import Neighbour, Plan, Planner, PlanningError, Proposal, Rounds, Situation
from interfaces.autopilots import Autopilot
from nautical.duties import Approach, Duty, Manner, Role, Side, Signal
from nautical.geometry import Point
from nautical.hulls import Hull
from nautical.messages import Dimensions, Intention, PositionReport, RadarReport, StaticReport
from nautical.particulars import Hampered, Propulsion
from nautical.tracks import Track
from nautical.vessel import Fix, Order, Vessel
from nautical.waters import Waters
from nautical.waterway import Fairway, Waterway
from onboard.events import (
    Decision,
    DutyTaken,
    Failed,
    Heard,
    Notice,
    PlanRequest,
    RulingRequest,
    Throttle,
    Tick,
)
from onboard.pilot import Pilot
from onboard.worker import Worker
from simulation.results import write_results
from simulation.scenario import example_names, load_scenario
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
    "Colregs",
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
    "ShipConfig",
    "Side",
    "Signal",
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
    "simulate",
    "write_results",
]
