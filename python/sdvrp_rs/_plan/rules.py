"""Broken rules, in the user's own ids, amounts and times."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from .._errors import quote
from .._model.instance import Instance
from .._model.units import Call, Model, Node
from .._text import counted, figure, moment
from .records import Route, Unserved, Violation

Fault = tuple[str, int | None, float, float]

_TIMING_FAULTS = {
    "EarlyDeparture": ("departure", "leaves at {value}, but its depot and shift allow {limit} at the earliest"),
    "LateDeparture": ("departure", "leaves at {value}, after its latest departure of {limit}"),
    "BeforeArrival": ("arrival", "starts at customer {customer} at {value}, but only arrives at {limit}"),
    "BeforeWindow": (
        "window",
        "starts at customer {customer} at {value}, before its acceptable window opens at {limit}",
    ),
    "AfterWindow": (
        "window",
        "starts at customer {customer} at {value}, after its acceptable window closes at {limit}",
    ),
    "Waiting": ("waiting", "waits by choice at customer {customer} until {value}; service must start at {limit}"),
    "LateEnd": ("end", "ends at {value}, after its depot closes or its shift ends (shift_end) at {limit}"),
}


def of_route(
    instance: Instance, model: Model, number: int, vehicle: int, route: Route, faults: list[Fault]
) -> Iterator[Violation]:
    ids = [visit.customer for visit in route.visits]

    def broken(rule: str, message: str, customer: str | None = None) -> Violation:
        return Violation(rule=rule, message=f"route {number} {message}", route=number, customer=customer)

    if len(set(ids)) < len(ids):
        for customer, times in Counter(ids).items():
            if times > 1:
                yield broken("repeat", f"visits customer {quote(customer)} {times} times; once is the most", customer)
    for kind, position, value, limit in faults:
        at = None if position is None else ids[position]
        if kind in _TIMING_FAULTS:
            rule, message = _TIMING_FAULTS[kind]
            shown, allowed = (moment(time, instance.clock, precise=True) for time in (value, limit))
            yield broken(rule, message.format(customer=quote(at), value=shown, limit=allowed), at)
        elif kind == "Capacity":
            load, capacity = figure(value / model.scale, 12), figure(limit / model.scale, 12)
            place = f"after customer {quote(at)}" if at else "from the depot"
            yield broken("capacity", f"carries a load of {load} {place}, above its capacity of {capacity}", at)
        elif kind == "NoRoad":
            start, end = model.vehicles[vehicle].start, min(model.vehicles[vehicle].end, model.depots - 1)
            path = [instance.depots[start].id, *ids, instance.depots[end].id]
            leg = len(ids) if position is None else position
            yield broken(
                "road", f"drives from {quote(path[leg])} to {quote(path[leg + 1])}, where there is no road", at
            )
        else:
            rule = f"max_{kind.lower()}"
            yield broken(rule, f"has a {kind.lower()} of {figure(value)}, above its {rule} of {figure(limit)}")


def of_fleet(instance: Instance, routes: Sequence[Route]) -> Iterator[Violation]:
    used = Counter(route.vehicle_type for route in routes)
    for kind in instance.vehicle_types:
        if kind.count is not None and used[kind.id] > kind.count:
            message = (
                f"the plan uses {counted(used[kind.id], 'vehicle')} of type {quote(kind.id)}; its count is {kind.count}"
            )
            yield Violation(rule="count", message=message)


def of_customer(model: Model, name: str, order: Node, calls: Sequence[Call]) -> Iterator[Violation]:
    def broken(rule: str, message: str) -> Violation:
        return Violation(rule=rule, message=f"customer {quote(name)} {message}", customer=name)

    def shown(ticks: int) -> str:
        return figure(ticks / model.scale, 12)

    for kind, ordered, shares in (
        ("delivery", order.delivery, [call[1] for call in calls]),
        ("pickup", order.pickup, [call[2] for call in calls]),
    ):
        if sum(shares) > ordered:
            yield broken("amount", f"has a {kind} of {shown(sum(shares))} in the plan, but ordered {shown(ordered)}")
        if sum(share % model.split_unit != 0 for share in shares) > 1:
            parts = " + ".join(map(shown, shares))
            yield broken("split_unit", f"has its {kind} split as {parts}, not in units of {shown(model.split_unit)}")
    if len(calls) > order.max_visits:
        yield broken("max_visits", f"has {len(calls)} visits, but allows {order.max_visits}")
    least = min((call[1] + call[2] for call in calls), default=0)
    if len(calls) > 1 and least < max(order.min_split, 1):
        limit = (
            f"less than its min_split of {shown(order.min_split)}" if least else "but each visit must move something"
        )
        yield broken("min_split", f"has a visit that moves {shown(least)}, {limit}")


def of_unserved(model: Model, entry: Unserved) -> Violation:
    order = model.nodes[model.node_of[entry.customer]]
    amounts = (("delivery", entry.delivery, order.delivery), ("pickup", entry.pickup, order.pickup))
    left = [
        f"{figure(amount)} of its {kind} of {figure(whole / model.scale)}" for kind, amount, whole in amounts if amount
    ]
    lack = " and ".join(left) + " left" if left else "no visit"
    message = f"customer {quote(entry.customer)} is not served in full: it has {lack}"
    return Violation(rule="unserved", message=message, customer=entry.customer)
