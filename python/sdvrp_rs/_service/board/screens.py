"""The board's screens as HTML, drawn with the report's own macros. The templates escape all text."""

from __future__ import annotations

import math
from collections import Counter
from functools import lru_cache, partial
from typing import Any

from jinja2 import Environment, PackageLoader

from ..._base.interface import Clock, figure, moment
from ..._model.interface import Customer, Depot, Instance, as_fields, doubt_in, stops_of, was_not_found
from ..._plan.interface import Plan, Route
from ..._readers.interface import bad_cells, doubts_about, fields_of, not_found_among, samples_of
from ..._roads.interface import Extract, Sources, streets_in
from ..._writers.interface import (
    CREDIT,
    Axis,
    ReportMap,
    driver_sheets,
    legs_of,
    load_outline,
    map_of,
    report_map,
    report_templates,
    rules_in_force,
    slow_periods,
    view,
    windows_shown,
)
from .controls import RULES
from .opening import Opened
from .records import Day, DriversReport, Screen, calls_of, vehicle_of

_HOUR = 60


@lru_cache(maxsize=8)
def _templates(clock: Clock) -> Environment:
    environment = report_templates(clock, PackageLoader(__package__), style="data-style")
    environment.globals |= {"view": view, "vehicle_of": vehicle_of, "calls_of": calls_of, "credit": CREDIT}
    environment.filters["said"] = partial(_said, clock=clock)
    environment.filters["sentence"] = lambda text: str(text)[:1].upper() + str(text)[1:]
    return environment


def _said(report: DriversReport, clock: Clock) -> str:
    """Such as "failed at 08:40: nobody home"."""
    words = {"partial": "partly done", "retry": "to be tried again"}.get(report.outcome, report.outcome)
    if report.time is not None:
        words += (
            f" at {moment(report.time, clock)}"
            if report.outcome != "retry"
            else f", since {moment(report.time, clock)}"
        )
    for verb, amount in (("delivered", report.delivery), ("collected", report.pickup)):
        if amount is not None:
            words += f", {verb} {figure(amount)}"
    return f"{words}: {report.note}" if report.note else words


def _render(template: str, day: Day, own: Opened, **values: Any) -> str:
    source = values.get("instance") or own.instance or own.draft
    clock = Clock(source.clock, source.date, source.time_zone) if source else Clock()
    # Most days can share their compiled templates.
    return (
        _templates(clock if clock.may_change else Clock(clock.is_shown))
        .get_template(template)
        .render(day=day, own=own, **values)
    )


def whole(screen: Screen, day: Day, own: Opened) -> str:
    if screen == "orders":
        return _render("orders.html", day, own, **_orders(own))
    if own.instance is None or (day.version.plan is None and screen != "plan"):
        return _render("not_yet.html", day, own)
    plan = own.plan_of(day.version) if day.version.plan else Plan(routes=(), instance=own.instance)
    values = _plan(plan, day)
    if screen == "plan":
        values["map"] = _map(own.instance, values["routes"], has_streets=True)
    return _render(f"{screen}.html", day, own, **values)


def changed_parts(day: Day, own: Opened, before: Plan) -> dict[str, str]:
    """By the ids of their elements. Drawing only the routes that changed keeps an edit of a large plan quick."""
    after = own.plan_of(day.version)
    if _layout(before) != _layout(after):
        return {"screen": whole("plan", day, own)}
    values = _plan(after, day)
    pairs = zip(values["routes"], before.routes, after.routes, strict=True)
    changed = [route for route, old, new in pairs if old != new or _locks(old) != _locks(new)]
    parts = {"summary": _render("summary.html", day, own, **values)}
    drawn = _map(own.required(), changed, has_streets=False)
    for position, route in enumerate(changed):
        parts[f"vehicle-{route.number}"] = _render("vehicle.html", day, own, route=route, **values)
        if drawn:
            course = _render("course.html", day, own, route=route, map=drawn, position=position, **values)
            parts[f"course-{route.number}"] = course
    return parts


def _locks(route: Route) -> list[bool]:
    return [visit.locked for visit in route.visits]


def _layout(plan: Plan) -> tuple[Any, ...]:
    """What all routes' drawings depend on."""
    left_out = [entry.customer for entry in (*plan.unserved, *plan.skipped)]
    return [route.number for route in plan.routes], left_out, _axis(plan)


def _axis(plan: Plan) -> Axis:
    """In whole hours, so that few edits move it."""
    first = min((route.departure for route in plan.routes), default=0)
    last = max((route.end for route in plan.routes), default=1)
    step = _HOUR if view.instance_of(plan).clock else 10 ** math.floor(math.log10(max(last - first, 1e-6)))
    return Axis(step * math.floor(first / step), step * math.ceil(last / step))


