"""`sdvrp serve`: the planning board and the routing service."""

from __future__ import annotations

import os
import re
import secrets
import threading
import webbrowser
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlencode

import click

from .._base.errors import InputError, located
from .._readers import files
from .._readers.options import OPTIONS
from .._solvers.cluster import connected
from .terminal import say

_LOOPBACK = "127.0.0.1"


@click.command()
@click.argument("file", required=False)
@click.option("--host", default=_LOOPBACK, metavar="ADDRESS", help="Where to listen; this machine alone by default.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, metavar="N", help="8000, or 0 for any free one.")
@click.option("--data", metavar="FOLDER", help="Where days and jobs are kept; your own data folder by default.")
@click.option("--no-browser", is_flag=True, help="Opens no browser.")
@click.option("--roads", multiple=True, metavar="[PROFILE=]FILE|URL", help=OPTIONS["roads"].help)
@click.option("--scheduler", metavar="ADDRESS", help="Runs jobs on the Dask cluster with this scheduler.")
@click.option(
    "--log-level",
    type=click.Choice(["info", "warning", "error"]),
    default="info",
    help="With info, the default, each request gets a line on stderr.",
)
def serve(
    file: str | None,
    host: str,
    port: int,
    data: str | None,
    no_browser: bool,
    roads: tuple[str, ...],
    scheduler: str | None,
    log_level: str,
) -> None:
    """Opens the planning board, with FILE if there is one, and answers requests over HTTP, VROOM's too.

    Its token is SDVRP_TOKEN, or else a random one that it prints.
    """
    if not all(map(find_spec, ("fastapi", "uvicorn", "platformdirs", "prometheus_client", "xstatic"))):
        raise InputError("the service needs the 'serve' extra: install the package again with [serve] after its name")
    from platformdirs import user_data_path

    from .._service import app, log
    from .._service.database import Database
    from .._service.state import Service

    chosen = os.environ.pop("SDVRP_TOKEN", "").strip()
    if not re.fullmatch("[ -~]*", chosen):
        raise InputError("SDVRP_TOKEN may hold only ASCII letters, digits and punctuation")
    with located(file):
        content = files.read_bytes(file) if file else b""
    token, roads = chosen or secrets.token_urlsafe(24), _prepared(roads) if roads else ()
    folder = Path(data) if data else user_data_path("sdvrp_rs", appauthor=False)
    with (
        app.listening_socket(host, port) as listener,
        closing(Database(folder)) as database,
        connected(scheduler) as client,
    ):
        bound, port = listener.getsockname()[:2]
        if not bound.startswith(("127.", "::1")):
            say("warning: other machines can reach the server, and plain HTTP hides nothing; see docs/service.md")

        async def ready(service: Service) -> None:
            name = {"0.0.0.0": _LOOPBACK, "::": "[::1]"}.get(bound, f"[{bound}]" if ":" in bound else bound)
            day = {"day": await service.sequence.go_on_with((Path(file).name, content))} if file else {}
            # What follows # is never sent to a server, so it is in no proxy's log.
            board = f"http://{name}:{port}/#{urlencode(day | {'token': token})}"
            click.echo(f"Serving at http://{name}:{port}, with data in {folder}")
            click.echo("The token is that of SDVRP_TOKEN." if chosen else f"Token: {token}\nThe board: {board}")
            if not no_browser:
                threading.Thread(target=webbrowser.open, args=[board], daemon=True).start()

        log.to_stderr(log_level)
        app.run(listener, token, database, roads, client, ready)


def _prepared(roads: tuple[str, ...]) -> tuple[str, ...]:
    """An extract's first graph can take minutes, and a bad one should stop the server now, not each request."""
    from .._roads.sources import Sources

    sources = Sources(roads)
    for source, profile in sources.routings():
        source.router(profile)
    return sources.as_options()
