"""The demo's canal and its ships."""

import math
from itertools import pairwise
from pathlib import Path

from vaarweg.config.documents import load
from vaarweg.simulation.scenarios.scenario import Scenario, prepare
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile, ShipSettings

SCENE = Path(__file__).with_name("ringvaart.toml")
SPARE_S = 600.0  # of route beyond the end, so that no ship gets to plan its arrival


def load_scene(duration_s: float | None = None) -> Scenario:
    """With laps enough for every ship to be under way until the end."""
    settings = load(SCENE, ScenarioFile)
    duration_s = duration_s or settings.duration_s
    assert duration_s is not None
    ships = [_with_laps(ship, duration_s + SPARE_S) for ship in settings.ships]
    return prepare(settings.model_copy(update={"ships": ships, "duration_s": duration_s}), SCENE)


def _with_laps(ship: ShipSettings, for_s: float) -> ShipSettings:
    lap_m = sum(math.dist(a, b) for a, b in pairwise(ship.waypoints))
    laps = math.ceil(for_s * ship.speed_mps / lap_m)
    return ship.model_copy(update={"route": ship.waypoints[:1] + ship.waypoints[1:] * laps})
