"""Any plan in the solver's units: its names resolved, and its amounts in ticks."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate

from .._base.errors import InputError, located, quote
from .._model import fields as f
from .._model.core_records import UNLIMITED, CoreRoute
from .._model.instance import Instance, stops_of
from .._model.units import Model, model_of
from .records import BreakTaken, Plan, Reload, Route, Violation, Visit, activities_of


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, such as read() returns, not {quote(instance)}")


def named_routes(instance: Instance, plan: Plan) -> Sequence[Route]:
    """The plan's routes, under the instance's ids."""
    routes = plan.routes if plan._vehicle_numbers is None else _named(instance, plan)
    return _with_typed_ids(instance, routes) if plan._listing else routes


def resolve(instance: Instance, plan: Plan) -> tuple[Model, list[CoreRoute], list[Violation]]:
    """The plan in the solver's units, and a violation for each name in it that the instance lacks."""
    require_instance(instance)
    if not isinstance(plan, Plan):
        raise InputError(f"expected a Plan, such as read_plan() returns, not {quote(plan)}")
    routes = named_routes(instance, plan)
    for number, route in enumerate(routes, 1):
        with located(f"route {number}"):
            _validate(route)
    visits = [visit for route in routes for visit in route.visits]
    amounts = [amount for visit in visits for amount in (visit.delivery, visit.pickup) if amount]
    model = model_of(instance, (round(amount, 9) for amount in amounts))
    if math.fsum(amounts) * model.scale > 1 << 62:
        raise InputError(f"the plan's amounts total {quote(math.fsum(amounts))}: too many digits to add exactly")
    visit_counts = Counter(visit.customer for visit in visits)
    type_of = {kind.id: index for index, kind in enumerate(instance.vehicle_types)}
    core_routes, unknown = [], []
    for number, route in enumerate(routes, 1):
        if route.vehicle_type is None and len(type_of) > 1 and route.visits:
            raise InputError(f"route {number} has no vehicle_type, and the instance has {len(type_of)}")
        if route.vehicle_type not in (None, *type_of):
            message = f"route {number} has vehicle type {quote(route.vehicle_type)}, which the instance lacks"
            unknown.append(Violation(rule="unknown", message=message, route=number))
        kind = type_of.get(route.vehicle_type or "", 0)
        calls, starts, breaks = [], [], dict[int, float | None]()
        for activity in activities_of(route):
            if isinstance(activity, Reload):
                home = (*model.vehicles[kind].reload_depots, model.vehicles[kind].start)[0]
                node = home if activity.depot is None else model.node_of.get(activity.depot, -1)
                if not 0 <= node < model.depots:
                    message = f"route {number} reloads at {quote(activity.depot)}, which is no depot of the instance"
                    unknown.append(Violation(rule="unknown", message=message, route=number))
                    continue
                calls.append((node, 0, 0))
            elif (node := model.node_of.get(activity.customer, -1)) >= model.depots:
                calls.append((node, *_shares(model, node, activity, visit_counts[activity.customer])))
            else:
                message = f"route {number} visits {quote(activity.customer)}, which is no customer of the instance"
                unknown.append(Violation(rule="unknown", message=message, route=number, customer=activity.customer))
                continue
            starts.append(activity.start)
        for taken in route.breaks:
            breaks[taken.number] = taken.start
            if taken.number > len(model.vehicles[kind].breaks):
                message = f"route {number} takes break {taken.number}, which its vehicle type lacks"
                unknown.append(Violation(rule="unknown", message=message, route=number))
        pauses = tuple(breaks.get(index + 1) for index in range(len(model.vehicles[kind].breaks)))
        core_routes.append(
            CoreRoute(kind, calls if model.customers else [], route.departure, tuple(starts), pauses, route.vehicle)
        )
    return model, core_routes, unknown


def _validate(route: Route) -> None:
    parts = (
        ((route.visits, Visit), (route.reloads, Reload), (route.breaks, BreakTaken))
        if isinstance(route, Route)
        else None
    )
    if not parts or not all(isinstance(record, kind) for records, kind in parts for record in records):
        raise InputError("a plan holds Route objects, and a route Visit, Reload and BreakTaken objects")
    times = [route.departure, *(reload.start for reload in route.reloads), *(taken.start for taken in route.breaks)]
    for time in (time for time in times if time is not None):
        f.any_number("departure" if time is route.departure else "the start of a reload or break", time)
    if route.vehicle is not None:
        f.whole(1)("vehicle", route.vehicle)
    for reload in route.reloads:
        f.whole(0, len(route.visits))("a reload's after", reload.after)
    if len({f.whole(1)("a break's number", taken.number) for taken in route.breaks}) < len(route.breaks):
        raise InputError("it takes one break twice")
    for visit in route.visits:
        for name, rule in (("delivery", f.not_negative), ("pickup", f.not_negative), ("start", f.any_number)):
            if (value := getattr(visit, name)) is not None:
                rule(f"the {name} at customer {quote(visit.customer)}", value)


def _shares(model: Model, node: int, visit: Visit, visits: int) -> tuple[int, int]:
    """A visit's amounts in ticks. A customer's only visit may leave them out: it moves everything."""
    order = model.nodes[node]
    if visits > 1 and visit.delivery is None and visit.pickup is None and order.delivery + order.pickup:
        if order.max_visits == 1:
            return order[:2]
        raise InputError(
            f"customer {quote(visit.customer)} has {visits} visits, but the plan gives no amounts for them"
        )

    def ticks(amount: float | None, ordered: int) -> int:
        if amount is None:
            return ordered if visits == 1 else 0
        return ordered if abs(amount - ordered / model.scale) < 1e-9 else round(amount * model.scale)

    return ticks(visit.delivery, order.delivery), ticks(visit.pickup, order.pickup)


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
        routes.append(Route(vehicle_type=kind.id if kind else f"#{index + 1}", visits=visits, reloads=reloads))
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
    return [
        Route(
            vehicle_type=route.vehicle_type and kind(by_row.get(route.vehicle_type, route.vehicle_type)),
            vehicle=route.vehicle,
            visits=[replace(visit, customer=customer(visit.customer)) for visit in route.visits],
            reloads=[replace(reload, depot=reload.depot and depot(reload.depot)) for reload in route.reloads],
        )
        for route in routes
    ]
