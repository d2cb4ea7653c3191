"""The rules of several days, from the instance's own fields."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from .._model.instance import Instance
from .._model.records import Customer
from .._plan.records import Plan
from .._plan.route import Route

_SLACK = 1e-6


def day_faults(instance: Instance, plan: Plan) -> Iterator[str]:
    """All but that a customer has too few days, which shows as an order that is not served in full."""
    yield from _vehicle_faults(instance, plan)
    down = {(route.vehicle_type, route.vehicle) for route in (*plan.routes, *plan.idle) if route.down}
    routes_of = defaultdict[str, list[Route]](list)
    for route in plan.routes:
        for visit in route.visits:
            if visit.outcome != "failed":
                routes_of[visit.customer].append(route)
    senders = {customer.deliver_to: customer for customer in instance.customers}
    for customer in instance.customers:
        routes = routes_of[customer.id]
        if instance.days:
            days = [day for day in instance.days if any(route.day == day for route in routes)]
            if not _are_its_days(instance, customer, senders.get(customer.id, customer), days):
                yield f"customer {customer.id} may not be served on {', '.join(days)}"
        if customer.same_vehicle and len({(route.vehicle_type, route.vehicle) for route in routes} - down) > 1:
            yield f"customer {customer.id} is served by several vehicles"


def is_split_over_days(instance: Instance, customer: Customer) -> bool:
    return instance.rules.split_days and customer.frequency == 1 and not customer.patterns


def _are_its_days(instance: Instance, customer: Customer, sender: Customer, days: list[str]) -> bool:
    """A receiver has the calendar of its `sender`, and any other customer its own."""
    if customer.days is not None and not set(days) <= set(customer.days):
        return False
    if is_split_over_days(instance, sender):
        return True
    gaps = [instance.days.index(later) - instance.days.index(earlier) for earlier, later in pairwise(days)]
    has_a_pattern = not sender.patterns or any(set(days) <= set(pattern) for pattern in sender.patterns)
    return has_a_pattern and len(days) <= sender.frequency and all(gap >= sender.days_apart for gap in gaps)


def _vehicle_faults(instance: Instance, plan: Plan) -> Iterator[str]:
    for kind in instance.vehicle_types:
        routes = [route for route in plan.routes if route.vehicle_type == kind.id]
        if kind.days is not None and any(route.day not in kind.days and not route.down for route in routes):
            yield f"type {kind.id} works on a day off"
        shifts = Counter((route.vehicle, route.day) for route in routes if route.vehicle and instance.days)
        if any(routes_a_day > 1 for routes_a_day in shifts.values()):
            yield f"a vehicle of type {kind.id} has two routes on one day"
        hours = defaultdict[int, float](float)
        for route in routes:
            if route.vehicle and route.end is not None and route.departure is not None:
                hours[route.vehicle] += route.end - route.departure
        if kind.max_total_duration is not None and any(
            own > kind.max_total_duration + _SLACK for own in hours.values()
        ):
            yield f"a vehicle of type {kind.id} works too long"
