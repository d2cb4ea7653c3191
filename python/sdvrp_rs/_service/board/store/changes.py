"""Writing to the days, and waking the pages that wait for a change."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress
from sqlite3 import Connection
from typing import TypeVar

from ...database import Database
from .rows import head_row, stamp_of

Result = TypeVar("Result")
_LONGEST_WAIT_SECONDS = 20
"""Proxies commonly give up on an answer after 30."""


class Changes:
    def __init__(self, database: Database) -> None:
        self.read = database.transaction
        self._database, self._happened, self._is_closing = database, asyncio.Event(), False

    async def write(self, work: Callable[[Connection], Result], must_not_be_lost: bool = False) -> Result:
        result = await (self._database.eventually if must_not_be_lost else self._database.transaction)(work)
        self._wake()
        return result

    async def stamp_after(self, day: str, known: str) -> str:
        """The day's stamp, as soon as it is another than the `known` one, or else after a while."""
        deadline = asyncio.get_running_loop().time() + _LONGEST_WAIT_SECONDS
        while True:
            happened, left = self._happened, deadline - asyncio.get_running_loop().time()
            stamp = await self.read(lambda db: stamp_of(head_row(db, day)))
            if stamp != known or left <= 0 or self._is_closing:
                return stamp
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(happened.wait(), left)

    def close(self) -> None:
        """No page keeps the server from shutting down."""
        self._is_closing = True
        self._wake()

    def _wake(self) -> None:
        self._happened.set()
        self._happened = asyncio.Event()
