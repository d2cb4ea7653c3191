"""Giving new routes to the vehicles that had most of their customers, wherever that costs nothing."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..._model.core_records import CoreRoute
from ..._model.units import Model

_ROUNDING = 1e-9


class Holder(NamedTuple):
    """A vehicle of the earlier plan."""

    kind: int
    number: int | None
    customers: set[int]


def with_earlier_vehicles(model: Model, routes: Sequence[CoreRoute], holders: Sequence[Holder]) -> list[CoreRoute]:
    """The routes in the same order, each with its type, and with a number if it has an earlier vehicle."""
    routes, holders_of = list(routes), defaultdict(list)
    for index, holder in enumerate(holders):
        for customer in holder.customers:
            holders_of[customer].append(index)
    overlaps = Counter(
        (position, index)
        for position, route in enumerate(routes)
        for call in route.calls
        for index in holders_of.get(call[0], ())
    )
    settled, taken = set[int](), set[int]()
    for (position, index), _ in overlaps.most_common():
        if position not in settled and index not in taken and _retype(model, routes, position, holders[index], settled):
            routes[position] = routes[position]._replace(number=holders[index].number)
            settled.add(position)
            taken.add(index)
    return routes


def _retype(model: Model, routes: list[CoreRoute], position: int, holder: Holder, settled: set[int]) -> bool:
    """Moves a route to the holder's type: onto an idle vehicle, or in exchange for a route that is not settled."""
    route = routes[position]
    if route.vehicle == holder.kind:
        return True
    if model.vehicles[route.vehicle].locked or model.vehicles[holder.kind].locked:
        return False

    def rise(each: CoreRoute, kind: int) -> float:
        old, new = (model.core.route_cost(vehicle, each.calls) for vehicle in (each.vehicle, kind))
        return float("inf") if old is None or new is None else new - old * (1 + _ROUNDING)

    if (own := rise(route, holder.kind)) == float("inf"):
        return False
    users = [other for other, each in enumerate(routes) if each.vehicle == holder.kind]
    if own > 0 or len(users) >= model.vehicles[holder.kind].available:
        partners = (other for other in users if other not in settled and own + rise(routes[other], route.vehicle) <= 0)
        if (partner := next(partners, None)) is None:
            return False
        routes[partner] = routes[partner]._replace(vehicle=route.vehicle)
    routes[position] = route._replace(vehicle=holder.kind)
    return True
