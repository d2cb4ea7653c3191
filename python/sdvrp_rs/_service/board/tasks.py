"""The board's work, as it runs in another process."""

from __future__ import annotations

import json
import time
from dataclasses import replace
from typing import Any

from ... import _examples
from ..._base.interface import InputError, counted, figure, moment, quote
from ..._model.interface import clock_of
from ..._plan.interface import Plan, activities_of, now_in_minutes, on_one_clock, reported_minutes, resolve, vet_reports
from ..._solvers.interface import solve
from ..._writers.interface import rendered, view
from ..limits import RefusalError
from ..tasks import Context, Search, searched
from . import screens
from .controls import naming_controls
from .edits import edited, untimed
from .news import with_news, with_reports
from .opening import Opened, amended, opened
from .records import Call, Day, DriversReport, Editing, Entry, Reporting, Screen, Searching, Version, calls_of


def example(context: Context, kind: str) -> bytes:
    return _examples.workbook(kind)


@naming_controls()
def show(context: Context, day: Day, screen: Screen | None) -> dict[str, Any]:
    """By default, the screen of the plan if there is one."""
    own = opened(day, context.roads)
    has_plan = bool(day.version.plan and own.instance)
    screen = "plan" if day.is_proposed else screen or ("plan" if has_plan else "orders")
    return {"name": day.file_name, "screen": screen, "parts": {"screen": screens.whole(screen, day, own)}}


@naming_controls()
def amend(context: Context, day: Day, entries: list[Entry], label: str) -> Version:
    """Any plan keeps its routes, and is timed again for the new orders and fleet."""
    version = day.version._replace(label=label, amendments=amended(day.version.amendments, entries), notes=())
    own = opened(day, context.roads, version.amendments)
    if version.plan is None or own.instance is None:
        return version
    plan = Plan.from_dict(json.loads(version.plan))
    routes = [untimed(route, activities_of(route), plan.now) for route in plan.routes]
    return own.version_with(own.checked(replace(plan, routes=routes)), version)


@naming_controls()
def edit(context: Context, day: Day, editing: Editing) -> tuple[Version, dict[str, str]]:
    """With the parts of the plan's screen that it changes."""
    own = opened(day, context.roads)
    before = own.plan_of(day.version)
    changed, label = edited(own.required(), before, editing)
    after = own.checked(changed)
    notes = (_difference(before, after),) if editing.action == "move" else ()
    version = own.version_with(after, day.version._replace(label=label, notes=notes))
    return version, screens.changed_parts(day._replace(version=version), own, before)


def _difference(before: Plan, after: Plan) -> str:
    difference = round(after.cost.total - before.cost.total, 2) + 0.0
    return f"the cost went from {figure(before.cost.total, 2)} to {figure(after.cost.total, 2)} ({difference:+.2f})"


def _problem(context: Context, day: Day, request: Searching) -> tuple[Opened, Version, dict[str, Any]]:
    """With the version that is to get the plan, and the further arguments of `solve`."""
    if request.kind != "news" and (request.now or request.down or request.delays or request.entries):
        raise InputError("now, down, delays and entries are for a search of the kind 'news'")
    earlier = opened(day, context.roads).plan_of(day.version) if day.version.plan or request.kind != "afresh" else None
    if (day.reports and request.kind != "news") or (earlier and earlier.now is not None and request.kind == "afresh"):
        raise InputError("the day is under way, so plan again under 'During the day', with the time as it is now")
    version = Version("Planned", amended(day.version.amendments, request.entries))
    own = opened(day, context.roads, version.amendments)
    instance = own.required()
    if earlier is None or request.kind == "afresh":
        return own, version, {}
    arguments: dict[str, Any] = {"initial": earlier, "change_cost": request.change_cost}
    if request.kind == "again":
        return own, version._replace(label="Planned again"), arguments
    instance, earlier = on_one_clock(instance, earlier, request.now)
    now = now_in_minutes(instance, earlier, request.now or "")
    arguments |= {"initial": with_news(earlier, day.reports, request.delays, now), "now": now, "down": request.down}
    notes = [f"it takes in {counted(len(day.reports), 'report')} from drivers"] * bool(day.reports)
    return (
        own,
        version._replace(label=f"Planned again at {moment(now, clock_of(instance))}", notes=(*notes,)),
        arguments,
    )


@naming_controls()
def vet(context: Context, day: Day, request: Searching) -> None:
    """Refuses now what `search` would refuse, while the form is still on the screen."""
    own, _, arguments = _problem(context, day, request)
    solve(own.required(), iterations=0, time_limit=0, threads=1, **arguments)


@naming_controls()
def search(context: Context, day: Day, request: Searching, threads: int) -> Version:
    own, version, arguments = _problem(context, day, request)
    limits = Search(time_limit=request.seconds, threads=threads, balance=request.balance)
    plan = searched(context, own.required(), limits, time.perf_counter(), shows_routes=True, **arguments)
    notes = (*view.changes(plan), *view.balance(plan), *version.notes)
    return own.version_with(plan, version._replace(notes=notes))


@naming_controls()
def export(context: Context, day: Day, suffix: str) -> bytes:
    return rendered(opened(day, context.roads).plan_of(day.version), suffix)


def drivers_page(context: Context, day: Day, vehicle: str) -> str:
    return screens.for_driver(day, opened(day, context.roads), vehicle)


def vetted_report(context: Context, day: Day, call: Call, given: Reporting) -> DriversReport:
    """Refuses what cannot be true. The dispatcher's errors may name other customers, so a driver is told none."""
    own = opened(day, context.roads)
    if own.instance is None:
        raise InputError("the dispatcher is changing the orders; try again in a moment")
    plan = own.plan_of(day.version)
    instance, route = view.instance_of(plan), next((each for each in plan.routes if call in calls_of(each)), None)
    if route is None:
        raise RefusalError(409, f"{quote(call.customer)} is no longer on this route")
    if given.outcome == "partial" and given.delivery is None and given.pickup is None:
        raise InputError("a partial visit needs the delivery or the pickup that really moved")
    if given.outcome == "failed" and (given.delivery or given.pickup):
        raise InputError("a failed visit moves nothing; report it as partial")
    planned = route.visits[list(calls_of(route)).index(call)].start
    minutes = None if given.time is None else reported_minutes(instance, route, planned, given.time, "the time")
    report = DriversReport(minutes, given.outcome or "done", given.delivery, given.pickup, given.note or None)
    reports = {key: each for key, each in day.reports.items() if key.vehicle == call.vehicle} | {call: report}
    # Plain ticks cannot contradict each other.
    if any(DriversReport(each.time, note=each.note) != each for each in reports.values()):
        stated, words, _ = resolve(instance, replace(plan, routes=[with_reports(route, reports)], idle=()), "replan")
        vet_reports(words, stated)
    return report
