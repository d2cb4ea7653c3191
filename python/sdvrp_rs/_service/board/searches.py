"""The searches of the board's days. Like a job, one is stored before it starts, and runs again if the server dies."""

from __future__ import annotations

import asyncio
from typing import Any

from ..limits import RefusalError
from ..pool import Control, Pool
from . import tasks
from .days import Days
from .records import Searching


class Searches:
    def __init__(self, days: Days, searchers: Pool) -> None:
        self._days, self._searchers = days, searchers
        self._live: dict[str, tuple[asyncio.Task[None], Control]] = {}

    def __len__(self) -> int:
        return len(self._live)

    async def resume(self) -> None:
        for row in await self._days.unfinished_searches():
            self._start(row["id"], Searching.model_validate_json(row["search"]))

    async def begin(self, day: str, request: Searching) -> None:
        await self._days.begin_search(day, request.revision, request.model_dump_json())
        self._start(day, request)

    def _start(self, day: str, request: Searching) -> None:
        control = Control()
        self._live[day] = asyncio.create_task(self._run(day, request, control)), control

    async def _run(self, day: str, request: Searching, control: Control) -> None:
        cores = self._searchers.cores
        try:
            head = await self._days.head(day)
            answer = await self._searchers.run(tasks.search, head, request, cores, threads=cores, control=control)
            await self._days.end_search(day, answer.content, is_proposed=request.kind == "news")
        except RefusalError as refusal:
            await self._days.give_up_search(day, refusal.message)
        finally:
            self._live.pop(day, None)

    def progress(self, day: str) -> dict[str, Any]:
        live = self._live.get(day)
        return {"is_searching": bool(live), "progress": live and live[1].progress}

    async def stop(self, day: str) -> None:
        """Returns when the best plan so far is stored. A search that has not begun has none."""
        if live := self._live.get(day):
            task, control = live
            control.stop.set()
            if not control.has_begun:
                task.cancel()
            await asyncio.wait([task])
            if task.cancelled():
                self._live.pop(day, None)
                await self._days.give_up_search(day, None)

    async def close(self) -> None:
        running = [task for task, _ in self._live.values()]
        for task in running:
            task.cancel()
        await asyncio.gather(*running, return_exceptions=True)
