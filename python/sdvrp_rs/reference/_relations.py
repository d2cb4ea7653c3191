"""Phases, incompatible goods and groups, from the instance's own fields."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from .._model.instance import Instance
from .._model.records import Customer
from .._plan.records import Plan
from .._plan.route import Route


def relation_faults(instance: Instance, plan: Plan) -> Iterator[str]:
    customers = {customer.id: customer for customer in instance.customers}
    for number, route in enumerate(plan.routes, 1):
        for trip in _trips(route, customers):
            phases, kinds = [own.phase for own in trip], {own.goods_kind for own in trip}
            if phases != sorted(phases):
                yield f"route {number} visits a lower phase after a higher one"
            if any(one in kinds and other in kinds for one, other in instance.rules.incompatible):
                yield f"route {number} has incompatible goods on one trip"
    for day in dict.fromkeys(route.day for route in plan.routes):
        yield from _group_faults(instance, [route for route in plan.routes if route.day == day])


def _trips(route: Route, customers: dict[str, Customer]) -> Iterator[list[Customer]]:
    begins = 0
    for ends in [*(reload.after for reload in route.reloads), len(route.visits)]:
        yield [customers[visit.customer] for visit in route.visits[begins:ends] if visit.customer in customers]
        begins = ends


def _group_faults(instance: Instance, routes: list[Route]) -> Iterator[str]:
    """Among the routes of one day."""
    routes_of, positions_of = defaultdict[str, set[int]](set), defaultdict[str, list[int]](list)
    for number, route in enumerate(routes):
        for position, visit in enumerate(route.visits):
            if visit.outcome != "failed":
                routes_of[visit.customer].add(number)
                positions_of[visit.customer].append(position)
    routes_by_name = defaultdict[str, set[int]](set)
    for customer in (own for own in instance.customers if routes_of[own.id]):
        if customer.same_route:
            routes_by_name[customer.same_route] |= routes_of[customer.id]
        for earlier in customer.after_orders:
            is_together = routes_of[earlier] == routes_of[customer.id] and len(routes_of[earlier]) == 1
            if not is_together or max(positions_of[earlier]) > min(positions_of[customer.id]):
                yield f"customer {customer.id} does not come after {earlier} on one route"
    yield from (f"the group {name} is on several routes" for name, used in routes_by_name.items() if len(used) > 1)
