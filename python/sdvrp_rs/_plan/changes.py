"""How a plan differs from the one that it went on from, in words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._model.instance import Instance
from .._model.records import Customer, fuzzy_window, windows_of
from .._base.text import moment
from .pricing import price
from .records import Changes, Plan, Route, Visit, activities_of
from .resolve import named_routes, resolve
from .routes import vehicle_numbers
from .words import label, vehicle_name

_TOLERANCE = 1e-6


def with_changes(plan: Plan, instance: Instance, earlier: Plan, now: float | None, notes: Sequence[str] = ()) -> Plan:
    """`notes` come first. An earlier plan that states no cost or times gets them from `instance`."""
    model, cores, _ = resolve(instance, earlier)
    routes, kinds = list(named_routes(instance, earlier)), instance.vehicle_types
    routes = [
        replace(route, vehicle=number, vehicle_type=route.vehicle_type or kinds[0].id)
        for route, number in zip(routes, vehicle_numbers(cores), strict=True)
    ]
    cost, starts = earlier.cost.total, _starts(routes) or _listed_starts(earlier, routes)
    if not (cost and starts):
        priced = price(instance, model, cores, "")
        cost, starts = cost or priced.cost.total, starts or _starts(priced.routes)
    tolerance = max(earlier._listing.rounding if earlier._listing else 0, _TOLERANCE)
    lines = (*notes, *_moves(instance, routes, plan), *_times(instance, starts, tolerance, _starts(plan.routes)))
    return replace(plan, _changes=Changes(cost, now, lines))


def _starts(routes: Sequence[Route]) -> dict[str, list[float]]:
    starts = defaultdict(list)
    for visit in (visit for route in routes for visit in route.visits):
        if visit.start is not None:
            starts[visit.customer].append(visit.start)
    return starts


def _listed_starts(plan: Plan, routes: list[Route]) -> dict[str, list[float]]:
    starts = defaultdict(list)
    for route, listed in zip(routes, plan._listing.routes if plan._listing else (), strict=False):
        for activity, stop in zip(activities_of(route), listed.stops, strict=False):
            if isinstance(activity, Visit) and stop.start is not None and not stop.is_actual:
                starts[activity.customer].append(stop.start)
    return starts


def _moves(instance: Instance, earlier: Sequence[Route], plan: Plan) -> Iterator[str]:
    kinds, customers = {kind.id: kind for kind in instance.vehicle_types}, {c.id: c for c in instance.customers}

    def vehicles_of(routes: Sequence[Route]) -> dict[str, dict[str, None]]:
        found: dict[str, dict[str, None]] = defaultdict(dict)
        for route in routes:
            kind = kinds.get(route.vehicle_type or "")
            name = vehicle_name(kind, route.vehicle or 1, len(kinds)) if kind else route.vehicle_type or ""
            for visit in route.visits:
                found[visit.customer][name] = None
        return found

    before, after = vehicles_of(earlier), vehicles_of(plan.routes)
    for name in before | after:
        old, new = (" and ".join(side.get(name, ())) for side in (before, after))
        if name not in customers:
            yield f"{name} is no longer ordered; it was on {old}"
        elif not old or not new:
            yield f"{label(customers[name])} " + (f"is new, on {new}" if new else f"is left out; it was on {old}")
        elif before[name].keys() != after[name].keys():
            yield f"{label(customers[name])} moved from {old} to {new}"


def _times(
    instance: Instance, earlier: dict[str, list[float]], tolerance: float, later: dict[str, list[float]]
) -> Iterator[str]:
    for customer in instance.customers:
        before = {_side(customer, start, tolerance)[0] for start in earlier.get(customer.id, ())}
        for start in later.get(customer.id, ()):
            side, limit = _side(customer, start, _TOLERANCE)
            if side and side not in before:
                times = (moment(time, instance.clock) for time in (start, limit))
                yield "{} is newly {}: at {}, for {}".format(label(customer), side, *times)
                before.add(side)


def _side(customer: Customer, start: float, tolerance: float) -> tuple[str, float]:
    """Whether a start is early or late for the window that it belongs to, and that end of the window."""
    windows = [fuzzy_window(window) for window in windows_of(customer)]
    _, ready, due, _ = next((window for window in windows if start <= window[3] + tolerance), windows[-1])
    return ("early", ready) if start < ready - tolerance else ("late", due) if start > due + tolerance else ("", start)
