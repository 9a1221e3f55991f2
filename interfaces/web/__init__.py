"""The browser files that the shore's console and the wheelhouse display share, and how they are served."""

from pathlib import Path

from aiohttp import web

SHARED = Path(__file__).parent
# Stated here, because a browser refuses a module whose type the system's own table has wrong.
CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".map": "application/json",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}
FILE = r"{name:(?:[A-Za-z0-9_-]{1,60}/){0,4}[A-Za-z0-9_-][A-Za-z0-9_.-]{0,60}}"  # no way up and out


def served(address: str, *folders: Path) -> web.RouteDef:
    """Each file comes from the first folder that has it."""

    async def serve(request: web.Request) -> web.FileResponse:
        for path in (folder / request.match_info.get("name", "index.html") for folder in folders):
            if path.suffix in CONTENT_TYPES and path.is_file():
                headers = {"Content-Type": CONTENT_TYPES[path.suffix], "Cache-Control": "no-cache"}
                return web.FileResponse(path, headers=headers)
        raise web.HTTPNotFound

    return web.get(address, serve)
