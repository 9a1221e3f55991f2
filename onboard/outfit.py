"""From a ship's configuration to the parts that decide. The daemon, its worker and replay all start here."""

from pathlib import Path

from config import plugins
from config.errors import InputError
from config.regime import Regime
from config.ship import ShipConfig
from guidance.passage import Passage
from interfaces.placing import load_ship
from onboard.bridge import Bridge
from onboard.regions import law_of, rule_sets_of
from onboard.routes import checked_passage
from onboard.rule_guard import Guarded
from onboard.water import NavigableWater
from onboard.worker import Worker


def load_checked(path: Path) -> ShipConfig:
    """With the checks that need its geometry and the installed plugins."""
    config = load_ship(path)
    try:
        passage_of(config)
        plugins.require(plugins.PLANNERS, config.planner, "planner")
        if config.autopilot:
            plugins.require(plugins.AUTOPILOTS, config.autopilot.kind, "autopilot.kind")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return config


def passage_of(config: ShipConfig) -> Passage:
    vessel, law = config.vessel.vessel(config.vessel.mmsi), law_of(config, config.origin.frame())
    water = NavigableWater(config, [("route", config, vessel)])
    return checked_passage(vessel, config, water, "route", "vessel.speed_mps", law.speed_limit_at)


def bridge_of(config: ShipConfig, has_throttle: bool) -> Bridge:
    rounds = plugins.find(plugins.PLANNERS, config.planner, "planner").rounds
    law = law_of(config, config.origin.frame())
    return Bridge(passage_of(config), rounds, config.autopilot is not None, has_throttle, law)


def worker_of(regime: Regime, planner: str) -> Worker:
    rule_sets = {
        name: Guarded(plugins.create(plugins.RULE_SETS, name, "rules")) for name in rule_sets_of(regime)
    }
    return Worker(rule_sets[regime.rules], plugins.create(plugins.PLANNERS, planner, "planner"), rule_sets)
