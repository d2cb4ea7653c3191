"""What every request passes before a route sees it, and the shape of every refusal."""

from __future__ import annotations

import hmac
import json
from collections.abc import Callable
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .limits import FieldError, RefusalError

_HEADERS = {"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}
_HEADERS_BY_STATUS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}, 503: {"Retry-After": "5"}}
# By our status: vroom-express's, and VROOM's code.
_AS_VROOM = {413: (413, 4), 422: (400, 2), 500: (500, 1), 502: (500, 3)}


def refusal_response(path: str, refusal: RefusalError) -> Response:
    status, content = refusal.status, dict[str, object](error=refusal.message)
    if isinstance(refusal, FieldError):
        content["entry"] = refusal.entry
    if path.startswith("/vroom"):
        status, content["code"] = _AS_VROOM.get(status, (status, 1 if status >= 429 else 2))
    return Response(json.dumps(content), status, _HEADERS_BY_STATUS.get(status), "application/json")


def presented_token(headers: Headers) -> list[str]:
    """The whole header, as openrouteservice's client sends its key, and what follows "Bearer"."""
    whole = headers.get("authorization", "")
    scheme, _, rest = whole.partition(" ")
    return [whole, rest.strip()] if scheme.lower() == "bearer" else [whole]


class Guard:
    """A path needs the token unless it `is_public`, so a new route is closed by default."""

    def __init__(self, app: ASGIApp, token: str, is_public: Callable[[str], bool]) -> None:
        self._app, self._token, self._is_public = app, token.encode(), is_public

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        refusal = None if scope["type"] == "lifespan" else self._refusal(scope["path"], Headers(scope=scope))
        await (refusal_response(scope["path"], refusal) if refusal else self._app)(scope, receive, send_with_headers)

    def _refusal(self, path: str, headers: Headers) -> RefusalError | None:
        if "origin" in headers and _host_of(headers["origin"]) != headers.get("host", "?").lower():
            return RefusalError(403, "requests from pages of another origin are not allowed")
        matches = [hmac.compare_digest(token.encode("latin-1"), self._token) for token in presented_token(headers)]
        if not any(matches) and not self._is_public(path):
            return RefusalError(401, "send the server's token in the header Authorization: Bearer TOKEN")
        return None


def _host_of(origin: str) -> str | None:
    try:
        return urlsplit(origin).netloc.lower()
    except ValueError:
        return None
