"""`vaarweg route`."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import TypeAdapter, ValidationError

from vaarweg.config.documents import read
from vaarweg.config.errors import InputError
from vaarweg.config.places import Position
from vaarweg.config.settings import Origin
from vaarweg.guidance.routing.passage import Passage
from vaarweg.interfaces.drawing.page import write_page
from vaarweg.interfaces.routes.writing import check_suffix, write_route
from vaarweg.onboard.assembly.destination import NoRouteError, Start, finder_of, vessel_in
from vaarweg.onboard.assembly.route_summary import RouteSummary
from vaarweg.onboard.assembly.water import least_depth_m
from vaarweg.terminal import AsJson, fail, say

USUAL_FROUDE = 0.1  # for a speed, where none is given. It does not change the route


def _size(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="METRES", help=text)


def route(
    start: Annotated[str, typer.Option("--from", metavar="LAT,LON", help="Where the route begins.")],
    goal: Annotated[str, typer.Option("--to", metavar="LAT,LON", help="Where it ends.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="A .gpx, .rtz or .geojson. A page is put beside it.")
    ],
    chart: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Once for each cell, or a folder.")
    ] = None,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A ship.toml, for its vessel and water.")
    ] = None,
    length: Annotated[float | None, _size("--length", "Of the ship. These four go before --config.")] = None,
    beam: Annotated[float | None, _size("--beam", "Its width.")] = None,
    draught: Annotated[float | None, _size("--draught", "Its depth under the water.")] = None,
    air_draught: Annotated[float | None, _size("--air-draught", "Its height above the water.")] = None,
    as_json: AsJson = False,
) -> None:
    """Find a route on a chart, through the bridges and locks that the ship can pass."""
    check_suffix(out)
    here, there = _position(start, "--from"), _position(goal, "--to")
    document, path = _document(config, chart or []), config or Path("route")
    sizes = {"length_m": length, "beam_m": beam, "draught_m": draught, "air_draught_m": air_draught}
    table = _vessel(document.get("vessel"), {key: size for key, size in sizes.items() if size is not None})
    vessel = vessel_in(table, f"{config}: vessel" if config else "the ship")
    finder = finder_of(document, path, here)
    try:
        waypoints, water = finder.route(vessel, Start(here), there)
    except NoRouteError as error:
        fail(str(error))
    frame, page = finder.origin.frame(), out.with_suffix(".html")
    summary = RouteSummary.of(Passage(vessel, waypoints, water.of(vessel)), len(waypoints), frame)
    summary.warnings += finder.warnings
    write_route(out, [frame.to_wgs84(each) for each in waypoints])
    write_page(
        page, out.stem, summary.rows(), water.charted, waypoints, vessel.air_draught_m, least_depth_m(vessel)
    )
    if as_json:
        typer.echo(summary.model_dump_json(indent=2))
    else:
        say(*(f"{label:<12} {text}" for label, text in summary.rows()), f"Wrote {out}. See {page}")


def _position(text: str, flag: str) -> Origin:
    try:
        position: Origin = TypeAdapter(Position).validate_python(text)
    except ValidationError:
        raise InputError(
            f"{flag}: {text!r:.60} should be a latitude and a longitude, as in 51.2345,4.4567."
        ) from None
    return position


def _document(config: Path | None, charts: list[Path]) -> dict[str, Any]:
    document = read(config) if config else {}
    if not isinstance(document, dict):
        raise InputError(f"{config}: should be a ship's configuration.")
    if charts:  # what the configuration gives in metres lies about its own origin, and stays
        return document | {"chart": [str(each.resolve() if config else each) for each in charts]}
    if config is None:
        raise InputError("--chart: is missing. Give a chart, or a --config that has one.")
    return document


def _vessel(configured: object, sizes: dict[str, float]) -> dict[str, object]:
    if isinstance(configured, dict):
        return configured | sizes
    if not {"length_m", "beam_m"} <= sizes.keys():
        raise InputError("the ship's size is missing. Give --length and --beam, or --config.")
    speed_mps = USUAL_FROUDE * math.sqrt(9.81 * min(max(1.0, sizes["length_m"]), 400.0))
    return {"name": "ship", "speed_mps": speed_mps, **sizes}
