"""`vaarweg inspect`."""

from pathlib import Path
from typing import Annotated

import typer

from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, ChartSettings
from vaarweg.interfaces.charts import ChartContents, inspect_chart, is_chart, read_chart, whole_of
from vaarweg.interfaces.drawing.page import flattened, for_drawing, write_page
from vaarweg.interfaces.nmea.inspection import LogContents, inspect_log
from vaarweg.interfaces.routes import RouteContents, inspect_route, is_route, read_route
from vaarweg.nautical.frames import LocalFrame
from vaarweg.terminal import AsJson, say

CRS_HELP = "The coordinate system of a chart that states none, such as EPSG:28992."


def inspect(
    file: Annotated[Path, typer.Argument(help="A route, a chart, or a log of NMEA 0183 sentences.")],
    as_json: AsJson = False,
    crs: Annotated[str | None, typer.Option(help=CRS_HELP)] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Draw the chart or route in a page here.")
    ] = None,
) -> None:
    """Show what a route, a chart or a sensor log holds, and what was skipped and why."""
    contents = _contents(file, crs)
    if out:
        say(f"See {_draw(file, crs, contents, out)}", err=True)
    if as_json:
        typer.echo(contents.model_dump_json(indent=2))
    elif isinstance(contents, LogContents):
        say(str(file), *_log_lines(contents))
    else:
        say(str(file), *(f"{label:<25} {text}" for label, text in contents.rows().items()))
        if isinstance(contents, RouteContents):
            say(*(f"Warning: {warning}" for warning in contents.warnings))


def _contents(file: Path, crs: str | None) -> ChartContents | RouteContents | LogContents:
    if is_chart(file):
        return inspect_chart(file, crs)
    contents = inspect_route(file) if is_route(file) else inspect_log(file)
    if crs is not None:
        raise InputError(f"{file}: is not a chart, and --crs is for charts only. Leave it out.")
    return contents


def _draw(
    file: Path, crs: str | None, contents: ChartContents | RouteContents | LogContents, out: Path
) -> Path:
    if isinstance(contents, LogContents):
        raise InputError(
            f"{file}: is a log, and --out draws charts and routes. For a log, see `vaarweg shadow`."
        )
    page, rows = out / "report.html", list(contents.rows().items())
    if isinstance(contents, RouteContents):
        places = [(each.lat_deg, each.lon_deg) for each in read_route(file).waypoints]
        write_page(page, file.name, rows, Charted(), flattened(places))
    else:
        chart = read_chart(ChartSettings(file=str(file), crs=crs), Path())
        write_page(page, file.name, rows, whole_of([for_drawing(chart)], LocalFrame(*chart.middle)).charted())
    return page


def _log_lines(contents: LogContents) -> list[str]:
    rows = {
        "Lines": contents.lines,
        "Ships on AIS": contents.ships,
        **({"Buoys and beacons on AIS": contents.aids} if contents.aids else {}),
        "Radar targets": contents.radar_targets,
        "Own fixes": contents.own_fixes,
        "Own headings": contents.own_headings,
        "Sentences of other kinds": contents.unused,
        **{f"  {kind}": count for kind, count in contents.unused_kinds.items()},
        **({"Fields not used": sum(contents.unused_fields.values())} if contents.unused_fields else {}),
        **{f"  {what}": count for what, count in contents.unused_fields.items()},
        "Skipped": sum(contents.skipped.values()),
        **{f"  {reason}": count for reason, count in contents.skipped.items()},
    }
    width = max(26, *map(len, rows))
    return [f"{label:<{width}}{count:>9}" for label, count in rows.items()]
