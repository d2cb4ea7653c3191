"""From the core's verdict on some routes to a `Plan`."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .. import _core
from .._model import fields as f
from .._model.core_records import CoreRoute
from .._model.instance import Instance
from .._model.units import Model
from .reasons import shortfalls_of
from .records import Cost, Plan, Violation
from .routes import routes_of
from .violations import of_unserved, worded
from .words import Words


def price(
    instance: Instance, model: Model, routes: Sequence[CoreRoute], no_room: str, found: Sequence[Violation] = ()
) -> Plan:
    """The plan for `routes`. `no_room` is the reason given for a customer that nothing provably excludes."""
    checked, words = _core.check(model.core, [route[:5] for route in routes]), Words(instance, model)
    unserved, skipped = shortfalls_of(words, checked, no_room)
    violations = [*found, *(worded(words, routes, *entry) for entry in checked.violations)]
    violations += of_unserved(
        words, unserved, [node for node, _, _, is_skipped, _ in checked.shortfalls if not is_skipped]
    )
    return Plan(
        routes=routes_of(instance, model, [route for route in routes if route.calls], checked),
        feasible=not violations,
        cost=Cost(total=math.fsum(checked.costs), **dict(zip(f.names_of(Cost)[1:], checked.costs, strict=True))),
        unserved=unserved,
        skipped=skipped,
        violations=violations,
        instance=instance,
        _route_costs=tuple(checked.route_costs),
    )
