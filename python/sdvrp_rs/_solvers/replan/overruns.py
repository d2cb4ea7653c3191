"""Goods on board are delivered even if they are late. This moves each limit that their earlier order now overruns."""

from __future__ import annotations

import math
from dataclasses import replace

from ... import _core
from ..._model.core_records import Call, CoreRoute
from ..._model.units import Model
from .remaining import Remaining

_LATE_FACTOR = 100
"""A unit of time past a hard limit costs so many units of driving, so that the search keeps it short."""
_MARGIN = 1e-5


def allow_overruns(remaining: Remaining) -> list[int]:
    """The plan is priced under the real limits afterwards, which names each overrun.

    Returns the vehicles whose locked calls are no valid route by themselves, as where no road leads straight home.
    """
    model, start = remaining.model, dict(remaining.start)
    late = [index for index in remaining.bound if model.core.route_cost(index, start[index]) is None]
    for calls_of in (remaining.bound, {index: list(model.vehicles[index].locked) for index in late}):
        if broken := [(i, calls_of[i]) for i in late if model.core.route_cost(i, calls_of[i]) is None]:
            model = _loosened(model, broken)
    remaining.model = model
    return [index for index in remaining.bound if model.core.route_cost(index, model.vehicles[index].locked) is None]


def _loosened(model: Model, routes: list[tuple[int, list[Call]]]) -> Model:
    nodes, terms, vehicles, soonest = list(model.nodes), list(model.terms), list(model.vehicles), []
    for index, calls in routes:
        departure = vehicles[index].depart_from
        times, breaks = _core.follow(model.core, (index, calls, departure), [], [], 0)
        soonest.append(CoreRoute(index, calls, departure, tuple(start for start, _ in times), tuple(breaks)))
    for rule, route, node, detail, value, _ in _core.check(model.core, [route[:5] for route in soonest]).violations:
        if route is None:
            continue
        vehicle, limit = vehicles[index := soonest[route].vehicle], value + _MARGIN
        if rule == "AfterWindow" and node is not None:
            rate = (vehicle.distance_cost + vehicle.fuel_cost) * model.travel.speed + vehicle.time_cost
            own = terms[nodes[node].terms]
            terms.append(own._replace(windows=(*own.windows[:-1], *(w._replace(last=limit) for w in own.windows[-1:]))))
            late = max(nodes[node].late, _LATE_FACTOR * rate)
            nodes[node] = nodes[node]._replace(last=limit, late=late, terms=len(terms) - 1)
        elif rule == "LateBreak":
            pauses = [pause._replace(due=limit) if n == detail else pause for n, pause in enumerate(vehicle.breaks)]
            vehicles[index] = vehicle._replace(breaks=tuple(pauses))
        elif rule == "ExtraCapacity":
            holds = tuple(limit if n == detail else most for n, most in enumerate(vehicle.extra_capacity))
            vehicles[index] = vehicle._replace(extra_capacity=holds)
        elif rule in ("LateEnd", "Distance"):
            vehicles[index] = vehicle._replace(**{"end_by" if rule == "LateEnd" else "max_distance": limit})  # type: ignore[arg-type]
        elif rule in ("Capacity", "Stops"):
            vehicles[index] = vehicle._replace(**{"capacity" if rule == "Capacity" else "max_stops": math.ceil(value)})  # type: ignore[arg-type]
    return replace(model, nodes=nodes, terms=terms, vehicles=vehicles)
