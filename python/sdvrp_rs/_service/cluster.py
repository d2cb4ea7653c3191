"""A Dask cluster in the place of a `Pool`. Progress and the wish to stop go through its scheduler."""

from __future__ import annotations

import asyncio
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from .._solvers.cluster import cancellation_test, explained
from .limits import MAX_WAITING, RefusalError
from .pool import Control, CrashError, attended, outcome_of
from .tasks import Answer, Context, Task

_POLL_SECONDS = 0.25


def _on_a_worker(name: str, roads: tuple[str, ...], task: Task, arguments: tuple[Any, ...]) -> tuple[Any, Any]:
    from distributed import Event, Variable

    progress, stop, is_cancelled = Variable(name), Event(name), cancellation_test()
    latest, reported = {}, 0.0

    def report(news: Any) -> bool:
        nonlocal latest, reported
        latest = news
        if time.monotonic() < reported + _POLL_SECONDS:
            return False
        reported = time.monotonic()
        progress.set(news)
        return bool(stop.is_set()) or is_cancelled()

    progress.set(latest)
    return outcome_of(task, Context(roads, report), arguments), latest


class Cluster:
    def __init__(self, client: Any, roads: tuple[str, ...], cores: int) -> None:
        self._client, self._roads = client, roads
        self._threads = ThreadPoolExecutor(MAX_WAITING + cores)

    async def run(self, task: Task, *arguments: Any, threads: int = 1, control: Control | None = None) -> Answer:
        control = control or Control()
        return await attended(self._threads, control, self._run, task, arguments, control)

    def _run(self, task: Task, arguments: tuple[Any, ...], control: Control) -> Answer | RefusalError:
        from distributed import Event, Variable

        name = f"sdvrp-{uuid.uuid4().hex}"
        try:
            progress, stop = Variable(name, self._client), Event(name, self._client)
            progress.set(None)
            future = self._client.submit(_Call(name, self._roads, task, arguments), key=name, pure=False)
            while not future.done() and not control.is_abandoned:
                with suppress(asyncio.TimeoutError):
                    future.exception(_POLL_SECONDS)
                if (news := progress.get()) is not None:
                    control.has_begun, control.progress = True, news or None
                if control.stop.is_set():
                    stop.set()
            if not future.done():
                future.cancel()
            progress.delete()
            stop.clear()
            result: tuple[Answer | RefusalError, Any] = future.result()
        except Exception as error:
            return CrashError(503, f"the Dask cluster failed: {explained(error, self._client)}")
        outcome, control.progress = result
        return outcome

    def close(self) -> None:
        self._threads.shutdown()


class _Call:
    """Dask would take a tuple that starts with a function for a task of its own, so the arguments travel in this."""

    def __init__(self, *arguments: Any) -> None:
        self._arguments = arguments

    def __call__(self) -> tuple[Any, Any]:
        return _on_a_worker(*self._arguments)
