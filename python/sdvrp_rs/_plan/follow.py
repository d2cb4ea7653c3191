"""A plan as it is being driven: its own times, with any actual ones, and delays carried forward."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from .. import _core
from .._errors import InputError
from .._model.core_records import CoreRoute, Vehicle
from .._model.instance import Instance
from .._model.units import Model
from .listed import ListedRoute, ListedStop
from .records import Plan, Reload, Route, Violation, Visit, activities_of
from .resolve import named_routes, resolve
from .routes import vehicle_numbers


@dataclass(frozen=True)
class FollowedRoute:
    core: CoreRoute
    """With its number, and every time stated."""
    leaves: list[float]
    listed: list[ListedStop]
    """What the plan says of each of the calls."""
    cancelled: list[tuple[int, Visit, ListedStop]]
    """Its visits to customers that the instance lacks, each after so many of the calls."""
    source: Route


def follow(instance: Instance, plan: Plan) -> tuple[Model, list[FollowedRoute], list[Violation]]:
    """Like `resolve`, for each of the plan's routes."""
    model, cores, unknown = resolve(instance, plan)
    sources, listing = named_routes(instance, plan), plan._listing
    if listing and listing.fault:
        raise InputError(listing.fault)
    sizes = [len(route.visits) + len(route.reloads) for route in sources]
    is_listed = listing is not None and sizes == [len(route.stops) for route in listing.routes]
    lists = listing.routes if listing and is_listed else [_as_listed(route) for route in sources]
    rounding = listing.rounding if listing else 0.0
    cores = [core._replace(number=number) for core, number in zip(cores, vehicle_numbers(cores), strict=True)]
    bests = with_best_times(model, cores)
    routes = [_followed(model, *parts, rounding) for parts in zip(bests, cores, sources, lists, strict=True)]
    if rounding:
        # A departure that was rounded up may just miss a window.
        sooner = [
            _followed(model, best, core, source, listed._replace(departure=_sooner(listed, rounding)), rounding)
            for best, core, source, listed in zip(bests, cores, sources, lists, strict=True)
        ]
        faults, fewer = (_violation_counts(model, each) for each in (routes, sooner))
        routes = [sooner[index] if fewer[index] < faults[index] else route for index, route in enumerate(routes)]
    return model, routes, unknown


def with_best_times(model: Model, routes: Sequence[CoreRoute]) -> list[CoreRoute]:
    """States the times that the routes leave open."""
    checked = _core.check(model.core, [route[:5] for route in routes])
    reports, starts, timed = iter(checked.reports), iter(checked.timings[1]), []
    for route in routes:
        if route.calls:
            departure, _, _, taken, _ = next(reports)
            breaks = tuple(map(dict(taken).get, range(len(model.vehicles[route.vehicle].breaks))))
            route = route._replace(departure=departure, starts=tuple(islice(starts, len(route.calls))), breaks=breaks)
        timed.append(route)
    return timed


def without_objections_to_facts(plan: Plan, facts: set[tuple[int, str | None]]) -> Plan:
    """What a driver was seen to do needs no proof that it can be done. `facts` are routes' numbers and customers."""
    kept = [v for v in plan.violations if v.rule not in ("arrival", "waiting") or (v.route, v.customer) not in facts]
    return replace(plan, violations=kept, feasible=not kept)


def _as_listed(route: Route) -> ListedRoute:
    return ListedRoute(route.departure, tuple(ListedStop(each.start) for each in activities_of(route)))


def _sooner(listed: ListedRoute, rounding: float) -> float | None:
    return None if listed.departure is None else listed.departure - 0.999 * rounding


def _violation_counts(model: Model, routes: list[FollowedRoute]) -> Counter[int | None]:
    return Counter(entry[1] for entry in _core.check(model.core, [route.core[:5] for route in routes]).violations)


def _followed(
    model: Model, best: CoreRoute, core: CoreRoute, source: Route, listed: ListedRoute, rounding: float
) -> FollowedRoute:
    stops, cancelled = list[ListedStop](), []
    for activity, stop in zip(activities_of(source), listed.stops, strict=True):
        if isinstance(activity, Reload):
            stops += [stop] * (activity.depot is None or 0 <= model.node_of.get(activity.depot, -1) < model.depots)
        elif model.node_of.get(activity.customer, -1) >= model.depots:
            stops.append(stop)
        else:
            cancelled.append((len(stops), activity, stop))
    if not core.calls:
        return FollowedRoute(core._replace(departure=listed.departure), [], [], cancelled, source)
    vehicle = model.vehicles[core.vehicle]
    said = [listed.departure, *(None if stop.is_actual else stop.start for stop in stops)]
    chosen = [best.departure, *best.starts]
    if all(time is None or abs(time - (exact or 0)) <= rounding for time, exact in zip(said, chosen, strict=True)):
        # The list shows the best times, rounded, or shows none.
        departure, breaks = best.departure, best.breaks
        known = [
            stop if stop.is_actual else ListedStop(start, stop.leave if (stop.leave or end) > end + rounding else None)
            for start, (stop, end) in zip(best.starts, _ends(model, best, stops), strict=True)
        ]
        rounding = 0.0
    else:
        departure, known = best.departure if listed.departure is None else listed.departure, stops
        breaks = _numbered(vehicle, listed.break_starts) if listed.break_starts else core.breaks
    route = core.vehicle, core.calls, departure or 0.0
    times, taken = _core.follow(model.core, route, [stop[:3] for stop in known], breaks, rounding)
    core = core._replace(departure=departure, starts=tuple(start for start, _ in times), breaks=tuple(taken))
    return FollowedRoute(core, [leave for _, leave in times], stops, cancelled, source)


def _ends(model: Model, route: CoreRoute, stops: list[ListedStop]) -> list[tuple[ListedStop, float]]:
    """Each stop, with the time at which the route leaves it."""
    known = [(start, None, False) for start in route.starts]
    times, _ = _core.follow(model.core, (route.vehicle, route.calls, route.departure or 0.0), known, route.breaks, 0)
    return [(stop, leave) for stop, (_, leave) in zip(stops, times, strict=True)]


def _numbered(vehicle: Vehicle, starts: Sequence[float]) -> tuple[float | None, ...]:
    """Each start goes to the break that it is nearest to."""

    def number_of(start: float) -> int:
        offsets = [max(pause.ready - start, start - pause.due) for pause in vehicle.breaks]
        return offsets.index(min(offsets))

    found = {number_of(start): start for start in starts} if vehicle.breaks else {}
    return tuple(map(found.get, range(len(vehicle.breaks))))
