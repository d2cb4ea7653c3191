"""How far a route has come at some time."""

from __future__ import annotations

from dataclasses import dataclass

from ..._errors import InputError
from ..._model.core_records import Call
from ..._model.units import Model
from ..._plan.follow import FollowedRoute
from ..._plan.records import Visit


@dataclass(frozen=True)
class Progress:
    route: FollowedRoute
    done: int
    """How many of its calls have begun."""
    free_at: float
    """When the last of those ends, or else when the route left."""
    trip_begins: int
    trip_ends: int
    """The calls of its present trip lie from the one to before the other."""

    @property
    def calls(self) -> list[Call]:
        return self.route.core.calls

    def cancelled_on_this_trip(self, now: float) -> list[tuple[Visit, bool]]:
        """Each with whether it had been made."""
        return [
            (visit, position < self.done or (position == self.done and stop.start is not None and stop.start < now))
            for position, visit, stop in self.route.cancelled
            if self.trip_begins <= position <= self.trip_ends
        ]


def progress_of(model: Model, route: FollowedRoute, now: float) -> Progress | None:
    """None if it has not left."""
    core = route.core
    for stop in route.listed:
        if stop.is_actual and max(stop.start or now, stop.leave or now) > now:
            raise InputError("the stop list has an actual time that is after now")
    begun = [
        index for index, start in enumerate(core.starts, 1) if (start or 0) < now or route.listed[index - 1].is_actual
    ]
    if core.departure is None or not core.calls or (core.departure >= now and not begun):
        return None
    done = max(begun, default=0)
    reloads = [index for index, call in enumerate(core.calls) if call[0] < model.depots]
    begins = max((index + 1 for index in reloads if index < done), default=0)
    ends = min((index for index in reloads if index >= done), default=len(core.calls))
    return Progress(route, done, route.leaves[done - 1] if done else core.departure, begins, ends)
