"""Searches that outlive their request. A job is stored before it is acknowledged, and runs again if the server dies."""

from __future__ import annotations

import asyncio
import datetime as dt
import json
import secrets
import sqlite3
import time
from typing import Any, NamedTuple

from . import tasks
from .cluster import Cluster
from .database import Database
from .limits import KEPT_DAYS, RefusalError
from .pool import Control, CrashError, Pool
from .tasks import Answer, Search

_STATUS = "SELECT id, state, submitted, finished, progress, warnings, error FROM jobs"
_MAX_LISTED = 200


class _Live(NamedTuple):
    task: asyncio.Task[None]
    control: Control


class Jobs:
    def __init__(self, database: Database, searchers: Pool | Cluster) -> None:
        self._database, self._searchers = database, searchers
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
        control, size = Control(), len(body)

        def forget(_: object) -> None:
            del self._live[job]
            self.held_bytes -= size

        self._live[job] = _Live(asyncio.create_task(self._run(job, body, search, control)), control)
        self._live[job].task.add_done_callback(forget)
        self.held_bytes += size

    async def _run(self, job: str, body: bytes, search: Search, control: Control) -> None:
        async def attempt() -> Answer:
            return await self._searchers.run(tasks.plan, body, "job", search, threads=search.threads, control=control)

        try:
            try:
                answer = await attempt()
            except CrashError:
                # The second try waits for its turn, as a job that has not begun does.
                control.has_begun, control.progress = False, None
                answer = await attempt()
        except RefusalError as refusal:
            await self._finish(job, "failed", control, error=refusal.message)
        else:
            await self._finish(job, "stopped" if control.stop.is_set() else "done", control, answer.content)

    async def _finish(
        self, job: str, state: str, control: Control, result: bytes | None = None, error: str | None = None
    ) -> None:
        await self._database.rows(
            "UPDATE jobs SET state = ?, finished = ?, progress = ?, result = ?, error = ? "
            "WHERE id = ? AND finished IS NULL",
            *(state, time.time(), json.dumps(control.progress), result, error, job),
        )

    async def stop(self, job: str) -> None:
        """Returns when the best plan so far is stored. A job that has not begun has none."""
        if live := self._live.get(job):
            live.control.stop.set()
            if not live.control.has_begun:
                live.task.cancel()
            await asyncio.wait([live.task])
            if live.task.cancelled():
                await self._finish(job, "stopped", live.control)

    async def delete(self, job: str) -> None:
        await self.status(job)
        await self._database.rows("DELETE FROM jobs WHERE id = ?", job)
        if live := self._live.get(job):
            live.task.cancel()
            await asyncio.wait([live.task])

    async def status(self, job: str) -> dict[str, Any]:
        return self._status(await self._row(f"{_STATUS} WHERE id = ?", job))

    async def latest(self) -> list[dict[str, Any]]:
        rows = await self._database.rows(f"{_STATUS} ORDER BY rowid DESC LIMIT ?", _MAX_LISTED)
        return [self._status(row) for row in rows]

    async def result(self, job: str) -> tuple[bytes, bytes]:
        """The request, and the plan's JSON."""
        row = await self._row("SELECT request, result FROM jobs WHERE id = ?", job)
        if row["result"] is None:
            status = await self.status(job)
            cause = f": {status['error']}" if status["error"] else ""
            raise RefusalError(409, f"the job has no plan, and its state is {status['state']}{cause}")
        return row["request"], row["result"]

    async def _row(self, statement: str, job: str) -> sqlite3.Row:
        for row in await self._database.rows(statement, job):
            return row
        raise RefusalError(404, f"there is no such job; results are kept for {KEPT_DAYS} days")

    def _status(self, row: sqlite3.Row) -> dict[str, Any]:
        status = dict(row) | {name: json.loads(row[name] or "null") for name in ("progress", "warnings")}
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
