"""The SQLite file under --data, and its versions. It has its own thread, so the event loop never waits for a disk."""

from __future__ import annotations

import asyncio
import os
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from .._base.interface import InputError
from .board.store.upgrade import to_schema_3
from .limits import RefusalError
from .log import logger

Result = TypeVar("Result")
FILE_NAME = "sdvrp.sqlite3"
_LOCK_WAIT_MS = 5000
_RETRY_SECONDS = 0.5

# Each brings the schema from its position in this list to the next version. A released one is never edited.
_MIGRATIONS: list[str | Callable[[sqlite3.Connection], None]] = [
    """
    CREATE TABLE jobs (
        id TEXT PRIMARY KEY,
        state TEXT NOT NULL,
        submitted REAL NOT NULL,
        finished REAL,
        search TEXT NOT NULL,
        progress TEXT,
        warnings TEXT NOT NULL,
        error TEXT,
        request BLOB NOT NULL,
        result BLOB
    );
    CREATE TABLE days (
        id TEXT PRIMARY KEY,
        changed REAL NOT NULL,
        revision INTEGER NOT NULL,
        head INTEGER NOT NULL,
        search TEXT,
        failure TEXT
    );
    CREATE TABLE files (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        day TEXT NOT NULL REFERENCES days ON DELETE CASCADE,
        name TEXT NOT NULL,
        content BLOB NOT NULL
    );
    CREATE TABLE versions (
        day TEXT NOT NULL REFERENCES days ON DELETE CASCADE,
        number INTEGER NOT NULL,
        is_proposed INTEGER NOT NULL,
        file INTEGER NOT NULL,
        label TEXT NOT NULL,
        amendments TEXT NOT NULL,
        notes TEXT NOT NULL,
        visits TEXT NOT NULL,
        plan BLOB,
        PRIMARY KEY (day, number)
    );
    CREATE TABLE links (
        key TEXT PRIMARY KEY,
        day TEXT NOT NULL REFERENCES days ON DELETE CASCADE,
        vehicle TEXT NOT NULL,
        UNIQUE (day, vehicle)
    );
    CREATE TABLE reports (
        day TEXT NOT NULL REFERENCES days ON DELETE CASCADE,
        vehicle TEXT NOT NULL,
        customer TEXT NOT NULL,
        occurrence INTEGER NOT NULL,
        time REAL NOT NULL,
        PRIMARY KEY (day, vehicle, customer, occurrence)
    );
    """,
    """
    ALTER TABLE reports RENAME TO times_done;
    CREATE TABLE reports (
        day TEXT NOT NULL REFERENCES days ON DELETE CASCADE,
        vehicle TEXT NOT NULL,
        customer TEXT NOT NULL,
        occurrence INTEGER NOT NULL,
        time REAL,
        outcome TEXT NOT NULL,
        delivery REAL,
        pickup REAL,
        note TEXT,
        PRIMARY KEY (day, vehicle, customer, occurrence)
    );
    INSERT INTO reports SELECT *, 'done', NULL, NULL, NULL FROM times_done;
    DROP TABLE times_done;
    """,
    to_schema_3,
]


class UnavailableError(RefusalError):
    """The database is locked by another program, or its disk is full."""


class Database:
    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock = _locked(folder)
            os.close(os.open(folder / FILE_NAME, os.O_CREAT | os.O_RDWR, 0o600))
            self._connection = sqlite3.connect(folder / FILE_NAME, check_same_thread=False)
            self._connection.row_factory = sqlite3.Row
            self._migrate(folder)
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"{folder}: cannot keep data there: {getattr(error, 'strerror', None) or error}") from None
        self._thread = ThreadPoolExecutor(1)
        self.unstored = 0
        """How many results are kept in memory until they can be stored."""

    def _migrate(self, folder: Path) -> None:
        version = self._connection.execute("PRAGMA user_version").fetchone()[0]
        if version > len(_MIGRATIONS):
            raise InputError(
                f"{folder}: its database has version {version}, and this release reads up to {len(_MIGRATIONS)}"
            )
        self._connection.executescript("PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON")
        for number, step in enumerate(_MIGRATIONS[version:], version + 1):
            if isinstance(step, str):
                self._connection.executescript(f"BEGIN; {step}; PRAGMA user_version = {number}; COMMIT")
                continue
            with self._connection:
                self._connection.execute("BEGIN")
                step(self._connection)
                self._connection.execute(f"PRAGMA user_version = {number}")

    async def transaction(self, work: Callable[[sqlite3.Connection], Result]) -> Result:
        return await self._attempt(work, _LOCK_WAIT_MS)

    async def _attempt(self, work: Callable[[sqlite3.Connection], Result], lock_wait_ms: int) -> Result:
        def whole() -> Result:
            try:
                self._connection.execute(f"PRAGMA busy_timeout = {lock_wait_ms}")
                with self._connection:
                    return work(self._connection)
            except sqlite3.OperationalError as error:
                raise UnavailableError(503, f"the server's database cannot be used: {error}") from None

        return await asyncio.get_running_loop().run_in_executor(self._thread, whole)

    async def eventually(self, work: Callable[[sqlite3.Connection], Result]) -> Result:
        """For what must not be lost: it outlasts a lock or a full disk. If it is cancelled, it tries once more.

        No try waits for a lock, since that would hold up every read behind it.
        """
        try:
            return await asyncio.shield(self._attempt(work, 0))
        except UnavailableError as error:
            logger.warning("%s; a result is kept in memory until it can be stored", error.message)
        self.unstored += 1
        try:
            while True:
                await self._pause_or_try_last(work)
                with suppress(UnavailableError):
                    result = await asyncio.shield(self._attempt(work, 0))
                    logger.warning("the database has taken a result that was kept in memory")
                    return result
        finally:
            self.unstored -= 1

    async def _pause_or_try_last(self, work: Callable[[sqlite3.Connection], object]) -> None:
        try:
            await asyncio.sleep(_RETRY_SECONDS)
        except asyncio.CancelledError:
            with suppress(RefusalError):
                await self._attempt(work, 0)
            raise

    async def rows(self, statement: str, *values: Any) -> list[sqlite3.Row]:
        return await self.transaction(lambda connection: connection.execute(statement, values).fetchall())

    def close(self) -> None:
        self._thread.shutdown()
        try:
            # Closing does the same, but not while another program has the database open.
            self._connection.execute(f"PRAGMA busy_timeout = {_LOCK_WAIT_MS}")
            _, logged, moved = self._connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
            is_whole = logged == moved
        except sqlite3.Error:
            is_whole = False
        if not is_whole:
            logger.warning("some of the data is still in %s-wal; keep that file with the database", FILE_NAME)
        self._connection.close()
        self._lock.close()


def _locked(folder: Path) -> sqlite3.Connection:
    """Two servers would each run the other's jobs. SQLite's lock works on every system, and ends with its process."""
    lock = sqlite3.connect(folder / "lock", timeout=2, check_same_thread=False)
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError:
        lock.close()
        raise InputError(f"{folder}: another server keeps its data there; pass --data with another folder") from None
    return lock
