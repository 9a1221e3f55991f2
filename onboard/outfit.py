"""From a ship's configuration to the parts that decide. The daemon, its worker and replay all start here."""

from pathlib import Path

from config import plugins
from config.errors import InputError
from config.ship import ShipConfig, load_ship_config
from guidance.passage import Passage
from guidance.routes import checked_passage
from nautical.waterway import Waterway
from onboard.bridge import Bridge
from onboard.worker import Worker


def load_checked(path: Path) -> ShipConfig:
    """With the checks that need its geometry and the installed plugins."""
    config = load_ship_config(path)
    try:
        passage_of(config)
        plugins.require(plugins.RULE_SETS, config.rules, "rules")
        plugins.require(plugins.PLANNERS, config.planner, "planner")
        if config.autopilot:
            plugins.require(plugins.AUTOPILOTS, config.autopilot.kind, "autopilot.kind")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return config


def passage_of(config: ShipConfig) -> Passage:
    waterway = Waterway([fairway.fairway() for fairway in config.fairways])
    return checked_passage(
        config.vessel.vessel(config.vessel.mmsi), config.route, waterway, "route", "vessel.speed_mps"
    )


def bridge_of(config: ShipConfig, has_throttle: bool) -> Bridge:
    rounds = plugins.find(plugins.PLANNERS, config.planner, "planner").rounds
    return Bridge(passage_of(config), rounds, config.autopilot is not None, has_throttle)


def worker_of(config: ShipConfig) -> Worker:
    return Worker(
        plugins.create(plugins.RULE_SETS, config.rules, "rules"),
        plugins.create(plugins.PLANNERS, config.planner, "planner"),
    )
