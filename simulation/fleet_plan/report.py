"""A plan as one page that needs no other file."""

import math
from collections.abc import Iterator
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.simulation.fleet_plan.outcome import Outcome

COLOURS = "#0b62a4", "#b8470b", "#13795b", "#8e3b9c", "#7a6200", "#b3204d", "#38464f"
WIDTH = 1000  # of the picture's longer side, in its own units
TIME_MARKS = 5
SIGMAS = 3


def page(outcome: Outcome) -> str:
    return Template(Path(__file__).with_name("report.html").read_text(encoding="utf-8")).substitute(
        name=escape(outcome.harbour.name),
        findings="".join(f"<li>{escape(line)}</li>" for line in outcome.in_words()),
        picture="".join(_picture(outcome)),
        sigmas=SIGMAS,
        rows="".join(_rows(outcome)),
    )


def _members(outcome: Outcome) -> Iterator[tuple[int, int, str]]:
    """Each vessel's index, and its group's number and colour."""
    for number, group in enumerate(outcome.plan.groups):
        for index in group:
            yield index, number + 1, COLOURS[number % len(COLOURS)]


def _picture(outcome: Outcome) -> Iterator[str]:
    water, problem, plan = outcome.harbour.water, outcome.harbour.problem, outcome.plan
    west, south, east, north = water.bounds
    scale = WIDTH / max(east - west, north - south)

    def drawn(places_m: Floats) -> Floats:
        return np.asarray((places_m - (west, north)) * (scale, -scale))

    def path(places_m: Floats) -> str:
        return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in drawn(places_m))

    box = f"-20 -20 {(east - west) * scale + 40:.0f} {(north - south) * scale + 40:.0f}"
    yield f'<svg viewBox="{box}" role="img" aria-label="The planned routes">'
    shores = "".join(path(np.array(ring.coords)) + "Z" for ring in (water.exterior, *water.interiors))
    yield f'<path class="water" d="{shores}"/>'
    for index, _, colour in _members(outcome):
        craft, places_m = problem.crafts[index], plan.positions_m[index]
        yield f'<g color="{colour}"><path class="route" d="{path(places_m)}"/>'
        for moment, (x, y) in enumerate(drawn(places_m)):
            at = f'cx="{x:.1f}" cy="{y:.1f}"'
            reach_m = craft.radius_m + SIGMAS * plan.sigmas_m[index, moment]
            yield f'<circle class="spread" {at} r="{reach_m * scale:.1f}"/>'
            if moment % math.ceil(problem.steps / TIME_MARKS) == 0 or moment == problem.steps:
                label = f"{moment * problem.step_s:g} s" if moment else escape(craft.name)
                yield f'<circle class="hull" {at} r="{craft.radius_m * scale:.1f}"/>'
                yield f'<text x="{x:.1f}" y="{y - reach_m * scale - 4:.1f}">{label}</text>'
        yield "</g>"
    yield "</svg>"


def _rows(outcome: Outcome) -> Iterator[str]:
    plan = outcome.plan
    for index, group, colour in _members(outcome):
        name = escape(outcome.harbour.problem.crafts[index].name)
        yield (
            f'<tr><th style="color:{colour}">{name}</th><td>{group}</td>'
            f"<td>{np.hypot(*np.diff(plan.positions_m[index], axis=0).T).sum():.0f} m</td>"
            f"<td>{np.hypot(*plan.velocities_mps[index].T).max():.1f} m/s</td>"
            f"<td>{plan.sigmas_m[index, -1]:.1f} m</td></tr>"
        )
