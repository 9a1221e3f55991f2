"""The console's files, and Leaflet's."""

from importlib.resources import files
from pathlib import Path

from aiohttp import web

CONSOLE = Path(__file__).parent.parent / "console"
LEAFLET = Path(str(files("xstatic.pkg.leaflet") / "data"))
# Stated here, because a browser refuses a module whose type the system's own table has wrong.
CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".map": "application/json",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}
FILE = r"{name:(?:[A-Za-z0-9_-]{1,60}/){0,4}[A-Za-z0-9_-][A-Za-z0-9_.-]{0,60}}"  # no way up and out


def routes() -> list[web.RouteDef]:
    return [_served("/", CONSOLE), _served(f"/static/{FILE}", CONSOLE), _served(f"/leaflet/{FILE}", LEAFLET)]


def _served(address: str, folder: Path) -> web.RouteDef:
    async def serve(request: web.Request) -> web.FileResponse:
        path = folder / request.match_info.get("name", "index.html")
        if path.suffix not in CONTENT_TYPES or not path.is_file():
            raise web.HTTPNotFound
        headers = {"Content-Type": CONTENT_TYPES[path.suffix], "Cache-Control": "no-cache"}
        return web.FileResponse(path, headers=headers)

    return web.get(address, serve)
