"""What a stop list says of its routes' times. Only planning again and retiming use it."""

from __future__ import annotations

from typing import NamedTuple

from .route import Route
from .stated import Update


class ListedRoute(NamedTuple):
    route: Route
    """With its planned times, and whatever else the list records."""
    updates: tuple[Update | None, ...] = ()
    """One for each visit and reload."""
    break_starts: tuple[float, ...] = ()
    """Where the list does not say which break each is."""
    rounding: float = 0.0
    """How far off its times may be."""
    reports_every_stop: bool = False
    """Whether a visit with no report, before one that has a report, was surely passed over."""
    awaits_reports: bool = False
    """Whether the visits after the last report stay open when their time has passed."""


class Listing(NamedTuple):
    untimed: tuple[Route, ...]
    """The plan's own routes as they were read. If a program has changed those, the times no longer belong to them."""
    routes: tuple[ListedRoute, ...]
    fault: str | None = None
    """A cell that could not be read."""
    has_new_outcomes: bool = False
    """Then even a plain check follows its times."""
    has_wall_times: bool = False
    """Whether its times are just as the clock showed them, since no record says where and when that was."""
