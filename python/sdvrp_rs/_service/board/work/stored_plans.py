"""A plan as the pieces that the database keeps, and the names of its vehicles and visits there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count

from ...._model.interface import VehicleType
from ...._plan.interface import Plan, Route
from ...._readers.interface import route_from
from ..records import Call, Reports, StoredPlan, packed, unpacked

_WORKED_OUT_AGAIN = ("feasible", "cost", "violations", "run")


def vehicle_of(route: Route) -> str:
    """As TYPE/NUMBER. In a week, its day follows."""
    return f"{route.vehicle_type}/{route.vehicle}" + (f"@{route.day}" if route.day else "")


def driver_of(route: Route, kinds: Mapping[str, VehicleType]) -> str:
    """What a link goes by: the driver's name where that says who is meant, and otherwise the vehicle."""
    kind = kinds.get(route.vehicle_type)
    if kind is None or not kind.driver or kind.count not in (0, 1) or route.vehicle != 1:
        return vehicle_of(route)
    namesakes = sum(other.driver == kind.driver and other.count != 0 for other in kinds.values() if other is not kind)
    return f"{kind.driver} ({kind.id})" if namesakes else kind.driver


def unpriced(stored: StoredPlan) -> Plan:
    return replace(
        Plan.from_dict(unpacked(stored.rest) | {"routes": []}), routes=[_route(r.content) for r in stored.routes]
    )


@lru_cache(maxsize=1024)
def _route(content: bytes) -> Route:
    return route_from(unpacked(content))


def pieces_of(plan: Plan, routes: Sequence[Route]) -> tuple[bytes, list[bytes]]:
    """The plan without any route, and each of these `routes`."""
    content = replace(plan, routes=routes, violations=()).to_dict()
    own = [packed(route) for route in content.pop("routes")]
    return packed({name: value for name, value in content.items() if name not in _WORKED_OUT_AGAIN}), own


def calls_for(route: Route, earlier: Route | None, earlier_calls: Sequence[Call], reports: Reports) -> list[Call]:
    """The names of a route's visits, once it replaces the `earlier` one. A report stays with its visit."""
    if earlier and _outline(route) == _outline(earlier):
        return list(earlier_calls)
    reported = [call for call in earlier_calls if call in reports]
    if all(reports[call].time is not None for call in reported):
        reported.sort(key=lambda call: reports[call].time or 0.0)
    others = [call for call in earlier_calls if call not in reports]
    taken, calls = set(earlier_calls), []
    for visit in route.visits:
        candidates = [*reported, *others] if visit.outcome else others
        call = next((call for call in candidates if call.customer == visit.customer), None)
        if call is None:
            free = (Call(vehicle_of(route), visit.customer, occurrence) for occurrence in count())
            call = next(call for call in free if call not in taken)
            taken.add(call)
        else:
            (reported if call in reports else others).remove(call)
        calls.append(call)
    return calls


def _outline(route: Route) -> list[tuple[str, str | None]]:
    return [(visit.customer, visit.outcome) for visit in route.visits]


def vehicles_in_use(plan: Plan, day: str | None) -> Counter[str]:
    """By type. Those that are out of service count."""
    routes = (*plan.routes, *(route for route in plan.idle if route.down))
    return Counter(route.vehicle_type for route in routes if route.day == day)
