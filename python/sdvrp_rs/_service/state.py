"""What the routes share: the database, the processes and the jobs, and the room that is left among them."""

from __future__ import annotations

import asyncio
import json
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager, suppress
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request
from starlette.requests import ClientDisconnect

from .. import _core
from . import tasks
from .board.searches import Searches
from .board.sequence import Sequence
from .board.store.changes import Changes
from .board.store.days import Days
from .board.store.history import History
from .board.store.links import Links
from .board.store.reports import ReportBook
from .cluster import Cluster
from .compression import decoded
from .database import Database
from .jobs import Jobs
from .limits import MAX_BODY_BYTES, MAX_HELD_BYTES, MAX_WAITING, UPLOAD_SECONDS, RefusalError, shutting_down, too_large
from .metrics import Metrics
from .pool import Control, NotBegunError, Pool
from .tasks import Answer, Search

Result = TypeVar("Result")
_HELPERS = 2
_CLEARING_SECONDS = 3600
_HUNG_UP = 499
"""Nobody reads it."""


class Service:
    """Brief work has processes of its own, the `helpers`, so that it never waits behind a search."""

    def __init__(self, database: Database, roads: tuple[str, ...], dask_client: Any, metrics: Metrics) -> None:
        self.database, self.metrics, cores = database, metrics, _core.usable_cores()
        self.searchers, self.helpers = Pool(cores, roads), Pool(_HELPERS, roads)
        self._cluster = Cluster(dask_client, roads, cores) if dask_client else None
        self.jobs = Jobs(database, self._cluster or self.searchers, metrics)
        self.changes = Changes(database)
        self.days, self.links, self.reports = Days(self.changes), Links(self.changes), ReportBook(self.changes)
        self.history = History(self.changes)
        self.sequence = Sequence(self.days, self.history, self.helpers)
        self.searches = Searches(self.days, self.searchers)
        self._requests = self._held_bytes = 0
        self._awaited: set[Control] = set()
        """The searches that a caller is waiting for."""
        self._is_shutting_down = False
        metrics.watch("sdvrp_cores", "The cores for searches.", lambda: cores)
        metrics.watch("sdvrp_cores_busy", "Those that are in use.", lambda: self.searchers.busy_cores)
        metrics.watch("sdvrp_searches_waiting", "Searches that wait for a core.", lambda: self.searchers.waiting)
        metrics.watch("sdvrp_jobs_unfinished", "Jobs that are queued, running or unstored.", lambda: len(self.jobs))
        metrics.watch("sdvrp_results_unstored", "Results that the database has refused.", lambda: database.unstored)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        await self.jobs.resume()
        await self.searches.resume()
        await self._clear_old()
        clearing = asyncio.create_task(self._keep_clearing())
        try:
            yield
        finally:
            clearing.cancel()
            await self.jobs.close()
            await self.searches.close()
            for part in (self.searchers, self.helpers, self._cluster):
                if part:
                    await asyncio.to_thread(part.close)

    async def _clear_old(self) -> None:
        with suppress(RefusalError):
            await self.jobs.clear_old()

    async def _keep_clearing(self) -> None:
        while True:
            await asyncio.sleep(_CLEARING_SECONDS)
            await self._clear_old()

    def begin_shutdown(self) -> None:
        """Each search that a caller is waiting for ends, with its best plan so far."""
        self._is_shutting_down = True
        self.changes.close()
        for control in self._awaited:
            control.ask_to_stop()

    async def search_for_a_caller(self, body: bytes, kind: str, search: Search) -> Answer:
        if self._is_shutting_down:
            raise shutting_down()
        self._awaited.add(control := Control())
        try:
            answer = await self.searchers.run(tasks.plan, body, kind, search, threads=search.threads, control=control)
        except NotBegunError:
            raise shutting_down() from None
        finally:
            self._awaited.remove(control)
        if control.stop.is_set():
            answer.warnings.insert(0, "the server is shutting down, so this is the best plan so far")
            if kind == "vroom":
                content = json.loads(answer.content) | {"warnings": answer.warnings}
                return answer._replace(content=json.dumps(content).encode())
        return answer

    @asynccontextmanager
    async def admitted(self, request: Request, is_brief: bool = False) -> AsyncIterator[bytes]:
        """The request's body, which is read only if there is room for it. Brief work need not wait for jobs."""
        if (
            self._requests + (len(self.jobs) + len(self.searches)) * (not is_brief)
            >= MAX_WAITING + self.searchers.cores
        ):
            raise RefusalError(429, f"the queue is full, with {MAX_WAITING} requests and jobs waiting; try again later")
        chunks: list[bytes] = []
        size = 0

        async def read() -> None:
            nonlocal size
            stated = request.headers.get("content-length", "")
            self._require_room(0, int(stated) if stated.isdecimal() else 0)
            async for chunk in decoded(request.stream(), request.headers.get("content-encoding", "")):
                self._require_room(size, len(chunk))
                chunks.append(chunk)
                size, self._held_bytes = size + len(chunk), self._held_bytes + len(chunk)

        self._requests += 1
        try:
            try:
                await asyncio.wait_for(read(), UPLOAD_SECONDS)
            except asyncio.TimeoutError:
                raise RefusalError(408, f"the body did not arrive within {UPLOAD_SECONDS} s") from None
            except ClientDisconnect:
                raise RefusalError(_HUNG_UP, "the caller hung up") from None
            chunks = [b"".join(chunks)]
            yield chunks[0]
        finally:
            self._requests, self._held_bytes = self._requests - 1, self._held_bytes - size

    def _require_room(self, read: int, more: int) -> None:
        if read + more > MAX_BODY_BYTES:
            raise too_large()
        if self._held_bytes + self.jobs.held_bytes + more > MAX_HELD_BYTES:
            raise RefusalError(429, f"the queue is full, with {MAX_HELD_BYTES // 10**6} MB waiting; try again later")


async def while_connected(request: Request, work: Awaitable[Result]) -> Result:
    """Cancels the `work` if the caller hangs up. The body must have been read."""

    async def hang_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    working, watching = asyncio.ensure_future(work), asyncio.create_task(hang_up())
    try:
        await asyncio.wait([working, watching], return_when=asyncio.FIRST_COMPLETED)
    finally:
        watching.cancel()
        if working.cancel():
            await asyncio.wait([working])
    if working.cancelled():
        raise RefusalError(_HUNG_UP, "the caller hung up")
    return working.result()


async def _service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Shared = Annotated[Service, Depends(_service_of)]
