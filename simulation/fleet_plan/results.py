"""The files of a plan: a timed route for each ship, a scenario, plan.json and the report."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path

from vaarweg.config.errors import InputError
from vaarweg.config.settings import VesselSettings
from vaarweg.nautical.geometry import Point
from vaarweg.simulation.fleet_plan.outcome import CONFIDENCE, Outcome
from vaarweg.simulation.fleet_plan.report import page
from vaarweg.simulation.results.files import write_whole
from vaarweg.simulation.scenarios.scenario import load_scenario

LEAST_STEP_BEAMS = 0.25  # a shorter step is a wait, because its direction is too uncertain to steer by


def write_results(outcome: Outcome, folder: Path) -> None:
    names = [
        f"route-{number:02}-{re.sub('[^a-z0-9]+', '-', vessel.name.lower()).strip('-') or 'vessel'}.csv"
        for number, vessel in enumerate(outcome.harbour.settings.vessels, start=1)
    ]
    files = {name: "\n".join(_route(outcome, index)) for index, name in enumerate(names)}
    files["scenario.json"] = json.dumps(_scenario(outcome, names), indent=2)
    files["plan.json"] = json.dumps(_plan(outcome, names), indent=2)
    files["report.html"] = page(outcome)
    for name, text in files.items():
        write_whole(folder / name, text + "\n")


def why_unsailable(folder: Path) -> str | None:
    """The solver's discs turn on the spot, so the routes go through the checks that a ship makes."""
    try:
        load_scenario(folder / "scenario.json")
    except InputError as error:
        return f"A ship would refuse its route: {error}"
    return None


def _route(outcome: Outcome, index: int) -> Iterator[str]:
    settings, step_s = outcome.harbour.settings, outcome.harbour.problem.step_s
    vessel, frame = settings.vessels[index], settings.origin.frame()
    least_m, waypoint = LEAST_STEP_BEAMS * vessel.beam_m, vessel.start
    yield "Vaarweg timed route version 1"
    yield "latitude,longitude,due (s)"
    for moment, place in enumerate(outcome.plan.positions_m[index]):
        if moment and math.dist(place, vessel.goal) < least_m:
            waypoint = vessel.goal
        elif math.dist(place, waypoint) >= least_m:
            waypoint = place
        lat_deg, lon_deg = frame.to_wgs84(Point(*waypoint))
        yield f"{lat_deg:.9f},{lon_deg:.9f}," + (f"{moment * step_s:g}" if moment else "")


def _scenario(outcome: Outcome, routes: list[str]) -> dict[str, object]:
    harbour, keys = outcome.harbour, set(VesselSettings.model_fields)
    islands = [list(ring.coords) for ring in harbour.water.interiors]
    return {
        "version": 1,
        "name": harbour.name[:80],
        "duration_s": min(86_400, math.ceil(2 * harbour.problem.steps * harbour.problem.step_s)),
        "origin": harbour.settings.origin.model_dump(),
        "water": [{"outline": list(harbour.water.exterior.coords), "islands": islands}],
        "ships": [
            vessel.model_dump(mode="json", include=keys, exclude_defaults=True)
            | {"route": route, "at_rest": True}
            for vessel, route in zip(harbour.settings.vessels, routes, strict=True)
        ],
    }


def _plan(outcome: Outcome, routes: list[str]) -> dict[str, object]:
    settings, problem, plan = outcome.harbour.settings, outcome.harbour.problem, outcome.plan
    return {
        "version": 1,
        "name": outcome.harbour.name,
        "origin": settings.origin.model_dump(),
        "step_s": problem.step_s,
        "risk_budget": problem.risk_budget,
        "risk_bound": plan.risk_bound,
        "cost": plan.cost,
        "timed_out": plan.timed_out,
        "groups": [[problem.crafts[i].name for i in group] for group in plan.groups],
        "monte_carlo": {
            "samples": settings.samples,
            "seed": settings.seed,
            "contact_rate": outcome.contact_rate,
            "confidence": CONFIDENCE,
            "interval": outcome.interval,
            "contradicts_bound": outcome.contradicted,
        },
        "vessels": [
            {
                "name": craft.name,
                "route": routes[i],
                "radius_m": craft.radius_m,
                "positions_m": plan.positions_m[i].tolist(),
                "velocities_mps": plan.velocities_mps[i].tolist(),
                "sigmas_m": plan.sigmas_m[i].tolist(),
            }
            for i, craft in enumerate(problem.crafts)
        ],
    }
