"""The outermost layer: each request gets an answer in JSON whatever goes wrong, a line in the log, and its count."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Sequence

from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .guard import refusal_response
from .limits import RefusalError, shutting_down
from .log import log_failure, logger
from .metrics import Metrics

_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


def internal_failure() -> RefusalError:
    return RefusalError(500, "the server failed; its log says where")


class Observer:
    """A request is known by the pattern of its route, since its own path and query could hold anything."""

    def __init__(self, app: ASGIApp, routes: Sequence[Route], metrics: Metrics) -> None:
        self._app, self._routes, self._metrics = app, routes, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        began, status, sent_bytes = time.perf_counter(), 0, 0
        method = scope["method"] if scope["method"] in _METHODS else "OTHER"
        route = next((route.path for route in self._routes if route.path_regex.match(scope["path"])), "(unknown)")

        async def send_and_note(message: Message) -> None:
            nonlocal status, sent_bytes
            status, sent_bytes = message.get("status", status), sent_bytes + len(message.get("body", b""))
            await send(message)

        refusal = None
        try:
            await self._app(scope, receive, send_and_note)
        except asyncio.CancelledError:
            # Only the end of a shutdown's patience cancels a request.
            refusal = shutting_down()
        except Exception as error:
            log_failure(f"{method} {route}", error)
            refusal = internal_failure()
        if refusal and not status:
            await refusal_response(scope["path"], refusal)(scope, receive, send_and_note)
        seconds = time.perf_counter() - began
        self._metrics.count_request(method, route, status, seconds)
        logger.info("%s %s %d %.3f s %d bytes", method, route, status, seconds, sent_bytes)