def _plan(plan: Plan, day: Day) -> dict[str, Any]:
    instance, routes = view.instance_of(plan), view.routes_of(plan)
    busy = Counter(route.vehicle_type for route in (*plan.routes, *(each for each in plan.idle if each.down)))
    broken = [violation for violation in plan.violations if violation.rule != "unserved"]
    return {
        "plan": plan,
        "instance": instance,
        "routes": routes,
        "sources": {route.number: route for route in plan.routes},
        "customers": {customer.id: customer for customer in instance.customers},
        "splits": view.splits_of(routes),
        "durations": [route.end - route.departure for route in routes],
        "broken": broken,
        "at_fault": {(plan.routes[each.route - 1].number, each.customer) for each in broken if each.route},
        "spare_types": [kind for kind in instance.vehicle_types if kind.count is None or busy[kind.id] < kind.count],
        "measures": dict.fromkeys(name for kind in instance.vehicle_types for name in kind.extra_capacity),
        "axis": _axis(plan),
        "windows": partial(windows_shown, min_satisfaction=instance.rules.min_satisfaction),
        "load_outline": load_outline,
        "slow_periods": {kind.id: slow_periods(instance, kind) for kind in instance.vehicle_types},
        "is_under_way": bool(day.reports) or plan.now is not None,
    }


def _map(instance: Instance, routes: list[view.RouteView], has_streets: bool) -> ReportMap | None:
    streets = instance._roads.streets if instance._roads and has_streets else None
    flat = map_of(stops_of(instance), (legs_of(instance, route) for route in routes), streets)
    return report_map(flat) if flat else None


def _orders(own: Opened) -> dict[str, Any]:
    instance, draft = own.instance, own.draft
    stops: list[Depot | Customer] = (
        stops_of(instance) if instance else [*draft.depots, *draft.customers] if draft else []
    )
    pins = {stop.id: pin for stop in stops if (pin := _pin(stop))}
    placed = [stop for stop in stops if stop.lat is not None]
    flat = map_of(placed, [], partial(_streets_in, own.roads) if own.roads else None) if pins else None
    kinds = [as_fields(kind) for kind in instance.vehicle_types] if instance else draft.vehicle_types if draft else []
    is_clock = bool(draft and draft.clock)
    fleet = {kind.get("id"): {name: _typed(name, value, is_clock) for name, value in kind.items()} for kind in kinds}
    for name, texts in own.amendments.vehicles.items():
        fleet[name] = fleet.get(name, {}) | dict(texts)
    address_doubts = [*doubts_about(stops), *not_found_among(stops)]
    return {
        "instance": instance,
        "to_check": sorted((stop for stop in stops if stop.id in pins), key=lambda stop: pins[stop.id] != "unknown"),
        "pins": pins,
        "placed": placed,
        "map": flat and report_map(flat),
        "fleet": fleet,
        "rules": rules_in_force(instance) if instance else [],
        "sheets": _sheets(own),
        "bad_cells": [cell for sheet in own.tables.roles for cell in bad_cells(sheet)]
        if own.tables and not draft
        else [],
        "controls": RULES,
        "warnings": [each for each in dict.fromkeys(own.warnings) if each not in address_doubts],
    }


def _pin(stop: Depot | Customer) -> str | None:
    """The kind of marker of a stop whose place is worth a look."""
    if was_not_found(stop):
        return "unknown"
    if stop.address_match == "chosen":
        return "chosen"
    return "doubtful" if doubt_in(stop.address_match) else None


def _sheets(own: Opened) -> list[dict[str, Any]]:
    """Of a workbook with a sheet a day, the first stands for all."""
    by_role = {role: sheet for sheet, role in reversed(own.tables.roles.items())} if own.tables else {}
    return [
        {
            "name": sheet.name,
            "fields": fields_of(role),
            "columns": [(column, samples_of(column)) for column in sheet.all_columns],
        }
        for role, sheet in reversed(by_role.items())
    ]


def _streets_in(roads: tuple[str, ...], low: Any, high: Any) -> dict[str, list[Any]]:
    source = Sources(roads).main
    return streets_in(source, low, high) if isinstance(source, Extract) else {}


def _typed(name: str, value: Any, is_clock: bool) -> str:
    """A vehicle type's field, as its form shows it."""
    if not isinstance(value, int | float):
        return ""
    return moment(value, is_clock) if name in ("shift_start", "shift_end") else figure(value)


def for_driver(day: Day, own: Opened, vehicle: str) -> str:
    """It shows one route, and nothing of the others."""
    if own.instance and day.version.plan:
        values = _plan(plan := own.plan_of(day.version), day)
        for source, route, sheet in zip(
            plan.routes, values["routes"], driver_sheets(plan, values["routes"]), strict=True
        ):
            if vehicle_of(source) == vehicle:
                shared = {name: values[name] for name in ("instance", "windows")}
                return _render(
                    "driver.html", day, own, route=route, calls=list(calls_of(source)), sheet=sheet, **shared
                )
    return _render("driver.html", day, own, route=None)
