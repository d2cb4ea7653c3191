"""The plan as text for a terminal."""

from __future__ import annotations

from collections.abc import Iterator

from .._base.dates import Clock
from .._base.day_names import day_labels, on_day
from .._base.text import counted, figure, moment, printable, table
from .._model.instance import Instance, clock_of
from .._plan.records import Plan
from . import view
from .glance import Glance, as_text
from .relations import Remarks
from .rules import rules_in_force

_MAX_STOPS_LISTED = 300
_MAX_LINES_LISTED = 60


def summary(plan: Plan) -> str:
    """The routes come before the totals, so that those are what stays on the screen."""
    instance, routes = view.instance_of(plan), view.routes_of(plan)
    remarks = Remarks(instance)
    lists_stops = sum(len(route.stops) for route in routes) <= _MAX_STOPS_LISTED
    lines = _glance(Glance(plan, routes)) if plan.days else []
    lines += (
        line
        for route in routes[: None if lists_stops else _MAX_LINES_LISTED]
        for line in _route(route, clock_of(instance), remarks, lists_stops)
    )
    if not lists_stops:
        lines += ["A plan this large is listed stop by stop in its .html, .xlsx and .csv files.", ""]
    splits = [
        f"{view.label(shares[0][1].customer)}: " + "; ".join(_share(instance, number, stop) for number, stop in shares)
        for shares in view.splits_of(routes).values()
    ]
    broken = [violation.message for violation in plan.violations if violation.rule != "unserved"]
    unserved = [
        f"{entry.customer} (left to {view.amounts(entry.delivery, entry.pickup)}{priority}): {entry.reason}"
        + (" [proven]" if entry.proven else "")
        for entry, priority in zip(
            plan.unserved, view.with_priority(instance, (e.customer for e in plan.unserved)), strict=True
        )
    ]
    lines += _section("Rules in force", rules_in_force(instance))
    lines += _section("Down", view.vehicles_down(plan))
    lines += _section("Split customers", splits, _MAX_LINES_LISTED)
    lines += _section("Skipped", [f"{entry.customer}: {entry.reason}" for entry in plan.skipped], _MAX_LINES_LISTED)
    lines += _section("Changes", view.changes(plan), _MAX_LINES_LISTED)
    lines += _section("Balance", view.balance(plan))
    lines += _section("Margin", view.margin(plan), _MAX_LINES_LISTED)
    lines += _section("Unserved", unserved) + _section("Broken rules", broken)
    lines.append(f"{instance.name or 'Plan'}: {view.status(plan)}")
    lines += [f"  but {doubt}" for doubt in instance._doubts]
    lines.append("  " + ", ".join(f"{name.lower()} {value}" for name, value in view.key_figures(plan, routes).items()))
    costs = [*view.cost_parts(plan.cost), ("Total cost", plan.cost.total)]
    lines += table([(name, figure(value, 4)) for name, value in costs])
    return "\n".join(map(printable, lines))


def _glance(glance: Glance) -> list[str]:
    days = [f"{view.label(customer)}: {day_labels(own) or 'none'}" for customer, own in glance.customers()]
    by_day = [glance.title, *table(as_text(glance.figures())), ""]
    return by_day + _section("Each customer's days", days, _MAX_STOPS_LISTED)


def _share(instance: Instance, route: int, stop: view.Stop) -> str:
    amounts = view.amounts(stop.delivery, stop.pickup) + view.pieces(instance, stop)
    return f"route {route}{on_day(stop.day)}, {amounts}"


def _section(title: str, entries: list[str], most: int | None = None) -> list[str]:
    shown = entries[:most]
    shown += [f"and {len(entries) - len(shown)} more"] * (len(shown) < len(entries))
    return [title, *(f"  {entry}" for entry in shown), ""] if entries else []


def _route(route: view.RouteView, clock: Clock, remarks: Remarks, lists_stops: bool) -> Iterator[str]:
    vehicle = f"type {route.vehicle.id}" if route.day is None else route.vehicle_name
    yield (
        f"Route {route.number}{on_day(route.day)} ({vehicle}): "
        f"leaves {route.origin.id} at {moment(route.departure, clock)} "
        f"with {view.load_text(route.first_load, route.first_extra_load)}, "
        f"ends {route.ending} at {moment(route.end, clock)}; {counted(len(route.stops), 'stop')}"
        + f" on {route.trips} trips" * (route.trips > 1)
        + f", distance {figure(route.distance, 2)}, fill {route.fill:.0%}"
        + "".join(f", {hours}" for hours in route.hours(clock.is_shown))
    )
    if lists_stops:
        times, loads = ("arrival", "wait", "start", "leave"), ("delivery", "pickup", "load", *route.first_extra_load)
        rows = [("customer", *times, *loads, "satisfaction"), *(_row(stop, clock) for stop in route.schedule)]
        notes = ["", *(_note(stop, route, remarks) for stop in route.schedule)]
        yield from (f"{line}  {note}".rstrip() for line, note in zip(table(rows), notes, strict=True))
        yield ""


def _note(stop: view.Stop, route: view.RouteView, remarks: Remarks) -> str:
    rules = remarks.of(stop.customer, route.vehicle) if stop.activity == "visit" else ()
    return ", ".join(filter(None, [stop.remark, *rules]))


def _row(stop: view.Stop, clock: Clock) -> tuple[str, ...]:
    arrival, start, leave = (moment(time, clock) for time in (stop.arrival, stop.start, stop.leave))
    is_visit = stop.activity == "visit"
    arriving = (arrival, figure(stop.wait, 0 if clock else 2)) if stop.place else ("", "")
    moved = (figure(amount) * is_visit for amount in (stop.delivery, stop.pickup))
    loads = figure(stop.load), *(figure(load, 3) for load in stop.extra_load.values())
    return stop.title, *arriving, start, leave, *moved, *loads, f"{stop.satisfaction:.0%}" * is_visit
