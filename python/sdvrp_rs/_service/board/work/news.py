"""Drivers' reports and delays, as the news that the core takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...._base.interface import InputError, quote
from ...._plan.interface import ListedRoute, Listing, Plan, Reload, Route, Update, Visit, activities_of, with_activities
from ..records import Call, DriversReport, Reports
from .retiming import untimed
from .stored_plans import vehicle_of


def with_news(
    plan: Plan,
    calls: Sequence[Sequence[Call]],
    reports: Reports,
    delays: Mapping[str, Sequence[Update | None]] | None = None,
    awaits_reports: bool = False,
) -> Plan:
    """There are `calls` for each route. The `delays` go by vehicle."""
    routes = tuple(with_reports(route, own, reports) for route, own in zip(plan.routes, calls, strict=True))
    listed = (
        ListedRoute(
            route,
            tuple((delays or {}).get(vehicle_of(route), ())),
            reports_every_stop=has_drivers_reports(reports, route),
            awaits_reports=awaits_reports and has_drivers_reports(reports, route),
        )
        for route in routes
    )
    return replace(plan, routes=routes, _listing=Listing(routes, tuple(listed)))


def has_drivers_reports(reports: Reports, route: Route) -> bool:
    """A driver who uses the phone reports every stop. The dispatcher may have heard of just one."""
    vehicle = vehicle_of(route)
    return any(call.vehicle == vehicle and not report.is_by_dispatcher for call, report in reports.items())


def has_reports_in_it(route: Route) -> bool:
    return any(visit.outcome for visit in route.visits)


def with_reports(route: Route, calls: Sequence[Call], reports: Reports) -> Route:
    """The database has all of a day's reports, so one that only the plan has was withdrawn."""
    visits = [_reported(visit, reports.get(call)) for visit, call in zip(route.visits, calls, strict=True)]
    return _without_needless_tries(replace(route, visits=visits), route)


def _without_needless_tries(route: Route, planned: Route) -> Route:
    """A second try goes with the report that asked for it. On the first one's own trip, the core sees to that."""
    kept, of_this_trip, of_earlier_trips = list[Visit | Reload](), set[str](), set[str]()
    for at, as_planned in zip(activities_of(route), activities_of(planned), strict=True):
        if isinstance(at, Reload):
            of_earlier_trips |= of_this_trip
        elif isinstance(as_planned, Visit) and as_planned.retry:
            of_this_trip |= set() if at.retry else {at.customer}
        elif at.customer in of_earlier_trips and at.outcome in (None, "open"):
            continue
        kept.append(at)
    return with_activities(route, kept) if of_earlier_trips else route


def without_reports(route: Route) -> Route:
    """For a route whose reports have all been withdrawn, so that nothing says that it has left."""

    def as_planned(visit: Visit) -> Visit:
        if visit.planned_start is None:
            return visit
        return replace(visit, delivery=visit.planned_delivery, pickup=visit.planned_pickup)

    return untimed(route, [as_planned(at) if isinstance(at, Visit) else at for at in activities_of(route)])


def _reported(visit: Visit, report: DriversReport | None) -> Visit:
    if report is None:
        return replace(visit, outcome="open", retry=False) if visit.outcome else visit
    if visit.planned_start is None:
        visit = replace(visit, planned_delivery=visit.delivery, planned_pickup=visit.pickup)
    delivery, pickup = (_moved(visit, report, kind) for kind in ("delivery", "pickup"))
    # The amounts decide how it went, where there are any.
    is_partial = (
        delivery == pickup == 0 if report.outcome == "done" else report.outcome == "retry" and bool(delivery or pickup)
    )
    visit = replace(visit, delivery=delivery, pickup=pickup, note=report.note, actual_leave=report.time)
    return replace(visit, outcome="partial" if is_partial else report.outcome, retry=report.outcome == "retry")


def _moved(visit: Visit, report: DriversReport, kind: str) -> float:
    unsaid = (0.0,) if report.has_failed else (getattr(report, f"asked_{kind}"), getattr(visit, f"planned_{kind}"))
    return float(next(amount for amount in (getattr(report, kind), *unsaid) if amount is not None))


def delay_of(route: Route, name: str, delay: float, now: float) -> list[Update | None]:
    """It counts from the first stop that the driver has neither reported nor, with that delay, left."""
    stops = activities_of(route)
    is_reported = [isinstance(at, Visit) and at.outcome not in (None, "open") for at in stops]
    reported = max((position for position, own in enumerate(is_reported, 1) if own), default=0)
    ahead = [position for position in range(reported, len(stops)) if stops[position].leave > now - delay]
    if route.departure >= now or not ahead:
        state = "has not left yet; set a later departure instead" if route.departure >= now else "has no stop left"
        raise InputError(f"the route of {quote(name)} cannot be delayed, since it {state}")
    return [*[None] * ahead[0], Update(start=stops[ahead[0]].start + delay)]
