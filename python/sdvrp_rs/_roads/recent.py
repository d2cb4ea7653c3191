"""Keeping an extract's latest answers, for a process that reads nearly the same day again after each edit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

import numpy as np

from .extract import Extract, ExtractRouter
from .router import Point, Router, Table
from .sources import Routing

_MOST_LINES = 20_000
_MOST_NEW_SHARE = 0.25
"""With more new points than this, asking for the whole table is as quick as adding to the last one."""
_is_on: ContextVar[bool] = ContextVar("keeps recent answers", default=False)


@contextmanager
def keeping_recent_answers() -> Iterator[None]:
    before = _is_on.set(True)
    try:
        yield
    finally:
        _is_on.reset(before)


def router_for(routing: Routing) -> Router:
    """A server's roads may change at any time, so its answers are never kept."""
    source = routing.source
    if _is_on.get() and isinstance(source, Extract):
        state = source.path.stat()
        return _recent_router(str(source.path), routing.profile, (state.st_mtime_ns, state.st_size))
    return source.router(routing.profile)


@lru_cache(maxsize=4)
def _recent_router(path: str, profile: str, state_of_file: tuple[int, int]) -> RecentRouter:
    return RecentRouter(Extract(path).router(profile))


class RecentRouter:
    def __init__(self, router: ExtractRouter) -> None:
        self._router = router
        self._rows: dict[Point, int] = {}
        self._table = Table(np.empty((0, 0)), np.empty((0, 0)), [], [])
        self.line = lru_cache(maxsize=_MOST_LINES)(router.line)
        self.nearest_km = lru_cache(maxsize=_MOST_LINES)(router.nearest_km)

    def table(self, points: Sequence[Point]) -> Table:
        new = [point for point in dict.fromkeys(points) if point not in self._rows]
        is_outgrown = len(self._rows) > 2 * len(points) and new
        if len(new) > _MOST_NEW_SHARE * len(points) or is_outgrown:
            self._table = self._router.table(points)
            self._rows = {point: row for row, point in enumerate(points)}
        elif new:
            self._add(new)
        return self._part([self._rows[point] for point in points])

    def _part(self, rows: list[int]) -> Table:
        km, minutes, snaps_km, snapped = self._table
        cells = np.ix_(rows, rows)
        return Table(km[cells], minutes[cells], [snaps_km[row] for row in rows], [snapped[row] for row in rows])

    def _add(self, new: list[Point]) -> None:
        known, points = self._part(list(self._rows.values())), [*self._rows, *new]
        old, added = range(len(self._rows)), range(len(self._rows), len(points))
        inward = self._router.part_of_table(points, old, added)
        outward = self._router.part_of_table(points, added, range(len(points)))
        km = np.block([[known.km, inward.km], [outward.km]])
        minutes = np.block([[known.minutes, inward.minutes], [outward.minutes]])
        self._table = Table(km, minutes, known.snaps_km + outward.snaps_km, known.snapped + outward.snapped)
        self._rows = {point: row for row, point in enumerate(points)}
