"""The end of a plan's day: what was done, and what was not. rust/src/reports/so_far.rs decides which is which."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from .. import _core
from .._base.clock import Time
from .._model.instance import Instance
from .clocks import now_in_minutes, on_one_clock
from .pricing import plan_of
from .records import Plan
from .reports import vet_reports
from .resolve import resolve
from .route import Route, Visit, has_left

_NOT_VISITED = "no vehicle came for it"


class Closed(NamedTuple):
    done: Plan
    """Each route has the visits that were made."""
    not_made: list[list[Visit]]
    """For each of those routes, the planned visits that it did not make."""


def close_day(instance: Instance, plan: Plan, now: Time | None) -> Closed:
    instance, plan = on_one_clock(instance, plan, has_now=now is not None)
    minutes = None if now is None else now_in_minutes(instance, plan, now)
    stated, words, _ = resolve(instance, plan, "replan")
    vet_reports(words, stated, minutes)
    done, scale = plan_of(words, _core.close_day(words.model.core, stated, minutes), _NOT_VISITED), words.model.scale
    in_use = [
        route for route in stated.routes if route.activities or has_left(Route(departure=route.departure), plan.now)
    ]
    not_made = []
    for planned, route in zip(in_use, done.routes, strict=True):
        made, missed = Counter(visit.customer for visit in route.visits), []
        for at in (at for at in planned.activities if not at.is_reload):
            made[name := words.id_of(at.node)] -= 1
            delivery, pickup = at.report.planned if at.report else (at.delivery, at.pickup)
            if made[name] < 0:
                missed.append(Visit(name, delivery / scale, pickup / scale, start=at.start, leave=at.leave))
        not_made.append(missed)
    return Closed(done, not_made)
