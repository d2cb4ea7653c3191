"""A plan as flat rows: for data frames, stop lists and GeoJSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from .._base.json_text import plain
from .._base.packing import pack
from .._plan.records import Plan
from .._plan.route import Route
from . import view
from .plan_json import settings_of, stated

TIMES = ("arrival", "start", "leave", "route_departure", "route_end")
_FIGURES = ("delivery", "pickup", "load", "arrival", "wait", "start", "leave", "satisfaction")
COLUMNS = ("route", "vehicle_type", "stop", "customer", "name", *_FIGURES, "route_departure", "route_end", "record")
"""The keys that every visit's record has."""


def records(plan: Plan, of_visits_alone: bool = True) -> list[dict[str, Any]]:
    """One a visit, or else for reloads, breaks and rests too. Some keys are there only where the plan needs them.

    A vehicle that is down, or whose route has no visit, may have a row with no customer, so that it is not lost.
    """
    kinds, routes, seen = view.instance_of(plan).vehicle_types, view.routes_of(plan), Counter[str]()
    has_trips = any(kind.max_trips > 1 for kind in kinds) or any(route.trips > 1 for route in routes)
    has_reload_depots = of_visits_alone and any(len(kind.reload_depots or ()) > 1 for kind in kinds)
    has_locks = any(stop.is_locked for route in routes for stop in route.stops)
    has_past = view.has_past(plan)
    has_notes = any(visit.note for route in plan.routes for visit in route.visits)
    # Left unstated, the vehicles of a type are numbered in the order of their routes.
    has_numbers = bool(plan.days)
    for route in routes:
        seen[route.vehicle.id] += 1
        has_numbers |= route.vehicle_number != seen[route.vehicle.id]

    def row(source: Route, route: view.RouteView | None, stop: view.Stop | None, position: int) -> dict[str, Any]:
        activity = stop.activity if stop else "down" if source.down else "no visit"
        loads = stop.extra_load if stop else dict.fromkeys(routes[0].first_extra_load if routes else ())
        return {
            "route": route.number if route else source.number,
            **({"day": source.day} if plan.days else {}),
            "vehicle_type": source.vehicle_type,
            **({"vehicle_number": source.vehicle} if has_numbers else {}),
            **({"trip": stop and stop.trip} if has_trips else {}),
            **({"trip_depot": route and stop and route.depot_of(stop.trip).id} if has_reload_depots else {}),
            **({"stop": position} if of_visits_alone else {"activity": activity}),
            "customer": stop and stop.place and str(stop.place.id),
            "name": stop and stop.place and stop.place.name,
            **{name: stop and getattr(stop, name) for name in _FIGURES},
            **{f"load_{measure}": load for measure, load in loads.items()},
            "route_departure": source.departure,
            "route_end": source.end,
            **(_past_of(stop) if has_past else {}),
            **({"outcome_note": stop and stop.report and stop.report.note} if has_notes else {}),
            **({"locked": bool(stop and stop.is_locked)} if has_locks else {}),
        }

    rows = []
    for source, route in zip(plan.routes, routes, strict=True):
        stops: list[view.Stop | None] = list(route.stops if of_visits_alone else route.schedule)
        stops += [None] * (not route.stops or (route.is_down and not of_visits_alone))
        packed = _packed(plan, replace(source, number=route.number), stops)
        rows += [row(source, route, stop, n) | {"record": next(packed)} for n, stop in enumerate(stops, 1)]
    for source in (source for source in plan.idle if source.down):
        rows.append(row(source, None, None, 1) | {"record": next(_packed(plan, source, [None]))})
    return rows


def _past_of(stop: view.Stop | None) -> dict[str, Any]:
    report = stop and stop.report
    return {
        "stage": stop and stop.stage,
        "basis": stop and stop.basis,
        "outcome": report and ("retry" if report.retry else report.outcome),
    }


def _packed(plan: Plan, route: Route, stops: list[view.Stop | None]) -> Iterator[str | None]:
    """Each row's record. All carry their route's own figures, so that any may be deleted."""
    done = sum(visit.stage == "done" for visit in route.visits)
    whole = {"route": stated(replace(route, visits=())), **settings_of(plan), "done": done or None}
    common = plain({name: value for name, value in whole.items() if value is not None})
    idle = [stated(each) for each in plan.idle if not each.down]
    visits, reloads = iter(route.visits), iter(range(len(route.reloads)))
    for stop in stops:
        own: dict[str, Any] = {"idle": idle} if idle else {}
        if stop and stop.place is None:
            yield None
            continue
        if stop and stop.activity == "visit":
            own["visit"] = stated(replace(next(visits), delivery=None, pickup=None))
        elif stop:
            own["reload"] = next(reloads)
        yield pack(common | plain(own))
        idle = []
