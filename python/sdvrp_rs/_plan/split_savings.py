"""What each split saves, against one visit to that customer with all other stops left as they are."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from .._model.core_records import INF, Call, CoreRoute
from .._model.instance import Instance
from .._model.units import Model
from .records import Plan
from .resolve import resolve

_MOST_CALLS_PRICED = 3_000_000
"""Keeps a huge plan's report to seconds."""


def split_savings(instance: Instance, plan: Plan) -> dict[str, float]:
    """By customer. The visit may go on a route that has a share, or on a spare vehicle; if none can take it, inf.

    A new search might find a cheaper way, so each figure is an upper bound. A customer on a broken route has none.
    """
    model, routes, _ = resolve(instance, plan)
    used, sharers, savings, work = Counter(route.vehicle for route in routes), defaultdict(list), {}, 0
    spare = [kind for kind, vehicle in enumerate(model.vehicles) if used[kind] < vehicle.available]
    for index, route in enumerate(routes):
        for call in route.calls:
            sharers[call[0]].append((index, call))
    for node, visits in sharers.items():
        if node >= model.depots and len(visits) > 1 and work < _MOST_CALLS_PRICED:
            whole = node, sum(call[1] for _, call in visits), sum(call[2] for _, call in visits)
            own = [routes[index] for index in dict.fromkeys(index for index, _ in visits)]
            work += sum(len(route.calls) ** 2 for route in own) + len(spare)
            if (saving := _saving(model, own, whole, spare)) is not None:
                savings[instance.customers[node - model.depots].id] = saving
    return savings


def _saving(model: Model, routes: list[CoreRoute], whole: Call, spare: list[int]) -> float | None:
    def cost(vehicle: int, calls: list[Call]) -> float:
        found = model.core.route_cost(vehicle, calls) if calls else 0.0
        return INF if found is None else found

    split = sum(cost(route.vehicle, route.calls) for route in routes)
    others = [(route.vehicle, _without(model, route.calls, whole[0])) for route in routes]
    if split == INF or (rest := sum(cost(*route) for route in others)) == INF:
        return None
    rises = [cost(kind, [whole]) for kind in spare]
    for kind, calls in others:
        rises.append(min(cost(kind, changed) for changed in _placements(model, kind, calls, whole)) - cost(kind, calls))
    return rest + min(rises) - split


def _without(model: Model, calls: list[Call], node: int) -> list[Call]:
    """A trip that this empties goes too."""
    kept: list[Call] = []
    for call in calls:
        if call[0] != node and (call[0] >= model.depots or (kept and kept[-1][0] >= model.depots)):
            kept.append(call)
    return kept[:-1] if kept and kept[-1][0] < model.depots else kept


def _placements(model: Model, kind: int, calls: list[Call], visit: Call) -> Iterator[list[Call]]:
    """At each position, and as a trip of its own."""
    for position in range(len(calls) + 1):
        yield [*calls[:position], visit, *calls[position:]]
    for depot in model.vehicles[kind].reload_depots if calls and model.vehicles[kind].max_trips > 1 else ():
        yield [visit, (depot, 0, 0), *calls]
        for position in [*(index for index, call in enumerate(calls) if call[0] < model.depots), len(calls)]:
            yield [*calls[:position], (depot, 0, 0), visit, *calls[position:]]
