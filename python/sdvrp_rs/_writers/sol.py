"""VRPLIB's .sol format. Lines that other readers take for notes carry amounts, breaks, types, days and any past."""

from __future__ import annotations

from itertools import count

from .._base.packing import checksum, pack
from .._base.text import figure
from .._model.units import model_of
from .._plan.records import Plan
from .._plan.route import Reload, Route, Visit, activities_of
from .plan_json import plan_to_dict
from .view import has_past, instance_of

_MAX_LISTED_VEHICLES = 10_000


def render(plan: Plan) -> str:
    instance = instance_of(plan)
    model, kinds = model_of(instance), instance.vehicle_types
    type_numbers = {kind.id: number for number, kind in enumerate(kinds, 1)}
    in_fleet = [route for route in plan.routes if route.vehicle_type in type_numbers]
    routes = dict(sorted(zip(_vehicle_numbers(plan, in_fleet), in_fleet, strict=True), key=lambda pair: pair[0]))
    listed = {
        number: [at for at in _as_visits(route) if at.customer in model.node_of] for number, route in routes.items()
    }
    lines = [
        f"Route #{number}: {' '.join(str(model.node_of[at.customer]) for at in listed.get(number, ()))}".rstrip()
        for number in range(1, max(routes, default=0) + 1)
    ]
    orders = {customer.id: (customer.delivery, customer.pickup) for customer in instance.customers}
    is_split = any(
        (v.delivery, v.pickup) != orders[v.customer] for own in listed.values() for v in own if v.customer in orders
    )
    for number, route in routes.items():
        if is_split:
            lines.append(f"Delivery #{number}: " + " ".join(figure(at.delivery or 0, 12) for at in listed[number]))
            lines.append(f"Pickup #{number}: " + " ".join(figure(at.pickup or 0, 12) for at in listed[number]))
        if route.breaks:
            lines.append(f"Breaks #{number}: " + " ".join(figure(taken.start or 0) for taken in route.breaks))
        if len(kinds) > 1:
            lines.append(f"Type #{number}: {type_numbers[route.vehicle_type or '']}")
        if route.day is not None:
            lines.append(f"Day #{number}: {instance.days.index(route.day) + 1}")
    is_locked = any(visit.locked for route in plan.routes for visit in route.visits)
    if has_past(plan) or plan.margin or plan.days or is_locked or any(route.down for route in plan.idle):
        stated = checksum(line for line in lines if not line.startswith("Breaks"))
        # Without the run's wall times, the same plan gives the same file.
        record = {name: value for name, value in plan_to_dict(plan).items() if name != "run"}
        lines.append(f"Record: {stated} {pack(record)}")
    return "\n".join([*lines, f"Cost {figure(plan.cost.total)}", ""])


def _as_visits(route: Route) -> list[Visit]:
    return [Visit(at.depot or "") if isinstance(at, Reload) else at for at in activities_of(route)]


def _vehicle_numbers(plan: Plan, routes: list[Route]) -> list[int]:
    """Each route's vehicle in the instance's fleet, as PyVRP numbers them; in an unlimited fleet, 1, 2, 3..."""
    kinds = instance_of(plan).vehicle_types
    counts = [kind.count for kind in kinds if kind.count is not None]
    if not plan.days and len(counts) == len(kinds) and sum(counts) <= _MAX_LISTED_VEHICLES:
        running = count(1)
        idle = {
            kind.id: iter(kind.numbers or [next(running) for _ in range(size)])
            for kind, size in zip(kinds, counts, strict=True)
        }
        numbers = [next(idle[route.vehicle_type or ""], 0) for route in routes]
        if all(0 < number <= _MAX_LISTED_VEHICLES for number in numbers) and len(set(numbers)) == len(numbers):
            return numbers
    return list(range(1, len(routes) + 1))
