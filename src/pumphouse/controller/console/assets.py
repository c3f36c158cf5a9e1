"""The pages' files. Only those found at start-up are served, so no request can name another."""

from importlib.util import find_spec
from pathlib import Path

from aiohttp import web

from pumphouse.controller.console.routes import Route, page

FOLDER = Path(__file__).parent / "static"
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def plotly_script() -> Path:
    """Found without importing plotly, which would cost the service memory."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("plotly")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


class Assets:
    def __init__(self, extension: Path | None) -> None:
        self._paths = _listing(FOLDER, "") | {"plotly.js": plotly_script()}
        if extension:
            self._paths |= _listing(extension, "extension/")

    def routes(self) -> list[Route]:
        return [
            Route("GET", "/", "viewer", page(FOLDER / "index.html"), "The console", returns="text/html"),
            Route("GET", "/static/{name:.+}", "viewer", self._serve, "A script, style sheet or image"),
        ]

    async def _serve(self, request: web.Request) -> web.StreamResponse:
        path = self._paths.get(request.match_info["name"])
        if path is None:
            raise web.HTTPNotFound
        headers = {"Content-Type": f"{MEDIA_TYPES[path.suffix]}; charset=utf-8", "Cache-Control": "no-cache"}
        return web.FileResponse(path, headers=headers)


def _listing(folder: Path, prefix: str) -> dict[str, Path]:
    paths = (path for path in folder.rglob("*") if path.suffix in MEDIA_TYPES)
    return {prefix + path.relative_to(folder).as_posix(): path for path in paths}
