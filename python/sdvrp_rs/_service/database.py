"""The SQLite file under --data, and its versions. It has its own thread, so the event loop never waits for a disk."""

from __future__ import annotations

import asyncio
import os
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from .._base.errors import InputError
from .limits import RefusalError

Result = TypeVar("Result")
FILE_NAME = "sdvrp.sqlite3"

# Each brings the schema from its position in this list to the next version. A released one is never edited.
_MIGRATIONS = [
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
    """,
]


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

    def _migrate(self, folder: Path) -> None:
        version = self._connection.execute("PRAGMA user_version").fetchone()[0]
        if version > len(_MIGRATIONS):
            raise InputError(
                f"{folder}: its database has version {version}, and this release reads up to {len(_MIGRATIONS)}"
            )
        self._connection.executescript("PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON")
        for number, script in enumerate(_MIGRATIONS[version:], version + 1):
            self._connection.executescript(f"BEGIN; {script}; PRAGMA user_version = {number}; COMMIT")

    async def transaction(self, work: Callable[[sqlite3.Connection], Result]) -> Result:
        def whole() -> Result:
            try:
                with self._connection:
                    return work(self._connection)
            except sqlite3.OperationalError as error:
                raise RefusalError(503, f"the server's database cannot be used: {error}") from None

        return await asyncio.get_running_loop().run_in_executor(self._thread, whole)

    async def rows(self, statement: str, *values: Any) -> list[sqlite3.Row]:
        return await self.transaction(lambda connection: connection.execute(statement, values).fetchall())

    def close(self) -> None:
        self._thread.shutdown()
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
