"""From a ship's configuration to the parts that decide. The daemon, its worker and replay all start here."""

import logging
from pathlib import Path

import numpy as np

from vaarweg.config import plugins
from vaarweg.config.errors import InputError
from vaarweg.config.regime import Regime
from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.planning import Rounds
from vaarweg.guidance.routing.closures import why_closed
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.structures import Fit
from vaarweg.onboard.assembly.destination import load_routed
from vaarweg.onboard.assembly.regions import law_of, rule_sets_of
from vaarweg.onboard.assembly.routes import checked_passage, follower_passage
from vaarweg.onboard.assembly.water import NavigableWater
from vaarweg.onboard.assembly.worker_plugins import WorkerPlugins
from vaarweg.onboard.core import Core
from vaarweg.onboard.missions.placeholder import NoRoute
from vaarweg.onboard.missions.present_course import CourseLine
from vaarweg.onboard.supervision.engagement import Controls
from vaarweg.onboard.worker import Worker

log = logging.getLogger(__name__)


def load_checked(path: Path) -> ShipConfig:
    """With the checks that need its geometry and the installed plugins."""
    config = load_routed(path)
    try:
        _warn_of_fairways_elsewhere(config, passage := passage_of(config))
        _warn_of_heights(passage)
        plugins.require(plugins.PLANNERS, config.planner, "planner")
        for rank, source in enumerate(config.sources):
            plugins.require(plugins.SOURCES, source.kind, f"sources[{rank}].kind")
        if config.autopilot:
            plugins.require(plugins.AUTOPILOTS, config.autopilot.kind, "autopilot.kind")
            _refuse_thrust_without_thrusters(config, config.autopilot.kind)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return config


def _warn_of_fairways_elsewhere(config: ShipConfig, passage: Passage) -> None:
    """With a chart, fairways that are left over from the example would silently take every lane away."""
    samples_m = np.linspace(0, passage.line.length_m, 200)
    if config.water and config.route and config.fairways and not any(map(passage.lane, samples_m)):
        log.warning("The route follows none of the fairways. To use the chart's own, delete [[fairways]].")


def _warn_of_heights(passage: Passage) -> None:
    under = (each for stage in passage.stages for each in stage.underpasses)
    closed = (each for each in under if each.fit >= Fit.UNKNOWN or each.forbidden)
    for reason in dict.fromkeys(why_closed(passage.vessel, each) for each in closed):
        log.warning("The ship will stop on its route: %s.", reason)


def _refuse_thrust_without_thrusters(config: ShipConfig, kind: str) -> None:
    orders_thrust = rounds_of(config.planner).thrust
    if orders_thrust and not plugins.create(plugins.AUTOPILOTS, kind, "autopilot.kind", config).takes_thrust:
        raise InputError(
            f"planner: {config.planner} orders thrust, and this autopilot takes none. Use a modbus or "
            'mavlink one with autopilot.controller.drive = "twin_thrusters", or the fairway planner.'
        )


def rounds_of(planner: str, asked_by: str = "planner") -> Rounds:
    with plugins.loading(plugins.PLANNERS, planner, asked_by):
        if not isinstance(rounds := plugins.find(plugins.PLANNERS, planner, asked_by).rounds, Rounds):
            raise TypeError("its `rounds` must be a Rounds")
    return rounds


def passage_of(config: ShipConfig) -> Passage:
    vessel, law = config.vessel.vessel(config.vessel.mmsi), law_of(config, config.origin.frame())
    if config.keep_course:
        return CourseLine(vessel, Point(0, 0), 0.0)
    water = NavigableWater(config, [("route", config, vessel)], config.origin)
    rounds = rounds_of(config.planner)
    if config.follows:
        return follower_passage(vessel, water, rounds.in_company, "follows")
    if config.route is None:  # until it knows from where it sails to its destination
        try:
            return NoRoute(vessel, water.of(vessel), rounds.in_company, rounds.thrust)
        except ValueError as error:
            raise InputError(f"destination: {error}.") from None
    return checked_passage(
        vessel, config, water, "route", "vessel.speed_mps", law.speed_limit_at, rounds, ends_at_rest=True
    )


def core_of(config: ShipConfig, has_throttle: bool) -> Core:
    law, rounds = law_of(config, config.origin.frame()), rounds_of(config.planner)
    without_throttle = Controls.HEADING if config.autopilot else Controls.NONE
    controls = Controls.HEADING_AND_SPEED if has_throttle else without_throttle
    return Core(
        passage_of(config),
        rounds,
        law,
        config.planner,
        config.lidars,
        config.follows,
        controls,
        config.alarms.presence_s,
    )


def worker_plugins_of(regime: Regime, planner: str) -> WorkerPlugins:
    return WorkerPlugins(planner, regime.rules, frozenset(rule_sets_of(regime)))


def worker_of(regime: Regime, planner: str) -> Worker:
    return worker_plugins_of(regime, planner).load()
