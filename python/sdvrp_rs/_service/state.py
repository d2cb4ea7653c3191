"""What the routes share: the database, the processes and the jobs, and the room that is left among them."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager, suppress
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request
from starlette.requests import ClientDisconnect

from .. import _core
from .board.days import Days
from .board.searches import Searches
from .cluster import Cluster
from .database import Database
from .jobs import Jobs
from .limits import MAX_BODY_BYTES, MAX_HELD_BYTES, MAX_WAITING, UPLOAD_SECONDS, RefusalError
from .pool import Pool

Result = TypeVar("Result")
_HELPERS = 2
_CLEARING_SECONDS = 3600
_HUNG_UP = 499
"""Nobody reads it."""


class Service:
    """Brief work has processes of its own, the `helpers`, so that it never waits behind a search."""

    def __init__(self, database: Database, roads: tuple[str, ...], dask_client: Any) -> None:
        self.database, cores = database, _core.usable_cores()
        self.searchers, self.helpers = Pool(cores, roads), Pool(_HELPERS, roads)
        self._cluster = Cluster(dask_client, roads, cores) if dask_client else None
        self.jobs = Jobs(database, self._cluster or self.searchers)
        self.days = Days(database)
        self.searches = Searches(self.days, self.searchers)
        self._requests = self._held_bytes = 0

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        await self.jobs.clear_old()
        await self.jobs.resume()
        await self.searches.resume()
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

    async def _keep_clearing(self) -> None:
        while True:
            await asyncio.sleep(_CLEARING_SECONDS)
            with suppress(RefusalError):
                await self.jobs.clear_old()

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
            async for chunk in request.stream():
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
            raise RefusalError(413, f"the body is larger than the limit of {MAX_BODY_BYTES // 10**6} MB")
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
