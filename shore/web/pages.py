"""The console's files, and Leaflet's."""

from importlib.resources import files
from pathlib import Path

from aiohttp import web

from vaarweg.interfaces.web import FILE, SHARED, served

CONSOLE = Path(__file__).parent.parent / "console"
LEAFLET = Path(str(files("xstatic.pkg.leaflet") / "data"))


def routes() -> list[web.RouteDef]:
    return [
        served("/", CONSOLE),
        served(f"/static/{FILE}", CONSOLE, SHARED),
        served(f"/leaflet/{FILE}", LEAFLET),
    ]
