"""The searches of the board's days. Like a job, one is stored before it starts, and runs again if the server dies."""

from __future__ import annotations

import asyncio
from typing import Any, NamedTuple

from ..limits import RefusalError
from ..pool import Control, NotBegunError, Pool
from .forms import Searching
from .store.days import Days
from .work import tasks

_STORING_SECONDS = 5


class _Live(NamedTuple):
    task: asyncio.Task[None]
    control: Control
    has_ended: asyncio.Event
    """Set when the search is over, although its plan may not be stored yet."""


class Searches:
    def __init__(self, days: Days, searchers: Pool) -> None:
        self._days, self._searchers = days, searchers
        self._live: dict[str, _Live] = {}

    def __len__(self) -> int:
        return len(self._live)

    async def resume(self) -> None:
        for row in await self._days.unfinished_searches():
            self._start(row["id"], Searching.model_validate_json(row["search"]))

    async def begin(self, day: str, request: Searching) -> None:
        await self._days.begin_search(day, request.revision, request.model_dump_json())
        self._start(day, request)

    def _start(self, day: str, request: Searching) -> None:
        control, has_ended = Control(), asyncio.Event()
        self._live[day] = _Live(asyncio.create_task(self._run(day, request, control, has_ended)), control, has_ended)

    async def _run(self, day: str, request: Searching, control: Control, has_ended: asyncio.Event) -> None:
        cores = self._searchers.cores
        try:
            try:
                head = await self._days.head(day)
                answer = await self._searchers.run(tasks.search, head, request, cores, threads=cores, control=control)
            finally:
                has_ended.set()
            await self._days.end_search(day, answer.content, head.reports, is_proposed=request.kind == "news")
        except RefusalError as refusal:
            await self._days.give_up_search(day, None if isinstance(refusal, NotBegunError) else refusal.message)
        finally:
            self._live.pop(day, None)

    def progress(self, day: str) -> dict[str, Any]:
        live = self._live.get(day)
        return {"is_searching": bool(live), "progress": live.control.progress if live else None}

    async def stop(self, day: str) -> None:
        """Returns when the best plan so far is stored. A search that has not begun has none."""
        if live := self._live.get(day):
            live.control.ask_to_stop()
            await live.has_ended.wait()
            await asyncio.wait([live.task], timeout=_STORING_SECONDS)
            if not live.task.done():
                raise RefusalError(503, "the search has stopped, and its plan is kept until the database can take it")

    async def close(self) -> None:
        running = [live.task for live in self._live.values()]
        for task in running:
            task.cancel()
        await asyncio.gather(*running, return_exceptions=True)
