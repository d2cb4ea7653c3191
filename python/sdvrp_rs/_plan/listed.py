"""What a stop list says beyond its routes. Only planning again and retiming use it."""

from __future__ import annotations

from typing import NamedTuple


class ListedStop(NamedTuple):
    start: float | None = None
    leave: float | None = None
    is_actual: bool = False
    is_locked: bool = False


class ListedRoute(NamedTuple):
    departure: float | None
    stops: tuple[ListedStop, ...]
    """One for each visit and reload."""
    break_starts: tuple[float, ...] = ()


class Listing(NamedTuple):
    routes: tuple[ListedRoute, ...] = ()
    rounding: float = 0.0
    """How far off its times may be."""
    fault: str | None = None
    """A cell that could not be read."""
