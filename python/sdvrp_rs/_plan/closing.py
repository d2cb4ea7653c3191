"""The end of a plan's day: what was done, and what was not. rust/src/reports/so_far.rs decides which is which."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from .. import _core
from .._base.clock import Time
from .._model.instance import Instance
from .clocks import now_of, on_one_clock
from .pricing import plan_of
from .records import Plan, now_for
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
    instance, plan = on_one_clock(instance, plan, now)
    minutes, today = (None, 0) if now is None else now_of(instance, plan, now)
    stated, words, _ = resolve(instance, plan, "replan")
    vet_reports(words, stated, minutes, today)
    done = plan_of(words, _core.close_day(words.model.core, stated, minutes, today), _NOT_VISITED)
    scale = words.model.scale
    as_routes = (Route(departure=route.departure, day=words.day_name(route.who.day)) for route in stated.routes)
    pairs = zip(stated.routes, as_routes, strict=True)
    in_use = [route for route, own in pairs if route.activities or has_left(own, now_for(plan, own))]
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
