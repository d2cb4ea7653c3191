"""From the core's verdict on some routes to a `Plan`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from .. import _core
from .._base.garbage import collection_paused
from .._model.core_records import Activity
from .._model.instance import Instance
from .._model.units import Model
from .logs import idle_of, routes_of
from .reasons import NO_ROOM, shortfalls_of, with_drivers_notes
from .records import Cost, Plan, Violation
from .stated import StatedPlan, StatedRoute
from .violations import of_unserved, worded
from .words import Words

if TYPE_CHECKING:
    from .._core import _Checked

_MISS = "{0:id} starts at {1:time}, and its acceptable window closes at {2:time}"


def plan_of(words: Words, checked: _Checked, no_room: str = NO_ROOM, found: Sequence[Violation] = ()) -> Plan:
    """`no_room` is the reason given for a customer that nothing provably excludes. `found` come first."""
    with collection_paused():
        routes, misses = routes_of(words, checked), checked["margin_misses"]
        unserved, skipped = shortfalls_of(words, checked["shortfalls"], no_room)
        if checked["activities"]["reports"]:
            unserved = with_drivers_notes(unserved, routes)
        violations = [*found, *(worded(words, checked, entry) for entry in checked["violations"])]
        violations += of_unserved(words, unserved)
        return Plan(
            routes=routes,
            feasible=not violations,
            cost=Cost(total=math.fsum(checked["cost"].values()), **checked["cost"]),
            unserved=unserved,
            skipped=skipped,
            violations=violations,
            now=checked["now"],
            days=words.instance.days,
            today=None if checked["now"] is None else words.day_name(checked["today"]),
            date=words.instance.date,
            time_zone=words.instance.time_zone,
            margin=checked["margin"],
            short_of_margin=list(dict.fromkeys(words.id_of(miss["customer"]) for miss in misses)),
            _margin_misses=tuple(
                words.say(_MISS, [miss["customer"], miss["start"], miss["closes"]]) for miss in misses
            ),
            idle=idle_of(words, checked),
            instance=words.instance,
            _route_costs=tuple(log["cost"] for log in checked["routes"]),
        )


def priced(instance: Instance, model: Model, routes: Iterable[tuple[int, list[Activity], float | None]]) -> Plan:
    """From each route's vehicle type, activities and any departure, in an order that does not depend on theirs."""
    stated = [StatedRoute.of(model, *route) for route in sorted(routes, key=lambda route: route[:2])]
    return plan_of(Words(instance, model), _core.check(model.core, StatedPlan(stated)))
