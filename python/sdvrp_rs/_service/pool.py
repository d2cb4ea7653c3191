"""Processes that perform tasks. A task that crashes or does not stop takes only its own process with it."""

from __future__ import annotations

import asyncio
import gc
import multiprocessing
import signal
import threading
import time
from collections import deque
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from .limits import MAX_SECONDS, RefusalError
from .log import log_failure
from .tasks import Answer, Context, Task, perform

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.0
"""For a task that nobody waits for any more to stop by itself."""
_OVERRUN_SECONDS = 600
_STOP = "stop"
_COLLECTION_THRESHOLDS, _COLLECTIONS_BEFORE_A_FULL_ONE, _IDLE_SECONDS = (10_000, 10, 50), 5, 1.0
"""With a large day in memory, a full collection of garbage takes as long as an edit. So it waits for a pause."""


class CrashError(RefusalError):
    pass


class NotBegunError(RefusalError):
    """A task was stopped while it waited for its turn, so it has no result."""

    def __init__(self) -> None:
        super().__init__(503, "it was stopped before its turn came")


@dataclass(eq=False)
class Control:
    """What a task's caller and the thread that attends to it share."""

    stop: threading.Event = field(default_factory=threading.Event)
    has_begun: bool = False
    is_abandoned: bool = False
    progress: Any = None
    on_stop: Callable[[], None] | None = None
    """Wakes the task while it waits for its turn."""

    def ask_to_stop(self) -> None:
        self.stop.set()
        if self.on_stop:
            self.on_stop()


def outcome_of(task: Task, context: Context, arguments: tuple[Any, ...]) -> Answer | RefusalError:
    try:
        return perform(task, context, *arguments)
    except (EOFError, ConnectionError):
        raise
    except BaseException as error:  # A panic in the core is no Exception.
        log_failure(f"the task {task.__name__}", error)
        return RefusalError(500, "the solver failed; the server's log says where")


async def attended(threads: ThreadPoolExecutor, control: Control, function: Any, *arguments: Any) -> Answer:
    """Runs a blocking `function` that looks after a task. If the caller is cancelled, it ends the task first."""
    pending = asyncio.get_running_loop().run_in_executor(threads, function, *arguments)
    try:
        outcome: Answer | RefusalError = await asyncio.shield(pending)
    except asyncio.CancelledError:
        control.is_abandoned = True
        control.stop.set()
        await pending
        raise
    if isinstance(outcome, RefusalError):
        raise outcome
    return outcome


def _work(pipe: Any, roads: tuple[str, ...]) -> None:
    """A process ends when its pipe closes, so a signal to the whole group reaches it only through the server."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)

    def report(progress: Any) -> bool:
        pipe.send(("progress", progress))
        return bool(pipe.poll())

    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    with suppress(EOFError, OSError):
        while True:
            if gc.get_count()[-1] >= _COLLECTIONS_BEFORE_A_FULL_ONE and not pipe.poll(_IDLE_SECONDS):
                gc.collect()
            if (message := pipe.recv()) != _STOP:
                pipe.send(("outcome", outcome_of(message[0], Context(roads, report), message[1])))
                del message


class _Worker:
    def __init__(self, roads: tuple[str, ...]) -> None:
        spawning = multiprocessing.get_context("spawn")
        self._pipe, other_end = spawning.Pipe()
        self.process = spawning.Process(target=_work, args=(other_end, roads))
        self.process.start()
        other_end.close()

    def run(self, task: Task, arguments: tuple[Any, ...], control: Control) -> Answer | RefusalError:
        deadline, is_told = time.monotonic() + MAX_SECONDS + _OVERRUN_SECONDS, False
        with suppress(EOFError, OSError):
            self._pipe.send((task, arguments))
            while time.monotonic() < deadline:
                if control.stop.is_set() and not is_told:
                    self._pipe.send(_STOP)
                    is_told = True
                if control.is_abandoned:
                    deadline = min(deadline, time.monotonic() + _GRACE_SECONDS)
                if self._pipe.poll(_POLL_SECONDS):
                    kind, content = self._pipe.recv()
                    if kind == "outcome":
                        outcome: Answer | RefusalError = content
                        return outcome
                    control.progress = content
        self.kill()
        return CrashError(503, "the process that worked on it ended, perhaps for lack of memory")

    def kill(self) -> None:
        self.process.kill()
        self.process.join()


class Pool:
    """Tasks take their turns in order, each for as many cores as it has threads."""

    def __init__(self, cores: int, roads: tuple[str, ...]) -> None:
        self.cores = self._free = cores
        self._roads = roads
        self._idle = [_Worker(roads) for _ in range(min(cores, 2))]
        self._waiting: deque[object] = deque()
        self._changed = asyncio.Event()
        self._threads = ThreadPoolExecutor(cores)

    @property
    def busy_cores(self) -> int:
        return self.cores - self._free

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def has_room_for(self, threads: int) -> bool:
        return not self._waiting and self._free >= min(threads, self.cores)

    async def run(self, task: Task, *arguments: Any, threads: int = 1, control: Control | None = None) -> Answer:
        control = control or Control()
        async with self._turn(min(threads, self.cores), control):
            control.has_begun = True
            return await attended(self._threads, control, self._run, task, arguments, control)

    def _run(self, task: Task, arguments: tuple[Any, ...], control: Control) -> Answer | RefusalError:
        worker = self._idle_worker() or _Worker(self._roads)
        outcome = worker.run(task, arguments, control)
        self._idle.append(worker)
        return outcome

    def _idle_worker(self) -> _Worker | None:
        with suppress(IndexError):
            while not (worker := self._idle.pop()).process.is_alive():
                pass
            return worker
        return None

    @asynccontextmanager
    async def _turn(self, cores: int, control: Control) -> AsyncIterator[None]:
        self._waiting.append(ticket := object())
        control.on_stop = self._changed.set
        try:
            while not control.stop.is_set() and (self._waiting[0] is not ticket or self._free < cores):
                self._changed.clear()
                await self._changed.wait()
            if control.stop.is_set():
                raise NotBegunError
        finally:
            self._waiting.remove(ticket)
            self._changed.set()
        self._free -= cores
        try:
            yield
        finally:
            self._free += cores
            self._changed.set()

    def close(self) -> None:
        self._threads.shutdown()
        for worker in self._idle:
            worker.kill()
