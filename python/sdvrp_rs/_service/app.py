"""The application, and the server that runs it."""

from __future__ import annotations

import signal
import socket
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.routing import Route

from .._base.interface import InputError, quote
from .._core import __version__
from . import api, monitoring
from .board.web import days, drivers, live, pages, sequence
from .database import Database
from .guard import Guard, refusal_response
from .limits import SHUTDOWN_SECONDS, RefusalError
from .metrics import Metrics
from .observer import Observer, internal_failure
from .state import Service

_ROUTERS = tuple(part.router for part in (monitoring, api, days, live, sequence, drivers, pages))
_PUBLIC = ("/openapi.json", *monitoring.HEALTH_PATHS, *pages.FILES, *drivers.PATHS)


def listening_socket(host: str, port: int) -> socket.socket:
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise InputError(f"cannot listen on {host}, port {port}: {cause}; pass another --port or --host") from None
    # Without this, the body of a small answer waits some 40 ms for the caller to acknowledge its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, app: FastAPI) -> None:
        super().__init__(config)
        self._app = app

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._app.state.service.begin_shutdown()
        await super().shutdown(sockets)


def run(
    listener: socket.socket,
    token: str,
    database: Database,
    roads: tuple[str, ...],
    client: Any,
    ready: Callable[[Service], Awaitable[None]],
) -> None:
    """Serves until a signal ends it, and returns once the requests in hand have their answers."""
    metrics = Metrics()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        app.state.service = Service(database, roads, client, metrics)
        async with app.state.service.running():
            await ready(app.state.service)
            yield

    app = _application(lifespan)
    known = [route for router in (*_ROUTERS, app.router) for route in router.routes if isinstance(route, Route)]
    config = uvicorn.Config(
        Observer(Guard(app, token, _PUBLIC.__contains__), known, metrics),
        lifespan="on",
        ws="none",
        log_config=None,
        log_level="warning",
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=SHUTDOWN_SECONDS,
    )
    server = _Server(config, app)
    # Uvicorn raises the signal again when it is done. By default that would end the process with its database open.
    signal.signal(signal.SIGTERM, lambda *_: setattr(server, "should_exit", True))
    server.run([listener])


def _application(lifespan: Any) -> FastAPI:
    # FastAPI's pages of documentation would load scripts from another host.
    app = FastAPI(
        title="sdvrp", version=__version__, lifespan=lifespan, docs_url=None, redoc_url=None, redirect_slashes=False
    )
    for router in _ROUTERS:
        app.include_router(router)
    for kind in (RefusalError, InputError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _refused)
    document = app.openapi()
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    document["security"] = [{"token": []}]
    return app


async def _refused(request: Request, error: Exception) -> Response:
    response = refusal_response(request.scope["path"], _as_refusal(error))
    response.headers.update(getattr(error, "headers", None) or {})
    return response


def _as_refusal(error: Exception) -> RefusalError:
    if isinstance(error, HTTPException):
        return RefusalError(error.status_code, f"{error.detail.lower()}; /openapi.json lists the routes")
    if isinstance(error, RequestValidationError):
        fault = error.errors()[0]
        name = ".".join(map(str, fault["loc"][1:])) or fault["loc"][0]
        if fault["type"] == "missing":
            return RefusalError(422, f"{name} is missing")
        if fault["type"] == "extra_forbidden":
            return RefusalError(422, f"unknown parameter {quote(name)}")
        return RefusalError(422, f"{name} is {quote(fault['input'])}: {fault['msg'][0].lower()}{fault['msg'][1:]}")
    if isinstance(error, InputError):
        return RefusalError(422, str(error))
    return error if isinstance(error, RefusalError) else internal_failure()
