"""The files of the board's two pages. They hold no data, so they need no token."""

from __future__ import annotations

from importlib.resources import files

from fastapi import APIRouter, Request, Response

_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_OWN, _OF_THE_REPORT = files("sdvrp_rs._service.board") / "static", files("sdvrp_rs._writers") / "templates"
FILES = {
    "/": _OWN / "board.html",
    "/driver": _OWN / "driver.html",
    **{f"/static/{file.name}": file for file in _OWN.iterdir() if file.name.endswith((".css", ".js", ".svg"))},
    **{f"/static/{name}": _OF_THE_REPORT / name for name in ("report.css", "map.js")},
}
router = APIRouter(include_in_schema=False)


async def _send(request: Request) -> Response:
    file = FILES[request.scope["path"]]
    media_type = _MEDIA_TYPES[file.name.rpartition(".")[2]]
    return Response(file.read_bytes(), media_type=media_type, headers={"Content-Security-Policy": _POLICY})


for path in FILES:
    router.add_api_route(path, _send)
