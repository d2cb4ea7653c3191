"""Searches that outlive their request. A job is stored before it is acknowledged, and runs again if the server dies."""

from __future__ import annotations

import asyncio
import datetime as dt
import json
import secrets
import time
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from . import tasks
from .cluster import Cluster
from .database import Database
from .limits import KEPT_DAYS, RefusalError
from .metrics import Metrics
from .pool import Control, CrashError, NotBegunError, Pool
from .tasks import Answer, Search

_STATUS = "SELECT id, state, submitted, finished, progress, warnings, error FROM jobs"
_END = "UPDATE jobs SET state = ?, finished = ?, progress = ?, result = ?, error = ? WHERE id = ?"
_MAX_LISTED = 200


class _Ending(NamedTuple):
    """A job's last columns."""

    state: str
    finished: float
    progress: str
    result: bytes | None
    error: str | None


@dataclass
class _Live:
    """A job whose ending is not in the database yet."""

    control: Control = field(default_factory=Control)
    task: asyncio.Task[None] = field(init=False)
    ending: _Ending | None = None
    has_ended: asyncio.Event = field(default_factory=asyncio.Event)


class Jobs:
    def __init__(self, database: Database, searchers: Pool | Cluster, metrics: Metrics) -> None:
        self._database, self._searchers, self._metrics = database, searchers, metrics
        self._live: dict[str, _Live] = {}
        self.held_bytes = 0

    def __len__(self) -> int:
        return len(self._live)

    async def resume(self) -> None:
        for row in await self._database.rows(
            "SELECT id, search, request FROM jobs WHERE finished IS NULL ORDER BY rowid"
        ):
            self._start(row["id"], row["request"], Search(**json.loads(row["search"])))

    async def clear_old(self) -> None:
        await self._database.rows("DELETE FROM jobs WHERE finished < ?", time.time() - KEPT_DAYS * 24 * 3600)

    async def submit(self, body: bytes, search: Search, warnings: list[str]) -> str:
        job = secrets.token_hex(12)
        await self._database.rows(
            "INSERT INTO jobs (id, state, submitted, search, warnings, request) VALUES (?, 'queued', ?, ?, ?, ?)",
            *(job, time.time(), json.dumps(search._asdict()), json.dumps(warnings), body),
        )
        self._start(job, body, search)
        return job

    def _start(self, job: str, body: bytes, search: Search) -> None:
        live, size = _Live(), len(body)

        def forget(_: object) -> None:
            del self._live[job]
            self.held_bytes -= size
            live.has_ended.set()

        self._live[job] = live
        live.task = asyncio.create_task(self._run(job, body, search, live))
        live.task.add_done_callback(forget)
        self.held_bytes += size

    async def _run(self, job: str, body: bytes, search: Search, live: _Live) -> None:
        state, result, error = await self._searched(body, search, live.control)
        live.ending = ending = _Ending(state, time.time(), json.dumps(live.control.progress), result, error)
        live.has_ended.set()
        self._metrics.count_job(state)
        await self._database.eventually(lambda db: db.execute(_END, (*ending, job)))

    async def _searched(self, body: bytes, search: Search, control: Control) -> tuple[str, bytes | None, str | None]:
        """The job's last state, its result and its error."""

        async def attempt() -> Answer:
            return await self._searchers.run(tasks.plan, body, "job", search, threads=search.threads, control=control)

        try:
            try:
                answer = await attempt()
            except CrashError:
                # The second try waits for its turn, as a job that has not begun does.
                control.has_begun, control.progress = False, None
                answer = await attempt()
        except NotBegunError:
            return "stopped", None, None
        except RefusalError as refusal:
            return "failed", None, refusal.message
        return "stopped" if control.stop.is_set() else "done", answer.content, None

    async def stop(self, job: str) -> None:
        """Returns when the best plan so far can be fetched. A job that has not begun has none."""
        if live := self._live.get(job):
            live.control.ask_to_stop()
            await live.has_ended.wait()

    async def delete(self, job: str) -> None:
        await self.status(job)
        await self._database.rows("DELETE FROM jobs WHERE id = ?", job)
        if live := self._live.get(job):
            live.task.cancel()
            await asyncio.wait([live.task])

    async def status(self, job: str) -> dict[str, Any]:
        return self._status(await self._row(_STATUS, job))

    async def latest(self) -> list[dict[str, Any]]:
        return [self._status(row) for row in await self._rows(f"{_STATUS} ORDER BY rowid DESC LIMIT ?", _MAX_LISTED)]

    async def result(self, job: str) -> tuple[bytes, bytes]:
        """The request, and the plan's JSON."""
        row = await self._row("SELECT id, request, result FROM jobs", job)
        if row["result"] is None:
            status = await self.status(job)
            cause = f": {status['error']}" if status["error"] else ""
            raise RefusalError(409, f"the job has no plan, and its state is {status['state']}{cause}")
        return row["request"], row["result"]

    async def _row(self, selection: str, job: str) -> dict[str, Any]:
        for row in await self._rows(f"{selection} WHERE id = ?", job):
            return row
        raise RefusalError(404, f"there is no such job; results are kept for {KEPT_DAYS} days")

    async def _rows(self, statement: str, *values: Any) -> list[dict[str, Any]]:
        """As they will be once every ending is stored."""
        # A job may be stored and forgotten while the rows are being read.
        unstored = dict(self._live)
        rows = [dict(row) for row in await self._database.rows(statement, *values)]
        for row in rows:
            if (live := unstored.get(row["id"])) and live.ending:
                row |= {name: value for name, value in live.ending._asdict().items() if name in row}
        return rows

    def _status(self, row: dict[str, Any]) -> dict[str, Any]:
        status = row | {name: json.loads(row[name] or "null") for name in ("progress", "warnings")}
        status |= {name: stamp(row[name]) for name in ("submitted", "finished") if row[name]}
        if not row["finished"] and (live := self._live.get(row["id"])) and live.control.has_begun:
            status |= {"state": "running", "progress": live.control.progress}
        return status

    async def close(self) -> None:
        """Unfinished jobs stay in the database, for the next start."""
        running = [live.task for live in self._live.values()]
        for task in running:
            task.cancel()
        await asyncio.gather(*running, return_exceptions=True)


def stamp(seconds: float) -> str:
    return dt.datetime.fromtimestamp(seconds, dt.timezone.utc).isoformat(timespec="seconds")
