"""Taking a changed route's times away, so that the core chooses them afresh."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...._plan.interface import Plan, Reload, Route, Visit, has_left, now_for, with_activities
from ...._readers.interface import with_past

Activity = Visit | Reload


def untimed(route: Route, activities: Sequence[Activity]) -> Route:
    """The same vehicle with these activities, and no figure but their amounts."""
    names = ("number", "vehicle_type", "vehicle", "day", "down")
    bare = [
        Visit(at.customer, at.delivery, at.pickup, locked=at.locked)
        if isinstance(at, Visit)
        else Reload(after=0, depot=at.depot)
        for at in activities
    ]
    return with_activities(Route(**{name: getattr(route, name) for name in names}), bare)


def with_open_times(plan: Plan, route: Route, activities: Sequence[Activity], departure: float | None = None) -> Route:
    """The route with these activities. Only its past keeps its times, and a `departure` that was set by hand."""
    activities, now = _without_idle_reloads(activities), now_for(plan, route)
    changed = with_past(untimed(route, activities), with_activities(route, activities), now)
    return changed if has_left(changed, now) or not activities else replace(changed, departure=departure)


def _without_idle_reloads(activities: Sequence[Activity]) -> list[Activity]:
    """Without those that no longer lie between two trips."""
    kept: list[Activity] = []
    for at in activities:
        if isinstance(at, Visit) or at.stage or (kept and isinstance(kept[-1], Visit)):
            kept.append(at)
    return kept[:-1] if kept and isinstance(kept[-1], Reload) and not kept[-1].stage else kept
