"""What the server asks of a worker about one day."""

from __future__ import annotations

import datetime as dt
import time
from collections.abc import Sequence
from typing import Any

from .... import _examples
from ...._base.interface import InputError, day_label, noted_in
from ...._plan.interface import require_allowed
from ...._solvers.interface import vet_search
from ...._writers.interface import rendered
from ...limits import RefusalError
from ...tasks import Context, Search, searched
from ..forms import Editing, Entry, Reporting, Searching, View
from ..records import Call, Day, DriversReport, File, Version
from ..screens import drawing
from . import reporting
from .amending import amended
from .edits import edited
from .news import without_reports
from .open_day import OpenDay, working_on
from .planning import problem_of
from .stored_plans import unpriced, vehicle_of

_CHANGED = {
    "columns": "how a column is read",
    "options": "the settings",
    "display": "the units",
    "vehicles": "the fleet",
    "customers": "a customer",
    "places": "a place",
}


def example(context: Context, kind: str) -> bytes:
    return _examples.workbook(kind)


def show(context: Context, day: Day, view: View) -> dict[str, Any]:
    with working_on(context, day) as own:
        return drawing.for_dispatcher(own, view)


def drivers_page(context: Context, day: Day | None, vehicle: str | None, clock: dt.datetime | None) -> str:
    if day is None:
        return drawing.for_driver(None, None, None)
    with working_on(context, day) as own:
        return drawing.for_driver(own, vehicle, clock)


def amend(context: Context, day: Day, entries: Sequence[Entry], file: File | None) -> Version:
    with working_on(context, day) as own:
        version = amended(own.with_version(day.version._replace(notes=())), entries, file).version
    changed = _CHANGED.get(entries[0].part, "the orders") if entries else "nothing"
    return version._replace(label=f"Replaced the file with {file[0]}" if file else f"Changed {changed}")


def edit(context: Context, day: Day, editing: Editing) -> Version:
    with working_on(context, day) as own:
        return edited(own, editing)


def vet_step(context: Context, head: Day, target: Day) -> None:
    """Refuses to undo, redo or accept what would take a route from under its driver."""
    with working_on(context, head) as old:
        new = OpenDay(target, context.roads)
        if new.workday.instance is None or target.version.plan is None:
            raise RefusalError(409, "drivers have this plan, so the day cannot go back to having none")
        for day in head.standing.started_days:
            if _visits_on(old, day) != _visits_on(new, day):
                raise RefusalError(409, f"{day_label(day)} has been started since, so that would no longer reach it")
        _require_goods_to_stay(old, new)


def _require_goods_to_stay(old: OpenDay, new: OpenDay) -> None:
    """A search has judged the reports that it took in, and knew the time as well. So only later ones count here."""
    seen, reports = max(own.version.facts.reports_seen for own in (old, new)), old.day.reports
    vehicles = {call.vehicle for call, report in reports.items() if report.received > seen}
    # The database itself refuses a version that lacks a reported visit.
    has_every_visit = reports.keys() <= {call for route in new.version.routes for call in route.calls}
    if not (vehicles and has_every_visit and old.workday.instance):
        return
    before, after = (
        [
            own.followed(route).route if vehicle_of(route) in vehicles else without_reports(route)
            for route in own.plan.routes
        ]
        for own in (old, new)
    )
    try:
        require_allowed(new.instance, new.plan, before, after, is_edit=False)
    except InputError as error:
        raise RefusalError(409, str(error)) from None


def _visits_on(week: OpenDay, day: str) -> list[tuple[float, float]]:
    return sorted((v.delivery, v.pickup) for route in week.plan.routes if route.day == day for v in route.visits)


def vet(context: Context, day: Day, request: Searching) -> None:
    """Refuses now what `search` would refuse, while the form is still on the screen."""
    with working_on(context, day) as own:
        problem = problem_of(own, request)
        vet_search(problem.instance, **problem.arguments)


def search(context: Context, day: Day, request: Searching, threads: int) -> Version:
    with working_on(context, day) as own:
        problem = problem_of(own, request)
        limits, began = (
            Search(time_limit=request.seconds, threads=threads, balance=request.balance),
            time.perf_counter(),
        )
        found = searched(context, problem.instance, limits, began, shows_routes=True, **problem.arguments)
        return problem.version_with(found)


def export(context: Context, day: Day, suffix: str) -> bytes:
    """Only the report is for people alone, so the other formats keep the model's own figures."""
    with working_on(context, day) as own:
        if suffix == ".html" or day.version.plan is None:
            return rendered(own.plan, suffix)
        with noted_in(None):
            return rendered(own.priced(unpriced(day.version.plan)), suffix)


def vetted_report(context: Context, day: Day, call: Call, given: Reporting) -> DriversReport:
    with working_on(context, day) as own:
        return reporting.vetted_report(own, call, given)


def closing_reports(context: Context, day: Day, outcome: str) -> dict[Call, DriversReport]:
    with working_on(context, day) as own:
        return reporting.closing_reports(own, outcome)


def export_actuals(context: Context, day: Day, suffix: str) -> bytes:
    with working_on(context, day) as own:
        return reporting.planned_against_actual(own, suffix)
