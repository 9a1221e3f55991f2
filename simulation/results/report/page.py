"""Fills the page with a run's data. The scripts beside this file draw it."""

import html
import json
import math
from importlib.resources import files
from string import Template

import numpy as np
import shapely

from vaarweg.guidance.risk import Spending
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.drawings import Drawing, drawings_of
from vaarweg.nautical.geometry import Floats, unwrap
from vaarweg.simulation.results.hindsight import Hindsight, Sailed
from vaarweg.simulation.results.summary import last_rounds
from vaarweg.simulation.results.summary_file import Summary
from vaarweg.simulation.scenarios.objects import Uncharted
from vaarweg.simulation.world.voyage import Voyage

MOST_SAMPLES = 2000  # of each track, so that a long run still makes a small page
MOST_PLANS = 400
SCRIPTS = (
    "shared.js",
    "objects.js",
    "structures.js",
    "chart.js",
    "plots.js",
    "helm.js",
    "story.js",
    "player.js",
)


def render(
    hindsight: Hindsight, summary: Summary, most_samples: int = MOST_SAMPLES, most_plans: int = MOST_PLANS
) -> str:
    scenario = hindsight.run.scenario
    every_s = math.ceil((hindsight.end_s + 1) / most_samples)
    rings = shapely.get_rings(shapely.get_parts(scenario.waterway.water))
    data = {
        "summary": summary.model_dump(mode="json"),
        "description": scenario.settings.description,
        "every_s": every_s,
        "water": [_rounded(shapely.get_coordinates(ring)) for ring in rings],
        "structures": [_structure(each) for each in drawings_of(scenario.waterway.structures)],
        "greens_s": scenario.settings.greens_s(),
        "ships": [_ship(hindsight, ship, every_s, most_plans) for ship in hindsight.ships],
        "objects": [_object(each, hindsight.end_s, every_s) for each in hindsight.objects],
    }
    return Template(_asset("page.html")).substitute(
        title=html.escape(summary.name),
        style=_asset("page.css"),
        script="\n".join(map(_asset, SCRIPTS)),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),  # no name can end the element
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _ship(hindsight: Hindsight, ship: Sailed, every_s: int, most_plans: int) -> dict[str, object]:
    track = ship.track
    data = {
        "name": ship.name,
        "control": ship.control,
        "length_m": ship.hull.length_m,
        "beam_m": ship.hull.beam_m,
        "size_known": ship.size_known,
        "start_s": track.times[0],
        "east": _rounded(track.east[::every_s]),
        "north": _rounded(track.north[::every_s]),
        "heading_deg": _rounded(np.degrees(track.heading[::every_s])),
    }
    if ship.voyage:
        seen = list(ship.voyage.seen.items())
        seen = seen[:: len(seen) // MOST_PLANS + 1]
        data |= {
            "speed": _rounded(ship.speeds_mps[::every_s]),
            "offset": _rounded(ship.voyage.cross_track_m[::every_s]),
            "clearance": _clearances(hindsight, ship, every_s),
            "routes": [_route(stage) for stage in ship.voyage.passage.stages],
            "ways": [{"time_s": time_s, **way._asdict()} for time_s, way in ship.voyage.ways],
            "plans": _plans(ship.voyage, most_plans),
            "seen": [{"time_s": time_s, "boxes": _rounded(boxes)} for time_s, boxes in seen],
            "signals": [
                {"time_s": each.time_s, "blue_sign": bool(each.blue_sign), "sound": each.sound}
                for each in ship.voyage.signals
            ],
        }
    return data


def _route(stage: Passage) -> object:
    line = stage.line
    along_m = np.linspace(0, line.length_m, 500 + int(line.length_m / stage.vessel.hull.length_m))
    points = shapely.LineString(np.column_stack(line.place(along_m)[:2])).simplify(0.01)
    return _rounded(shapely.get_coordinates(points))


def _structure(drawing: Drawing) -> dict[str, object]:
    return {
        "kind": drawing.kind,
        "label": drawing.label,
        "at": _rounded(np.array(drawing.at)),
        "rings": [_rounded(ring) for ring in drawing.rings],
        "light": drawing.light,
    }


def _object(thing: Uncharted, end_s: float, every_s: int) -> dict[str, object]:
    track = thing.track(np.arange(0.0, end_s + 1 if thing.moves else 1, every_s))
    return {
        "name": thing.name,
        "shape": _rounded(thing.shape[:, ::-1]),
        "east": _rounded(track.east),
        "north": _rounded(track.north),
        "heading_deg": _rounded(np.degrees(unwrap(track.heading))),
    }


def _clearances(hindsight: Hindsight, ship: Sailed, every_s: int) -> list[float | None]:
    """To the nearest hull or object: the least within each sample, so that thinning hides no near miss."""
    least_m = np.full(len(ship.track.times[::every_s]), np.inf)
    for each in hindsight.all_gaps:
        if ship in each.ships:
            np.minimum.at(least_m, each.times.astype(int) // every_s, each.gaps_m)
    return [round(gap_m, 2) if math.isfinite(gap_m) else None for gap_m in least_m.tolist()]


def _plans(voyage: Voyage, most: int) -> list[dict[str, object]]:
    decisions = last_rounds(voyage)
    return [
        {
            "time_s": decision.time_s,
            "source": decision.source,
            "times": _rounded(decision.plan.track.times),
            "points": _rounded(np.column_stack((decision.plan.track.east, decision.plan.track.north))),
            "risk": _risk(decision.risk) if decision.risk else None,
        }
        for decision in decisions[:: len(decisions) // most + 1]
    ]


def _risk(risk: Spending) -> dict[str, object]:
    own, silent = _rounded(np.array(risk.own)), _rounded(np.array(risk.silent))
    return {"budget": risk.budget, "spent": risk.total, "own": own, "silent": silent}


def _rounded(values: Floats) -> object:
    return values.round(2).tolist()
