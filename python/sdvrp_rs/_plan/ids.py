"""A file's own names for stops and vehicle types, as the ids of an instance."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate

from .._model.core_records import UNLIMITED
from .._model.instance import Instance, stops_of
from .records import Plan
from .route import Reload, Route, Visit


def with_ids(instance: Instance, plan: Plan, routes: Sequence[Route]) -> Sequence[Route]:
    """`routes` are the plan's own, or their timed twins."""
    if plan._vehicle_numbers is not None:
        return _named(instance, plan)
    routes = _with_present_ids(instance, routes) if instance._former_ids else routes
    return _with_typed_ids(instance, routes) if plan._listing else routes


def _with_present_ids(instance: Instance, routes: Sequence[Route]) -> list[Route]:
    def renamer(ids: set[str], is_of_stops: bool) -> Callable[[str], str]:
        former = {old: new for old, new in instance._former_ids.items() if old.startswith("row ") == is_of_stops}
        return lambda name: name if name in ids else former.get(name, name)

    stop = renamer({stop.id for stop in stops_of(instance)}, is_of_stops=True)
    return _renamed(routes, stop, renamer({kind.id for kind in instance.vehicle_types}, is_of_stops=False), stop)


def _named(instance: Instance, plan: Plan) -> list[Route]:
    """The routes of a .sol file, with ids in place of its node, type and vehicle numbers."""
    stops, kinds = stops_of(instance), instance.vehicle_types
    listed = {number: index for index, kind in enumerate(kinds) for number in kind.numbers or ()}
    last_numbers = list(accumulate(UNLIMITED if kind.count is None else kind.count for kind in kinds))
    routes = []
    for route, number in zip(plan.routes, plan._vehicle_numbers or (), strict=True):
        by_number = listed.get(number, min(bisect_left(last_numbers, number), len(kinds) - 1))
        index = int(route.vehicle_type) - 1 if route.vehicle_type else by_number
        kind = kinds[index] if 0 <= index < len(kinds) else None
        visits, reloads = list[Visit](), []
        for visit in route.visits:
            node = int(visit.customer)
            if node < len(instance.depots) and kind and kind.max_trips > 1:
                reloads.append(Reload(after=len(visits), depot=stops[node].id))
            else:
                visits.append(replace(visit, customer=stops[node].id if node < len(stops) else f"node {node}"))
        day = route.day and dict(enumerate(instance.days, 1)).get(int(route.day), f"#{route.day}")
        kind_id = kind.id if kind else f"#{index + 1}"
        routes.append(Route(vehicle_type=kind_id, day=day if instance.days else None, visits=visits, reloads=reloads))
    return routes


def _with_typed_ids(instance: Instance, routes: Sequence[Route]) -> list[Route]:
    """Spreadsheets save the id 007 as 7 or 7.0. Where just one id fits, it is restored."""

    def restorer(ids: list[str]) -> Callable[[str], str]:
        bare, known = Counter(name.lstrip("0") for name in ids), set(ids)
        full = {name.lstrip("0"): name for name in ids if name.isdigit() and bare[name.lstrip("0")] == 1}
        return lambda name: name if name in known else full.get(name.removesuffix(".0").lstrip("0"), name)

    parts = instance.customers, instance.vehicle_types, instance.depots
    customer, kind, depot = (restorer([record.id for record in records]) for records in parts)
    # Older stop lists number the rows of a fleet that has drivers and no ids.
    by_row = {str(row): each.id for row, each in enumerate(instance.vehicle_types, 1) if each.id == each.driver}
    by_row = {row: name for row, name in by_row.items() if all(row != each.id for each in instance.vehicle_types)}
    return _renamed(routes, customer, lambda name: kind(by_row.get(name, name)), depot)


def _renamed(
    routes: Sequence[Route], customer: Callable[[str], str], kind: Callable[[str], str], depot: Callable[[str], str]
) -> list[Route]:
    return [
        replace(
            route,
            vehicle_type=route.vehicle_type and kind(route.vehicle_type),
            visits=[replace(visit, customer=customer(visit.customer)) for visit in route.visits],
            reloads=[replace(reload, depot=reload.depot and depot(reload.depot)) for reload in route.reloads],
        )
        for route in routes
    ]
