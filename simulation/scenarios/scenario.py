"""A scenario made ready to sail, with every check that needs its geometry or its files."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path
from typing import TypeVar

import numpy as np

from vaarweg.config import plugins
from vaarweg.config.documents import read, validate
from vaarweg.config.errors import InputError
from vaarweg.config.settings import VesselSettings
from vaarweg.guidance.planning import Rounds
from vaarweg.guidance.routing.passage import Passage
from vaarweg.interfaces.ais.log import AisLog, read_ais_log
from vaarweg.interfaces.placing import with_files_read
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.assembly.destination import with_routes_found
from vaarweg.onboard.assembly.parts import rounds_of, worker_of
from vaarweg.onboard.assembly.regions import law_of
from vaarweg.onboard.assembly.routes import checked_passage
from vaarweg.onboard.assembly.water import NavigableWater
from vaarweg.onboard.tracking.picture import FORGOTTEN_AFTER_S
from vaarweg.onboard.worker import Worker
from vaarweg.simulation.scenarios.disturbances import HullModel
from vaarweg.simulation.scenarios.followers import as_routed, check_starts
from vaarweg.simulation.scenarios.objects import Uncharted
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile, ShipSettings
from vaarweg.simulation.scenarios.traffic_situation import as_scenario, in_its_own_terms, is_situation
from vaarweg.traffic_rules.law import NO_LAW, Law

EXAMPLES = Path(__file__).with_name("examples")

Figures = TypeVar("Figures", bound=VesselSettings)


@dataclass(frozen=True)
class Scenario:
    name: str
    settings: ScenarioFile
    duration_s: float
    waterway: Waterway
    passages: tuple[Passage, ...]  # in the order of `settings.ships`
    worker: Worker
    rounds: Rounds
    traffic: AisLog | None
    law: Law = NO_LAW
    other_workers: Mapping[str, Worker] = field(default_factory=dict)  # for ships with a planner of their own

    @property
    def objects(self) -> list[Uncharted]:
        return [Uncharted(each) for each in self.settings.objects]

    def planner_of(self, ship: ShipSettings) -> tuple[str, Worker, Rounds]:
        if ship.planner is None or ship.planner not in self.other_workers:
            return self.settings.planner, self.worker, self.rounds
        worker = self.other_workers[ship.planner]
        return ship.planner, worker, _rounds(self.settings, worker)


def example_names() -> list[str]:
    return sorted(path.stem for path in EXAMPLES.glob("*.toml"))


def load_scenario(
    source: str | Path,
    planner: str | None = None,
    hull: HullModel | None = None,
    usual_hull: HullModel = HullModel.IDEAL,
) -> Scenario:
    """From a scenario file, a DNV traffic situation or a shipped example's name. Raises InputError.

    `hull` replaces the file's, and `usual_hull` is for a file that names none.
    """
    path, examples = Path(source), example_names()
    if str(source) in examples and not path.is_file():
        path = EXAMPLES / f"{source}.toml"
    elif not path.suffix and not path.exists():
        names = ", ".join(examples)
        raise InputError(f"{source}: is neither a file nor an example. The examples are: {names}.")
    if is_situation(document := read(path)):
        settings = as_scenario(document, path)
    else:
        settings = validate(
            with_files_read(with_routes_found(document, path), path),
            ScenarioFile,
            str(path),
            {"folder": path.parent},
        )
    if planner is not None:
        plugins.require(plugins.PLANNERS, planner, "--planner")
        ships = [ship.model_copy(update={"planner": None}) for ship in settings.ships]
        settings = settings.model_copy(update={"planner": planner, "ships": ships})
    if hull or "hull" not in settings.model_fields_set:
        settings = settings.model_copy(update={"hull": HullModel(hull or usual_hull)})
    try:
        return prepare(settings, path)
    except InputError as error:
        raise InputError(f"{path}: {in_its_own_terms(str(error), document)}") from None


def scenario_of(document: object, name: str = "scenario") -> Scenario:
    """From what a scenario file would hold, with routes and water in metres. Raises InputError."""
    return prepare(validate(document, ScenarioFile, name), Path(name))


def prepare(settings: ScenarioFile, path: Path) -> Scenario:
    """`path` gives the default name, and the folder in which to look for an AIS log."""
    routes = [
        (f"ships[{i}].route", ship, figures_of(settings, ship).vessel(mmsi))
        for i, (ship, mmsi) in enumerate(zip(settings.ships, settings.mmsis, strict=True))
    ]
    water = NavigableWater(settings, routes, settings.origin)
    law = law_of(settings, settings.origin.frame() if settings.origin else None)
    passages = []
    for key, ship, vessel in routes:
        routed, rounds = as_routed(settings, ship, key), _rounds_aboard(settings, ship, key)
        speed_key = key.replace("route", "speed_mps")
        limit_at, holds = law.speed_limit_at, ship.ends == "hold"
        passages.append(checked_passage(vessel, routed, water, key, speed_key, limit_at, rounds, holds))
        if ship.control == "scripted" and passages[-1].onward:
            raise InputError(f"{key}: has a turn that is too sharp for a scripted ship's turning circle.")
    check_starts(settings, passages)
    duration_s = settings.duration_s or min(
        86_400, math.ceil(max(3 * time_alone_s(each) + waiting_s(settings, each) for each in passages))
    )
    traffic = _traffic(settings, path.parent, duration_s)
    worker = worker_of(settings, settings.planner)
    others = {ship.planner for ship in settings.ships if ship.planner} - {settings.planner}
    workers = {planner: worker_of(settings, planner) for planner in others}
    name, rounds = settings.name or path.stem, _rounds(settings, worker)
    return Scenario(
        name, settings, duration_s, water.whole, tuple(passages), worker, rounds, traffic, law, workers
    )


def figures_of(settings: ScenarioFile, ship: ShipSettings) -> ShipSettings:
    """As they hold for the hull that the ship gets."""
    return ship if settings.hull is HullModel.MMG and ship.control == "cooperative" else plain(ship)


def plain(vessel: Figures) -> Figures:
    """Unless its figures say otherwise, it turns about its middle, and as soon at any speed."""
    return vessel.model_copy(update={key: getattr(vessel, key) or 0.0 for key in ("pivot_m", "helm_fade")})


def _rounds(settings: ScenarioFile, worker: Worker) -> Rounds:
    rounds, fixed = worker.planner.rounds, settings.admm_rounds
    return rounds._replace(least=fixed, most=fixed, keeps_plans=False) if fixed else rounds


def _rounds_aboard(settings: ScenarioFile, ship: ShipSettings, route_key: str) -> Rounds:
    asked_by = route_key.replace("route", "planner") if ship.planner else "planner"
    rounds = rounds_of(ship.planner or settings.planner, asked_by)
    return rounds if ship.control == "cooperative" else Rounds(0, 0)


def time_alone_s(passage: Passage) -> float:
    """The time that a route takes at full speed or by its timetable, with no other ship about."""
    return sum(map(_stage_s, passage.stages))


def waiting_s(settings: ScenarioFile, passage: Passage) -> float:
    """Ample for the bridges and locks on a route, and the waits and turns that it has itself."""
    vessel, closures = passage.vessel, [x for stage in passage.stages for x in stage.closures if x.can_open]
    greens_s, keeper_s = settings.greens_s(), settings.proceed_after_s or 0.0
    opens_s = [spans[0][0] for x in closures for light in x.lights if (spans := greens_s.get(light))]
    halt_s = 3 * vessel.stopping_s + 20 * vessel.throttle_s
    turn_s = 2 * math.pi * vessel.min_turn_radius_m / vessel.steerage_mps
    stages_s = sum(
        halt_s + turn_s + (keeper_s if math.isinf(x.wait_s) else x.wait_s) for x in passage.stages[:-1]
    )
    return max(opens_s, default=0.0) + len(closures) * (keeper_s + halt_s) + stages_s


def _stage_s(passage: Passage) -> float:
    stations_m = np.linspace(0.0, passage.line.length_m, 200)
    flat_out_s = float(passage.line.length_m * np.mean(1 / passage.top_speeds_mps(stations_m)))
    return flat_out_s if passage.timetable is None else max(flat_out_s, float(passage.timetable[0, -1]))


def _traffic(settings: ScenarioFile, folder: Path, duration_s: float) -> AisLog | None:
    if settings.traffic is None or settings.origin is None:
        return None
    path, start = folder / settings.traffic.file, settings.traffic.start
    try:
        log = read_ais_log(path, settings.origin.frame(), start, (-FORGOTTEN_AFTER_S, duration_s))
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"traffic.file: {path} cannot be read: {reason}.") from None
    if log.span_s is None:
        raise InputError(f"traffic.file: {path} has no line with a time and an AIS sentence.")
    if log.span_s[1] < 0 or log.span_s[0] > duration_s:
        first, last = (start + timedelta(seconds=time_s) for time_s in log.span_s)
        raise InputError(f"traffic.start: is outside the log, which runs from {first} to {last}.")
    left_out = {*settings.traffic.leave_out, *settings.mmsis}
    return replace(log, reports=[report for report in log.reports if report.mmsi not in left_out])
