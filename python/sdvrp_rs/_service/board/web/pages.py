"""The files of the board's two pages, and the background of its map. The files hold no data, so they need no token."""

from __future__ import annotations

from importlib.resources import files
from typing import Annotated, Any

from fastapi import Query, Request, Response

from ...state import Shared
from ..screens import basemap
from .common import board_router, run

_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_OWN, _LEAFLET = files("sdvrp_rs._service.board") / "static", files("xstatic.pkg.leaflet") / "data"
FILES = {
    "/": _OWN / "board.html",
    "/driver": _OWN / "driver.html",
    # A service worker may serve only the pages that lie beside it.
    "/offline.js": _OWN / "offline.js",
    **{f"/static/{file.name}": file for file in _OWN.iterdir() if file.name.endswith((".css", ".js", ".svg"))},
    **{f"/static/{name}": _LEAFLET / name for name in ("leaflet.js", "leaflet.css")},
}
router = board_router()


async def _send(request: Request) -> Response:
    file = FILES[request.scope["path"]]
    media_type = _MEDIA_TYPES[file.name.rpartition(".")[2]]
    return Response(file.read_bytes(), media_type=media_type, headers={"Content-Security-Policy": _POLICY})


for path in FILES:
    router.add_api_route(path, _send, include_in_schema=False)


@router.get("/api/map", responses={200: {"content": {"application/json": {}}}})
async def show_background(service: Shared, request: Request, area: Annotated[basemap.Area, Query()]) -> Any:
    """The streets, their names and the waters of the server's extract in an area, as GeoJSON."""
    async with service.admitted(request, is_brief=True):
        return Response(await run(service, basemap.background, area), media_type="application/json")
