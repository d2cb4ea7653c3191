"""What a driver or the dispatcher says of a visit, and the end of the day that follows from all of it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...._base.interface import InputError, said_time
from ...._model.interface import clock_of
from ...._plan.interface import Closed, Route, Visit, close_day, reported_minutes, resolve, vet_reports
from ...._readers.interface import references_in
from ...._writers.interface import actuals
from ..forms import Reporting
from ..records import Call, DriversReport, Reports, not_on_route
from .entries import require_clock_time
from .news import has_drivers_reports, with_news, with_reports
from .open_day import OpenDay
from .shares import delivery_of

_CLOCKS_DIFFER_BY = 5
"""Minutes."""
_NOT_REPORTED = "not reported by the end of the day"


def vetted_report(day: OpenDay, call: Call, given: Reporting) -> DriversReport:
    """Refuses what cannot be true. The dispatcher's errors may name other customers, so a driver is told none."""
    if day.workday.instance is None:
        raise InputError("the dispatcher is changing the orders; try again in a moment")
    route = next((each for each in day.plan.routes if call in day.calls_of(each)), None)
    if route is None or _is_a_needless_try(day, route, call):
        raise not_on_route(call)
    calls = day.calls_of(route)
    visit = route.visits[calls.index(call)]
    delivery, customer = given.delivery, day.opened.customers.get(call.customer)
    if given.pieces is not None and customer:
        delivery = delivery_of(day, customer, given.pieces)
    if given.outcome == "partial" and delivery is None and given.pickup is None:
        raise InputError("a partial visit needs the delivery or the pickup that really moved")
    if given.outcome == "failed" and (delivery or given.pickup):
        raise InputError("a failed visit moves nothing; report it as partial")
    time = _time_of(day, route, visit, given)
    report = DriversReport(time, given.outcome or "done", delivery, given.pickup, given.note or None)
    if asked := _as_asked(day, route, call):
        report = report._replace(asked_delivery=asked.delivery, asked_pickup=asked.pickup)
    _require_consistent(day, route, {**day.reports_on(route), call: report})
    return report


def _as_asked(day: OpenDay, route: Route, call: Call) -> Visit | None:
    """The visit as its driver sees it while it has no report. A receiver, for one, gets only what its sender gave."""
    others = {own: report for own, report in day.day.reports.items() if own != call}
    followed = OpenDay(day.day._replace(reports=others), day.roads).followed(route)
    return followed.route.visits[followed.calls.index(call)] if call in followed.calls else None


def _is_a_needless_try(day: OpenDay, route: Route, call: Call) -> bool:
    """Whether the plan has a second try, though the report of the first has been corrected since."""
    calls = day.followed(route).calls
    return call not in calls and any(other.customer == call.customer for other in calls)


def _require_consistent(day: OpenDay, route: Route, reports: Reports) -> None:
    alone = replace(day.plan, routes=[with_reports(route, day.calls_of(route), reports)], idle=())
    stated, words, _ = resolve(day.instance, alone, "replan")
    vet_reports(words, stated)


def _time_of(day: OpenDay, route: Route, visit: Visit, given: Reporting) -> float | None:
    now = day.time_on(given.clock)
    if given.time is None:
        return now if now is not None and _is_within_reach(day, route, visit, now) else None
    if given.clock:
        require_clock_time(day, given.time)
    time = reported_minutes(day.instance, route, visit.start, given.time, "the time")
    if now is not None and time > now + _CLOCKS_DIFFER_BY:
        raise InputError(f"{said_time(time, clock_of(day.instance))} is still to come")
    return time


def _is_within_reach(day: OpenDay, route: Route, visit: Visit, now: float) -> bool:
    """A tap counts even if the phone's clock is far off."""
    try:
        return reported_minutes(day.instance, route, visit.start, now, "the time") == now
    except InputError:
        return False


def unreported(day: OpenDay, route: Route) -> list[Call]:
    """Its open stops, if its stops are ticked off as they are made."""
    reports = day.reports_on(route)
    is_ticked_off = has_drivers_reports(reports, route) or any(own.outcome == "done" for own in reports.values())
    return [call for call in day.followed(route).calls if call not in reports] if is_ticked_off else []


def closing_reports(day: OpenDay, outcome: str) -> dict[Call, DriversReport]:
    """A stop cannot count as done if its goods were never on board, as when its shipment's sender has failed."""
    closing: dict[Call, DriversReport] = {}
    for route in day.plan.routes if day.version.plan else ():
        for call in unreported(day, route):
            closing[call] = DriversReport(None, outcome, note=_NOT_REPORTED, is_by_dispatcher=True)
            try:
                _require_consistent(day, route, {**day.reports_on(route), **closing})
            except InputError:
                closing[call] = closing[call]._replace(outcome="failed")
    return closing


def closed(day: OpenDay) -> Closed:
    """Stops after a driver's last report count as done."""
    calls = [day.calls_of(route) for route in day.plan.routes]
    return close_day(day.instance, with_news(day.plan, calls, day.day.reports), None)


def planned_against_actual(day: OpenDay, suffix: str) -> bytes:
    """With names and order numbers, and a row for what no visit was planned for, so that it can be reconciled."""
    outcome = closed(day)
    visits, drivers = actuals.by_visit(outcome), {route.number: day.name_of(route) for route in day.plan.routes}
    routes = [{"driver": drivers.get(row["route"]), **row} for row in actuals.by_route(visits)]

    def named(row: dict[str, Any]) -> dict[str, Any]:
        customer = day.opened.customers.get(row["customer"])
        orders = references_in(customer.notes) if customer else ""
        about = {"date": day.facts.date, "driver": drivers.get(row["route"]), "name": day.name_of_stop(row["customer"])}
        return about | {"orders": orders} | row

    visits = list(map(named, [*visits, *actuals.never_planned(outcome, visits)]))
    return actuals.as_file(routes, visits, clock_of(day.instance), suffix)
